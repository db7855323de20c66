"""Forecasts after a month of simulated data, with and without the tides of the whole record.

python -m tests.benchmarks.long_tides
"""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.simulation.ocean import Tide
from tests import oceans
from tests.benchmarks.simulated_skill import against_truth

HOURS = 31 * 24
ORIGINS = range(HOURS - 104, HOURS, 17)
SPRINGS = [
    Tide(12.0, 0.1, 0.02, 5, 40),
    Tide(12.6583, 0.05, 0.01, 5, 200),
    Tide(23.9345, 0.07, 0.03, 20, 100),
    Tide(25.8193, 0.05, 0.02, 20, 300),
    Tide(6.2103, 0.03, 0.0, 0, 10),
]


def mixed_tides():
    scenario = oceans.tidal(HOURS)
    return replace(scenario, ocean=replace(scenario.ocean, flows=[*scenario.ocean.flows, *SPRINGS]))


def main():
    use_one_thread()
    for name, scenario in (("mixed tides", mixed_tides()), ("tide-free", oceans.tide_free(HOURS))):
        with tempfile.TemporaryDirectory() as folder:
            whole = oceans.opened(scenario, Path(folder))
            # Without its first fortnight the record is too short for its tides to be tried.
            for path in (Path(folder) / "radials").glob("*.ruv"):
                if path.name.split("_", 2)[2] < "2021_06_15":
                    path.unlink()
            recent = Snapshot().updated([Path(folder) / "radials"], whole.settings)
            for label, snapshot in (("17 days or fewer", recent), ("whole", whole)):
                started = time.process_time()
                note = make_forecast(snapshot).notes.get("long_record_tides", "Not tried.")
                seconds = time.process_time() - started
                origins = oceans.START + HOUR * np.array(ORIGINS)
                squares, checks = zip(
                    *(against_truth(snapshot, scenario.ocean, each) for each in origins),
                    strict=True,
                )
                separation = np.nanmean(np.hstack([check.separation[11] for check in checks]))
                print(
                    f"{name}, {label}: {100 * np.sqrt(np.mean(squares, axis=0)[0]):.2f} cm/s, "
                    f"{separation / 1e3:.2f} km at 12 h; first forecast {seconds:.1f} s. {note}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
