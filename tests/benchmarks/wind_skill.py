"""Forecasts of simulated seas with and without their wind, against the true tracks.

python -m tests.benchmarks.wind_skill [CASE...]
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from hfr_desk.core.threads import use_one_thread
from hfr_desk.simulation.weather import changeable_wind
from tests import oceans
from tests.benchmarks.simulated_skill import track_check

SEEDS = (0, 1, 2)
SEAS = {
    "usual": {},
    "deep": {"depth": 25.0, "damping_hours": 30.0, "skin": 0.003},
    "thin": {"depth": 5.0, "damping_hours": 5.0, "skin": 0.012},
}


def period_3(seed):
    """As in Barrick and others (2012): an easterly gale in the 12 h of history, which then ends."""
    return 12, oceans.winds(
        (0, 6, 315), (2, 6, 315), (5, 11, 90), (11, 11, 90), (15, 6, 315), (26, 6, 315)
    )


def unheralded(seed):
    """The reversal comes only after the forecast is made, so nothing can have been learned."""
    return 12, oceans.winds((0, 6, 315), (11, 6, 315), (14, 11, 90), (26, 11, 90))


def seasoned(seed):
    """The same after four days of changeable weather."""
    return 108, np.vstack([changeable_wind(96, 7.0, seed), unheralded(seed)[1]])


def steady(seed):
    """A steady wind as an anemometer reports it, with 0.7 m/s of scatter that the sea ignores."""
    return 24, oceans.winds((0, 8, 315), (38, 8, 315))


CASES = {each.__name__: each for each in (period_3, unheralded, seasoned, steady)}


def check_under(snapshot, ocean, wind):
    return track_check(replace(snapshot, wind=wind), ocean)[2]


def main(names):
    use_one_thread()
    print("| case | sea | km at 12 h without the wind, with it | ratio | 90% area held, likewise |")
    for name in names or CASES:
        for sea, layer in SEAS.items():
            checks = []
            for seed in SEEDS:
                hours, blowing = CASES[name](seed)
                scenario, wind = oceans.blown(oceans.finnmark(hours, seed), blowing, **layer)
                if name == "steady":
                    scatter = np.random.default_rng(seed).normal(0, 0.7, blowing.shape)
                    wind = wind.uniform(wind.times, blowing + scatter, wind.source)
                with tempfile.TemporaryDirectory() as folder:
                    snapshot = oceans.opened(scenario, Path(folder), own_coast=False)
                    checks.append([check_under(snapshot, scenario.ocean, w) for w in (None, wind)])
            both = list(zip(*checks, strict=True))
            blind, aware = (
                np.nanmean([*np.hstack([c.separation[11] for c in each])]) for each in both
            )
            held = [f"{np.nanmean(np.hstack([c.held[1, 11] for c in each])):.0%}" for each in both]
            print(
                f"| {name} | {sea} | {blind / 1e3:.1f}, {aware / 1e3:.1f} | {aware / blind:.2f} | "
                f"{', '.join(held)} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:])
