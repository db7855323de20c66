"""Walk at random through the window's actions, with garbage collection forced on the workers.

python -m tests.benchmarks.random_walk [ACTIONS] [SEED]

It uses two small simulated deployments. The exit status is not 0 after a crash or an unexpected
error, and the last actions before a crash are in the file whose name is printed.
"""

import faulthandler
import os
import resource
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from hfr_desk.core.threads import use_one_thread
from hfr_desk.gui.application import start
from tests import oceans
from tests.gui.walk import Walk


def main(count=10_000, seed=0):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    use_one_thread()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        os.environ["HFR_DESK_HOME"] = str(scratch / "home")
        folders = [scratch / "five hours", scratch / "six hours"]
        for hours, folder in zip((5, 6), folders, strict=True):
            oceans.small(hours).write(folder)
        _, window = start()
        faulthandler.enable()
        window.session.open(folders[:1])
        walk = Walk(window, folders, scratch, seed)
        print(f"Actions are listed in {scratch / 'actions.txt'}", flush=True)
        with (scratch / "actions.txt").open("w", encoding="utf-8") as trail:
            walk.run(count, lambda action: print(action, file=trail, flush=True))
        window.close()
    for error, times in Counter(walk.errors).items():
        print(f"{times} times: {error}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10
    print(
        f"{walk.done} actions, {walk.collections} collections on workers, no crash, "
        f"{len(walk.errors)} errors, {time.process_time():.0f} s of CPU, {peak:.0f} MB"
    )
    return int(bool(walk.errors))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
