"""A never-seen folder to a shapefile by the command line, beside the first release.

python -m tests.benchmarks.cold_start [--repeats 3]     (Linux, in a git checkout)

The archives are New Jersey's week, repeated under other dates. The exit status is 1 if a target is
missed: twice the release's speed on Catalonia, and 240 days within 1.5 times the cost of 6.
"""

import argparse
import compileall
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from itertools import product
from pathlib import Path

from tests.records import DATA

ROOT, RELEASE = Path(__file__).parents[2], "7f8fb36"


def write_archive(folder, days):
    texts = [path.read_bytes() for path in sorted((DATA / "new-jersey").iterdir())]
    folder.mkdir()
    for age in range(24 * days):
        when = datetime(2018, 3, 7, 23, tzinfo=UTC) - timedelta(hours=age)
        stamp = f"%TimeStamp: {when:%Y %m %d  %H %M %S}".encode()
        text = re.sub(rb"%TimeStamp:[^\r\n]*", stamp, texts[-1 - age % len(texts)], count=1)
        (folder / f"RDLi_SEAB_{when:%Y_%m_%d_%H%M}.ruv").write_bytes(text)
    return folder


def drift(code, radials, lat, lon):
    """Seconds by the clock, processor seconds and peak megabytes, with empty caches."""
    with tempfile.TemporaryDirectory() as home:
        words = ["drift", radials, f"--lat={lat}", f"--lon={lon}", f"--out={home}/drift.zip"]
        began = time.perf_counter()
        program = subprocess.Popen(
            [sys.executable, "-m", "hfr_desk", *words],
            cwd=code,
            env=os.environ | {"HFR_DESK_HOME": home},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _, program.returncode, used = os.wait4(program.pid, 0)
        if program.returncode:
            sys.exit(f"The drift from {radials} failed in {code}.")
        return time.perf_counter() - began, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def main(repeats):
    with tempfile.TemporaryDirectory() as scratch:
        old, new = Path(scratch, RELEASE), Path(scratch, "now")
        old.mkdir()
        packed = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", old], input=packed, check=True)
        for part in ("hfr_desk", "resources"):
            shutil.copytree(ROOT / part, new / part)
        for code in (old, new):  # As an installation does.
            compileall.compile_dir(code / "hfr_desk", quiet=1)
        cases = {"Catalonia": (DATA / "catalonia" / "radials", 42.1, 3.55)}
        for days in (6, 240):
            cases[f"{days} days"] = write_archive(Path(scratch, str(days)), days), 40.3, -73.8
        best = {}
        print(f"{'':22}{'clock, s':>10}{'processor, s':>14}{'MB':>7}")
        # Each round runs every case, so that a slow spell of the machine falls on all alike.
        trials = list(product(cases, (old, new)))
        rounds = [[drift(code, *cases[name]) for name, code in trials] for _ in range(repeats)]
        for (name, code), own in zip(trials, zip(*rounds, strict=True), strict=True):
            clock, processor, memory = best[name, code] = min(own)
            print(f"{name:12}{code.name:10}{clock:10.2f}{processor:14.2f}{memory:7.0f}")
    faster = best["Catalonia", old][0] / best["Catalonia", new][0]
    longer, larger = (best["240 days", new][i] / best["6 days", new][i] for i in (0, 2))
    print(f"Catalonia is {faster:.2f} times as fast as at {RELEASE}.")
    print(f"240 days take {longer:.2f} times the time of 6, and {larger:.2f} times the memory.")
    return int(faster < 2 or max(longer, larger) > 1.5)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    sys.exit(main(parser.parse_args().repeats))
