"""Forecasts of simulated oceans against their true currents and tracks.

python -m tests.benchmarks.simulated_skill [OCEAN...]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from hfr_desk.core.field import Seen
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.maps import boundary_of, forecast_area
from hfr_desk.forecast.checks import check_tracks, later_tracks
from tests import oceans

ORIGINS = (11, 17, 23, 29, 35)
SEEDS = (0, 1, 2)
OCEANS = {
    "finnmark": oceans.finnmark,
    "tidal": oceans.tidal,
    "tide-free": oceans.tide_free,
    "strong-current": oceans.strong_current,
    "boundary-current": oceans.boundary_current,
    "strong-current-totals": oceans.strong_current,
    "wandering-totals": oceans.wandering,
}


def track_check(snapshot, ocean, members=100):
    """Our forecast, the true currents, and the check of our tracks against the true ones."""
    ours, boundary = make_forecast(snapshot), boundary_of(forecast_area(snapshot))
    truth = oceans.true_field(ocean, ours.grid, snapshot.now)
    tracks, diffusivity = later_tracks(ours, truth, boundary), snapshot.settings.drift.diffusivity
    return ours, truth, check_tracks(ours, tracks, boundary, diffusivity, members)


def against_truth(snapshot, ocean, origin):
    """Mean square errors of ours and of persistence where two radars see, and our track check."""
    ours, truth, check = track_check(snapshot.at(origin), ocean)
    well = ours.grid.covered & (ours.seen[0] == Seen.WELL)
    real = truth.velocity[3::3, well]
    squares = [
        np.mean((own - real) ** 2) for own in (ours.velocity[1:, well], ours.velocity[0, well])
    ]
    return squares, check


def main(names):
    use_one_thread()
    print("| ocean | RMS error, cm/s | ÷ persistence | 90% area held at 3, 6, 12 h |")
    for name in names or OCEANS:
        results = []
        for seed in SEEDS:
            scenario = OCEANS[name](ORIGINS[-1] + 1, seed)
            with tempfile.TemporaryDirectory() as folder:
                if name.endswith("totals"):
                    snapshot = oceans.opened_as_totals(scenario, Path(folder))
                else:
                    snapshot = oceans.opened(scenario, Path(folder), name != "finnmark")
                origins = scenario.ocean.start + HOUR * np.array(ORIGINS)
                results += [against_truth(snapshot, scenario.ocean, origin) for origin in origins]
        ours, persistence = np.sqrt(np.mean([squares for squares, _ in results], axis=0))
        held = np.concatenate([check.held[1, [2, 5, 11]] for _, check in results], axis=1)
        shares = ", ".join(f"{share:.0%}" for share in np.nanmean(held, axis=1))
        print(f"| {name} | {100 * ours:.1f} | {ours / persistence:.2f} | {shares} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
