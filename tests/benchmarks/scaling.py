"""Time and memory with ten times the history, the particles and the sites, on simulated radars.

python -m tests.benchmarks.scaling     (Linux)

Each case is a new process with empty caches. Memory is its peak, above that after the imports.
The exit status is 1 if a tenfold job takes over twelve times the time or the memory. The site
checks may take three times that, since twenty sites make about forty neighbouring pairs, not one.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from hfr_desk.core.releases import Release
from hfr_desk.core.threads import use_one_thread
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.maps import MapRequest, make_map
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.deployment.status import compare_sites
from tests import oceans
from tests.benchmarks.timing import peak_megabytes

CASES = {
    "48 h, 2 sites, 1,000 particles": (48, 2, 1000),
    "480 h": (480, 2, 1000),
    "10,000 particles": (48, 2, 10_000),
    "20 sites": (48, 20, 1000),
}
STAGES = ("open", "site checks", "map", "forecast", "drift")
MOST_GROWTH = 12 * np.array([1, 3, 1, 1, 1, 1])


def write_case(folder, hours, sites):
    """Radars at equal steps along one straight coast; more of them overlap more."""
    scenario = oceans.tidal(hours, resolution=1.5e3, reach=60e3)
    places = [oceans.place(-0.1, north) for north in np.linspace(-12, 12, sites) * sites**0.5 / 1.4]
    radars = [
        replace(scenario.radars[0], name=f"R{number:03}", lon=lon, lat=lat)
        for number, (lon, lat) in enumerate(places)
    ]
    replace(scenario, radars=tuple(radars)).write(folder / "radials")
    oceans.write_coast(scenario, folder / "land.geojson")


def measure(folder, particles):
    use_one_thread()
    settings = Settings().corrected(coastline=str(folder / "land.geojson"))
    settings = settings.with_options({"particles": particles})
    baseline, marks = peak_megabytes(), [time.process_time()]
    snapshot = Snapshot().updated([folder / "radials"], settings)
    release = Release("Release", *oceans.place(15, 0)[::-1], snapshot.now)
    for stage in (
        lambda: compare_sites(snapshot),  # First, since every result then reuses it.
        lambda: make_map(snapshot, MapRequest("oma")),
        lambda: make_forecast(snapshot),
        lambda: make_drift(snapshot, DriftRequest(release)),
    ):
        marks.append(time.process_time())
        stage()
    print(json.dumps([*np.diff([*marks, time.process_time()]), peak_megabytes() - baseline]))


def main():
    use_one_thread()
    print(f"{'processor time, s':32}", *(f"{name:>11}" for name in (*STAGES, "MB")))
    rows = []
    for name, (hours, sites, particles) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            write_case(Path(folder), hours, sites)
            command = [sys.executable, "-m", __spec__.name, folder, str(particles)]
            answer = subprocess.check_output(command, env=os.environ | {"HFR_DESK_HOME": folder})
        *seconds, megabytes = row = json.loads(answer)
        rows.append(row)
        print(
            f"{name:32}", *(f"{each:11.2f}" for each in seconds), f"{megabytes:11.0f}", flush=True
        )
    growth = (np.array(rows[1:]) / rows[0]).max(axis=0)
    print(f"{'largest growth':32}", *(f"{each:10.1f}×" for each in growth))
    return int((growth > MOST_GROWTH).any())


if __name__ == "__main__":
    sys.exit(measure(Path(sys.argv[1]), int(sys.argv[2])) if sys.argv[1:] else main())
