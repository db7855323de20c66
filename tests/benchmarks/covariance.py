"""Covariance mapping: withheld patches, planted scales and the time for the paper's 1,337 points.

python -m tests.benchmarks.covariance
"""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from hfr_desk.core.progress import silent
from hfr_desk.core.record import Record
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.maps import gridding_of, map_area
from hfr_desk.deployment.record import hourly_record
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.mapping.covariance import withheld
from hfr_desk.mapping.covariance.scales import Exponential
from hfr_desk.mapping.covariance.study import screen_totals, study
from hfr_desk.reports.covariance import analyse
from tests import oceans
from tests.records import DATA

PLANTED = Exponential(14e3, 7e3, 60.0), Exponential(20e3, 10e3, 170.0)


def planted_record(points, hours, seed=0, noise=0.04, gaps=0.05, origin=oceans.PACIFIC):
    """Simulated totals 2 km apart, of 15 cm/s with the `PLANTED` scales, and the true currents."""
    random = np.random.default_rng(seed)
    km = 2.0 * np.array(np.divmod(np.arange(points), int(np.sqrt(points))))
    east, north = 1e3 * (km[:, :, None] - km[:, None])
    truth = np.empty((hours, points, 2))
    for component, shape in enumerate(PLANTED):
        turned = (north + 1j * east) * np.exp(-1j * np.radians(shape.direction))
        root = np.linalg.cholesky(
            np.exp(-np.hypot(turned.real / shape.major, turned.imag / shape.minor))
        )
        truth[..., component] = 0.1 + 0.15 * random.standard_normal((hours, points)) @ root.T
    velocity = truth + random.normal(0, noise, truth.shape)
    velocity[random.random((hours, points)) < gaps * np.linspace(0, 2, points)] = np.nan
    times = oceans.START + HOUR * np.arange(hours)
    return Record(times, *oceans.place(*km, origin), velocity, 2e3, "Simulated"), truth


def patches():
    snapshot = Snapshot().updated([DATA / "monterey-totals"], Settings())
    totals = screen_totals(hourly_record(snapshot))
    basis = gridding_of(snapshot, map_area(snapshot, snapshot.now)).basis
    rivals = withheld.other_methods(basis, snapshot.settings.maps.smoothing)
    for steps, hours in ((2, 1), (4, 1), (6, 1), (4, 6)):
        runs = [
            withheld.scores(totals, withheld.patches(totals, steps, hours, seed), 0.1, rivals)
            for seed in range(1, 5)
        ]
        print(f"Patches of radius {steps * totals.record.spacing / 1e3:.1f} km for {hours} h:")
        for name in runs[0]:
            squares = np.square([(run[name].error, run[name].stated) for run in runs])
            error, stated = 100 * np.sqrt(squares.mean(axis=0))
            print(f"  {name}: {error:.1f} cm/s, formal {stated:.1f}")


def scales_from_totals():
    misses = []
    for seed in range(10):
        fits = study(screen_totals(planted_record(400, 240, seed)[0])).fits
        for fit, shape in zip(fits, PLANTED, strict=True):
            misses += [fit.shape.major / shape.major - 1, fit.shape.minor / shape.minor - 1]
    print(f"Planted in totals: mean {np.mean(misses):+.1%}, worst {np.abs(misses).max():.1%}")


def through_radars(east, north, seed, **radar):
    """The relative errors of the four scales that two simulated radars give, in 150 hours."""

    def flow(place, time):
        """Waves whose wavenumbers follow Cauchy's law add up to an exponential correlation."""
        random = np.random.default_rng([seed, round(time / HOUR)])
        k = random.standard_normal((2, 2, 150)) / random.standard_normal((2, 1, 150))
        phase = np.outer(place.real / east, k[:, 0]) + np.outer(place.imag / north, k[:, 1])
        waves = np.cos(phase + random.uniform(0, 2 * np.pi, 300)).reshape(-1, 2, 150)
        return 0.15 * np.sqrt(2 / 150) * waves.sum(axis=2) @ [1, 1j]

    scenario = oceans.straight_coast([flow], 150, seed=seed, **radar)
    scenario = replace(scenario, ocean=replace(scenario.ocean, coastal_width=100.0))
    with tempfile.TemporaryDirectory() as folder:
        values = analyse(oceans.opened(scenario, Path(folder)), None, silent).values
    scales = values["length_scales_km"].values()
    return 1e3 * np.array([[s["east_west"], s["north_south"]] for s in scales]) / [east, north] - 1


def scales_from_radials():
    cases = [(10e3, 20e3, 2e3, 50e3), (20e3, 10e3, 2e3, 50e3), (8e3, 8e3, 1.5e3, 36e3)]
    misses = []
    for seed, (east, north, resolution, reach) in enumerate(2 * cases):
        misses.append(through_radars(east, north, seed, resolution=resolution, reach=reach))
        print(f"{east / 1e3:g} by {north / 1e3:g} km:", (100 * misses[-1]).round().ravel(), "%")
    print(
        f"Planted in radials: mean {np.mean(misses):+.1%}, "
        f"RMS {np.sqrt(np.mean(np.square(misses))):.1%}, worst {np.abs(misses).max():.1%}"
    )


def speed():
    record = planted_record(1337, 500)[0]
    began = time.process_time()
    found = study(screen_totals(record, 0.45))
    print(f"1,337 points: {time.process_time() - began:.1f} s once, for both covariances")
    for share in (0.1, 0.3, 0.55):
        for name, filler in found.fillers.items():
            hours = planted_record(1337, 5, gaps=0)[0].velocity
            hours[:, : int(share * 1337)] = np.nan
            began = time.process_time()
            for hour in hours:
                filler(hour)
            print(f"  {name}, {share:.0%} missing: {(time.process_time() - began) / 5:.3f} s a map")


if __name__ == "__main__":
    use_one_thread()
    for part in (speed, patches, scales_from_totals, scales_from_radials):
        part()
