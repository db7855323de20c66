"""Where the time goes between a folder and a forecast, on catalonia, with no window.

python -m tests.benchmarks.pipeline     (Linux)

Each visit is a new process: the first finds empty caches, the second the modes of the first.
The third feeds in hours one at a time, and the last opens a long simulated record of totals.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np

from hfr_desk.core.progress import silent
from hfr_desk.core.releases import Release
from hfr_desk.core.threads import use_one_thread
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.export import save_drifts
from hfr_desk.deployment.forecasts import make_forecast, prepare_next_hour
from hfr_desk.deployment.inventory import Inventory
from hfr_desk.deployment.maps import MapRequest, gridding_of, make_map, map_area
from hfr_desk.deployment.record import hourly_record
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.geometry.shore import surroundings
from tests.benchmarks.timing import peak_megabytes
from tests.records import DATA

RADIALS = DATA / "catalonia" / "radials"
NEW_HOURS = [f"2023_03_06_{hour:02}00" for hour in range(6, 18)]
LONG_HOURS, LONG_SIDE = 2 * 365 * 24, 20


class Laps:
    def __init__(self):
        self.began = self.last = time.process_time()

    def __call__(self, stage, result=None):
        before, self.last = self.last, time.process_time()
        seconds, total = self.last - before, self.last - self.began
        print(f"  {stage:28}{seconds:8.2f}{total:8.2f}{peak_megabytes():8.0f}", flush=True)
        return result


def first_visit(folder, quick_map=True):
    lap = Laps()
    inventory = lap("read", Inventory().refreshed([RADIALS]))
    snapshot = lap("coastline and checks", Snapshot(inventory).at(None))
    area = map_area(snapshot, snapshot.now)
    lap("domain and surroundings", surroundings(area.domain.water.bounds, None))
    if quick_map:
        lap("first map, by OI", make_map(snapshot, MapRequest("oi")))
    lap("modes", gridding_of(snapshot, area))
    lap("gap-free map", make_map(snapshot, MapRequest("oma")))
    forecaster = snapshot.forecaster()
    lap("fits and filter", forecaster.history)
    lap("calibration and forecast", make_forecast(snapshot))
    drift = lap(
        "drift", make_drift(snapshot, DriftRequest(Release("Release", 42.1, 3.5, snapshot.now)))
    )
    lap("shapefiles", save_drifts([drift], folder / "drift.zip", snapshot))


def second_visit(folder):
    first_visit(folder, quick_map=False)


def new_hours(folder):
    live, paths, snapshot = folder / "live", sorted(RADIALS.rglob("*.ruv")), Snapshot()
    live.mkdir()
    seconds = []
    for hour in NEW_HOURS:
        for path in paths:
            if path.stem[-len(hour) :] <= hour and not (live / path.name).exists():
                shutil.copy(path, live)
        began = time.process_time()
        snapshot = snapshot.updated([live], Settings())
        make_map(snapshot, MapRequest("oma"))
        make_forecast(snapshot)
        seconds.append(time.process_time() - began)
        prepare_next_hour(snapshot, silent)  # As the window does while it waits.
    print("  seconds to each forecast:", *(f"{each:.2f}" for each in seconds[1:]))
    print(f"  peak memory: {peak_megabytes():.0f} MB")


def write_long_record(path):
    """A simulated tide with noise, off the Catalan coast, with a tenth of the vectors missing."""
    random, shape = np.random.default_rng(0), (LONG_HOURS, LONG_SIDE, LONG_SIDE)
    axes = {
        "time": np.arange(LONG_HOURS),
        "lat": 41.6 + 0.03 * np.arange(LONG_SIDE),
        "lon": 3.3 + 0.04 * np.arange(LONG_SIDE),
    }
    with netCDF4.Dataset(path, "w") as dataset:
        for name, values in axes.items():
            dataset.createDimension(name, len(values))
            dataset.createVariable(name, "f8", name)[:] = values
        dataset["time"].units = "hours since 2020-01-01"
        missing = random.random(shape, np.float32) < 0.1
        for name, wave in (("u", np.cos), ("v", np.sin)):
            values = 0.05 * random.standard_normal(shape, np.float32)
            values += 0.3 * wave(2 * np.pi * axes["time"] / 12.42)[:, None, None]
            values[missing] = np.nan
            dataset.createVariable(name, "f4", tuple(axes))[:] = values
            dataset[name].units = "m s-1"


def long_record(folder):
    write_long_record(folder / "long.nc")
    lap = Laps()
    inventory = lap("read", Inventory().refreshed([folder / "long.nc"]))
    snapshot = lap("checks", Snapshot(inventory).at(None))
    lap("hourly record", hourly_record(snapshot))


VISITS = {each.__name__: each for each in (first_visit, second_visit, new_hours, long_record)}


def main(*names):
    print(f"{'processor time, s':30}{'stage':>8}{'total':>8}{'peak MB':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for name in names or VISITS:
            print(name.replace("_", " "), flush=True)
            command = [sys.executable, "-m", __spec__.name, "--visit", name]
            subprocess.run(command, env=os.environ | {"HFR_DESK_HOME": folder}, check=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--visit"]:
        use_one_thread()
        print(f"  {'imports, before the rest':28}{time.process_time():8.2f}")
        VISITS[sys.argv[2]](Path(os.environ["HFR_DESK_HOME"]))
    else:
        main(*sys.argv[1:])
