"""Feed in a real record hour by hour, as in the field, and watch the time and the memory.

python -m tests.benchmarks.live_replay [catalonia|new-jersey] [--keep H] [--age H] [--hours N]

With --keep, the folder drops its oldest hour as each new one comes. With --age, the release is so
many hours old. The exit status is 1 if an hour after the first takes over 1 s by the clock to reach
its drift, or the memory passes 1 GB. It runs on Linux.
"""

import argparse
import gc
import os
import shutil
import sys
import tempfile
import time
from itertools import groupby
from pathlib import Path

import numpy as np

from hfr_desk.core.progress import silent
from hfr_desk.core.releases import Release
from hfr_desk.core.threads import share_heaps, use_one_thread
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.forecasts import prepare_next_hour
from hfr_desk.deployment.maps import make_map
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from tests.benchmarks.timing import peak_megabytes
from tests.records import DATA

RECORDS = {"catalonia": (42.1, 3.55), "new-jersey": (40.3, -73.8)}


def by_hour(record):
    def hour(path):
        return path.stem[-len("2023_03_04_1200") :]

    # Catalonia's two stray files of February would each start a deployment of their own.
    paths = sorted((DATA / record).rglob("*_03_??_????.ruv"), key=hour)
    return [list(own) for _, own in groupby(paths, hour)]


def main(record, keep, count, age):
    use_one_thread()
    share_heaps()
    gc.disable()  # As in the window, which collects only now and then.
    snapshot, hours, taken = Snapshot(), by_hour(record)[:count], []
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as home:
        os.environ["HFR_DESK_HOME"] = home
        for number, paths in enumerate(hours):
            for path in paths:
                shutil.copy(path, folder)
            for path in hours[number - keep] if keep and number >= keep else ():
                Path(folder, path.name).unlink()
            began = time.perf_counter(), time.process_time()
            snapshot = snapshot.updated([Path(folder)], Settings())
            make_map(snapshot)
            start = max(snapshot.now - age * HOUR, snapshot.files[0].time)
            make_drift(snapshot, DriftRequest(Release("", *RECORDS[record], start)))
            taken.append(np.subtract((time.perf_counter(), time.process_time()), began))
            prepare_next_hour(snapshot, silent, start)  # As the window does while it waits.
            gc.collect()
            if number % 24 == 23 or number == len(hours) - 1:
                clock, processor = np.transpose(taken[max(number // 24 * 24, 1) :])
                print(
                    f"day {number // 24 + 1}: a new hour takes {np.median(clock):.2f} s, at worst "
                    f"{clock.max():.2f} s ({np.median(processor):.2f} and {processor.max():.2f} s "
                    f"of the processor); peak {peak_megabytes():.0f} MB",
                    flush=True,
                )
    return int(max(clock for clock, _ in taken[1:]) > 1 or peak_megabytes() > 1000)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("record", nargs="?", choices=RECORDS, default="catalonia")
    parser.add_argument("--keep", type=int, default=0)
    parser.add_argument("--hours", type=int)
    parser.add_argument("--age", type=int, default=0)
    given = parser.parse_args()
    sys.exit(main(given.record, given.keep, given.hours, given.age))
