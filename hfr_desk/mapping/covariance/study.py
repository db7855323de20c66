"""From a record of totals to its two covariances, as Kim and others (2007) go about it."""

from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import Projection
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.record import Record
from hfr_desk.mapping.covariance.filling import Filler, sample_filler, smoothed_filler
from hfr_desk.mapping.covariance.outliers import outliers
from hfr_desk.mapping.covariance.sample import Sample, coverage, sample_covariance
from hfr_desk.mapping.covariance.scales import Correlations, Fitted
from hfr_desk.mapping.covariance.settings import CovarianceSettings
from hfr_desk.mapping.estimate import Estimate

LEVELS = (0.45, 0.6, 0.7, 0.8, 0.9)
"""The paper's levels of coverage. It maps nothing below the first."""
LEAST_HOURS = 24
_LEAST_POINTS = 20
"""Judgements: a day holds both tides, and twenty points give lags in several directions."""
_MOST_POINTS = 1600
"""A little over the paper's 1,337, which take about 7 s to set up."""
_LEAST_DEVIATION = 1e-3
"""In m/s. A current that varies less than this is a constant with rounding."""


@dataclass(frozen=True, eq=False)
class Totals:
    """A record without its outliers, at the points that are measured often enough."""

    record: Record
    coverage: Floats
    outliers: Ints
    """How many were taken out at each point."""
    level: float
    """The coverage that the sample covariance asks of a point."""
    stride: int
    """More than 1 if only every so many rows and columns were kept."""
    points: Floats
    """Metres east and north in `plane_of(record)`."""
    measured: Bools
    """As (hour, point)."""

    @property
    def core(self) -> Bools:
        return self.coverage >= self.level

    def without(self, withheld: Bools) -> "Totals":
        velocity = np.where(withheld[..., None], np.nan, self.record.velocity)
        record = replace(self.record, velocity=velocity)
        return replace(self, record=record, measured=self.measured & ~withheld)


@dataclass(frozen=True, eq=False)
class Study:
    """A record's sample and smoothed covariances, ready to fill any hour."""

    totals: Totals
    sample: Sample
    correlations: tuple[Correlations, ...]
    fits: tuple[Fitted, ...]
    """These two are for the east and the north component."""
    eigenvalues: Floats
    """Of the sample covariance at the core's points."""
    fillers: dict[str, Filler]

    def filled(self, method: str, hour: int) -> Estimate:
        """By 'sample' or 'smoothed', at all the points. The former is NaN beyond the core."""
        velocity = self.totals.record.velocity[hour]
        used = self.totals.core if method == "sample" else np.ones(len(velocity), bool)
        found = self.fillers[method](velocity[used])
        laid_out = np.full((len(velocity), 5), np.nan)
        laid_out[used] = np.hstack([found.velocity, found.covariance])
        return Estimate(laid_out[:, :2], laid_out[:, 2:])


def screen_totals(
    record: Record, level: float | None = None, progress: Progress = silent
) -> Totals:
    """Drop the outliers and the points that are seldom measured (sections 2.1 and 2.2)."""
    hours = int(np.isfinite(record.velocity[..., 0]).any(axis=1).sum())
    if hours < LEAST_HOURS:
        raise HfrError(
            f"Covariance mapping needs {LEAST_HOURS} hours of total currents, and this record "
            f"has {hours}. Open a longer record, or wait for more files."
        )
    kept = np.flatnonzero(coverage(record.velocity) >= LEVELS[0])
    _require(len(kept), LEVELS[0], "Exclude the hours in which a site was silent.")
    thinned, stride = _thinned(_in_plane(record)[kept] / record.spacing)
    kept = kept[thinned]
    velocity = record.velocity[:, kept]
    wild = outliers(velocity, progress)
    velocity[wild] = np.nan
    shares = coverage(velocity)
    enough = [each for each in LEVELS if (shares >= each).sum() >= _LEAST_POINTS]
    level = level or max(enough, default=LEVELS[0])
    _require(int((shares >= level).sum()), level, "Lower the least coverage.")
    lon, lat, spacing = record.lon[kept], record.lat[kept], stride * record.spacing
    record = replace(record, lon=lon, lat=lat, velocity=velocity, spacing=spacing)
    measured = np.isfinite(velocity[..., 0])
    return Totals(record, shares, wild.sum(axis=0), level, stride, _in_plane(record), measured)


def study(
    totals: Totals, share: float = CovarianceSettings.regularisation, progress: Progress = silent
) -> Study:
    """Measure the sample and the smoothed covariance, and invert both (sections 3.1 to 3.5).

    `share` is the part of the variance that regularises the maps.
    """
    sample = sample_covariance(totals.record.velocity, progress)
    if np.median(sample.deviations, axis=0).min() < _LEAST_DEVIATION:
        raise HfrError(
            "These currents do not vary from hour to hour, so they have no covariance. "
            "Check that the files are not copies of one another."
        )
    progress("Fitting the length scales", 0.0)
    correlations = tuple(
        Correlations(totals.points, totals.record.spacing, sample.correlation(each), sample.counts)
        for each in (0, 1)
    )
    fits = tuple(filter(None, (each.overall() for each in correlations)))
    if len(fits) < 2:
        raise HfrError(
            "The points with total currents are too scattered, or too nearly in a line, to give "
            "length scales. Choose a finer grid spacing, or add a site."
        )
    progress("Inverting the covariances", 0.0)
    measured, eigenvalues = sample_filler(sample.among(totals.core), share)
    progress("Inverting the covariances", 0.7)
    smoothed = smoothed_filler(sample, totals.points, [fit.shape for fit in fits], share)
    fillers = {"sample": measured, "smoothed": smoothed}
    return Study(totals, sample, correlations, fits, eigenvalues, fillers)


def one_in_each(points: Floats, side: float) -> Ints:
    """The point nearest to the centre of each square of a lattice."""
    places = (points - points[len(points) // 2]) / side
    order = np.argsort(np.linalg.norm(places - np.rint(places), axis=1), kind="stable")
    return np.sort(order[np.unique(np.rint(places[order]), axis=0, return_index=True)[1]])


def _thinned(points: Floats) -> tuple[Ints, int]:
    """The work grows as the cube of the points, so a large grid keeps every few of them."""
    kept: Ints = np.arange(len(points))
    stride = 1
    while len(kept) > _MOST_POINTS:
        stride += 1
        kept = one_in_each(points, stride)
    return kept, stride


def plane_of(record: Record) -> Projection:
    """The local plane about the middle of the record's points."""
    return Projection(float(record.lon.mean()), float(record.lat.mean()))


def _in_plane(record: Record) -> Floats:
    return plane_of(record).to_plane(record.lon, record.lat)


def _require(count: int, level: float, remedy: str) -> None:
    if count < _LEAST_POINTS:
        raise HfrError(
            f"Covariance mapping needs {_LEAST_POINTS} points with total currents in {level:.0%} "
            f"of the hours, and there are {count}. {remedy}"
        )
