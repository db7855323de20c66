"""Replay new-jersey file by file, as a week in the field, and watch the memory and the time.

python -m tests.benchmarks.live_replay     (Linux)
"""

import gc
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from hfr_desk.core.progress import silent
from hfr_desk.core.releases import Release
from hfr_desk.core.threads import use_one_thread
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.forecasts import prepare_next_hour
from hfr_desk.deployment.maps import MapRequest, make_map
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from tests.records import DATA


def resident_megabytes():
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def main():
    """The exit status is 1 if the last two days took over a tenth more memory than any before."""
    use_one_thread()
    gc.disable()  # As in the window, which collects only now and then.
    snapshot, memory, seconds = Snapshot(), [], []
    with tempfile.TemporaryDirectory() as folder:
        for path in sorted((DATA / "new-jersey").iterdir()):
            shutil.copy(path, folder)
            began = time.perf_counter()
            snapshot = snapshot.updated([Path(folder)], Settings())
            make_map(snapshot, MapRequest("oma"))
            make_drift(snapshot, DriftRequest(Release("", 40.3, -73.8, snapshot.now)))
            seconds.append(time.perf_counter() - began)
            prepare_next_hour(snapshot, silent)  # As the window does while it waits.
            gc.collect()
            memory.append(resident_megabytes())
            if len(memory) % 24 == 0:
                print(
                    f"day {len(memory) // 24}: {max(memory[-24:]):.0f} MB; a new file takes "
                    f"{np.median(seconds[-24:]):.1f} s, at worst {max(seconds[-24:]):.1f} s",
                    flush=True,
                )
    return int(max(memory[-48:]) > 1.1 * max(memory[:-48]))


if __name__ == "__main__":
    sys.exit(main())
