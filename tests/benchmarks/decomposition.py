"""The figures of docs/methods/decomposition.md: python -m tests.benchmarks.decomposition"""

import time
from unittest.mock import patch

import numpy as np

from hfr_desk.analysis.decomposition import pressure
from hfr_desk.analysis.decomposition.bands import bands_at, fit_bands
from hfr_desk.analysis.decomposition.harmonics import fit_tides
from hfr_desk.core.progress import silent
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.record import hourly_record
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.reports import decomposition
from tests.analysis.decomposition import seas
from tests.oceans import START
from tests.records import DATA


def utide():
    record = hourly_record(Snapshot().updated([DATA / "monterey-totals"], Settings()))
    fit = fit_tides(record.times, record.velocity)
    points = np.flatnonzero(np.isfinite(fit.major[0]))
    largest = np.abs([seas.against_utide(record, fit, point) for point in points]).max(axis=0)
    print(f"Largest differences from UTide at {len(points)} points, in cm/s and degrees:")
    for each, row in zip(fit.constituents, largest.T * [100, 100, 1, 1], strict=True):
        print(" ", each.name, row.round(3))


def shares(days, points):
    record, parts, wind = seas.planted(days, points)
    snapshot = Snapshot(wind=Wind.uniform(record.times, wind, "simulated"))
    started = time.process_time()
    with patch.object(decomposition, "hourly_record", return_value=record):
        found = decomposition.analyse(snapshot, None, silent).values["variance_fraction"]
    print(f"{days} days at {points} points, {time.process_time() - started:.1f} s (true, found):")
    for name, true in seas.true_fractions(parts).items():
        print(f"  {name:14}{true:6.1%}{found[name]:7.1%}")


def false_alarms(random):
    for hours in (36, 136, 1440):
        noise = seas.red_noise(random, (hours, 1000, 2), 8)
        noise[random.random((hours, 1000)) < 0.2] = np.nan
        fit = fit_tides(START + HOUR * np.arange(hours), noise)
        print(f"Red noise taken for a tide in {hours} h: {fit.significant.mean():.1%}")
    for days in (14, 60):
        noise = seas.red_noise(random, (24 * days, 600, 2), 48) @ [1, 1j]
        low = fit_bands(noise - noise.mean(axis=0), bands_at(35))[0].T
        chances = [pressure.regress(a, b.real).chance for a, b in low.reshape(-1, 2, 24 * days)]
        print(f"Unrelated gauges believed in {days} days: {np.mean(np.less(chances, 0.05)):.1%}")


if __name__ == "__main__":
    use_one_thread()
    utide()
    for size in ((6, 50), (30, 50), (730, 200)):
        shares(*size)
    false_alarms(np.random.default_rng(0))
