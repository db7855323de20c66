"""The wind response's estimators on simulated records whose response is known.

python -m tests.benchmarks.wind_estimates
"""

import numpy as np

from hfr_desk.analysis.vectors import as_complex
from hfr_desk.analysis.wind_response.frequency_domain import SpectralRegression
from hfr_desk.analysis.wind_response.from_radials import study_radials
from hfr_desk.analysis.wind_response.response import ANISOTROPIC, ISOTROPIC
from hfr_desk.analysis.wind_response.settings import WindResponseSettings
from hfr_desk.analysis.wind_response.stress import wind_stress
from hfr_desk.analysis.wind_response.study import study_response
from hfr_desk.analysis.wind_response.time_domain import LaggedRegression
from hfr_desk.core.threads import use_one_thread
from hfr_desk.simulation.weather import changeable_wind
from tests.analysis.wind_response.planted import TWO_YEARS, one_radar, record

SEEDS = range(10)
UNRELATED = range(40)


def angles(hours, eddies):
    """The RMS and the largest miss of each planted angle, and the RMS of its stated error."""
    for form, planted in ((ISOTROPIC, {1: 42}), (ANISOTROPIC, {1: 71, 1j: 10})):
        found = []
        for seed in SEEDS:
            current, wind = record(hours, planted[1], planted.get(1j, planted[1]), seed)
            current = current + as_complex(changeable_wind(hours, eddies, 100 + seed))
            stress = as_complex(wind_stress(wind))
            both = [kind(current, stress) for kind in (LaggedRegression, SpectralRegression)]
            estimates = [each.estimate(form) for each in both]
            found.append([[each.veering(toward) for each in estimates] for toward in planted])
        for angle, own in zip(planted.values(), np.moveaxis(found, 1, 0), strict=True):
            miss, stated = own[..., 0] - angle, own[..., 1]
            rms = np.sqrt(np.mean(np.square([miss, stated]), axis=1)).round(1)
            print(
                f"{hours} h, eddies {eddies} m/s, {angle}°, time and frequency domains: RMS miss "
                f"{rms[0]}, largest {np.abs(miss).max(axis=0).round(1)}, stated {rms[1]}",
                flush=True,
            )


def false_alarms(hours):
    believed = 0
    for seed in UNRELATED:
        current, _ = record(hours, 42, 42, seed)
        wind = changeable_wind(hours, 5.0, 1000 + seed)
        believed += not study_response(current, wind, 32.6, WindResponseSettings()).failed
    print(f"{hours} h: an unrelated wind was believed {believed} times in {len(UNRELATED)}")


def from_one_radar(hours, fan, eddies):
    """How often the 95% interval holds a planted 42°, and an unrelated wind is believed."""
    rows, believed = [], 0
    for seed in UNRELATED:
        series, wind = one_radar(hours, 42, seed, fan, eddies)
        found = study_radials(series, wind, 144)
        low, high = found.interval
        rows.append([not found.failed, low <= 42 <= high, found.veering[0] - 42, (high - low) / 2])
        believed += not study_radials(series, changeable_wind(hours, 5.0, 1000 + seed), 144).failed
    meant, held, miss, reach = np.array(rows).T
    meant = meant > 0
    print(
        f"One radar, {hours} h, fan {fan}°, eddies {eddies} m/s: the interval held "
        f"{held.sum():.0f} of {len(rows)}, and {held[meant].sum():.0f} of the {meant.sum()} called "
        f"meaningful, whose RMS miss was {np.sqrt(np.mean(miss[meant] ** 2)):.0f}° and median "
        f"half-width {np.median(reach[meant]):.0f}°; {believed} unrelated winds were believed",
        flush=True,
    )


if __name__ == "__main__":
    use_one_thread()
    angles(TWO_YEARS, 0.0)
    angles(720, 0.1)
    false_alarms(300)
    for case in ((168, 120, 0.03), (168, 120, 0.08), (168, 30, 0.03), (720, 120, 0.08)):
        from_one_radar(*case)
