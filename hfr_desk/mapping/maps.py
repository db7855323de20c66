"""One time's map of the currents, by any of the methods."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from hfr_desk.core.arrays import Ints
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField, Seen
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials, Vectors, pool
from hfr_desk.core.times import MINUTE, stamp
from hfr_desk.mapping import oi
from hfr_desk.mapping.angular import filled_in_bearing, with_measured_errors
from hfr_desk.mapping.area import Area
from hfr_desk.mapping.estimate import Estimate, as_field
from hfr_desk.mapping.least_squares import RADIUS_IN_CELLS, Neighbourhoods
from hfr_desk.mapping.oma.fit import Fit, fit_radials
from hfr_desk.mapping.oma.gridding import Gridding
from hfr_desk.mapping.settings import MapSettings
from hfr_desk.mapping.weights import signal_variance

_TOTALS_REACH = 1.2
"""In grid cells: one missing total is bridged, and a patch of them is not."""
_RADIALS_REACH = 2.0
"""In range cells. Direction finding leaves scattered single cells empty."""
_BEAM_REACH = 0.09
"""Of the range: the 5° between beams."""


def current_at(files: Sequence[Radials], time: float) -> list[Radials]:
    """Each site's file for a time: the nearest from under an hour before to half an hour after."""
    near = [file for file in files if -59 * MINUTE < file.time - time <= 30 * MINUTE]
    nearest = {
        file.source: file for file in sorted(near, key=lambda f: (-abs(f.time - time), -f.time))
    }
    return [nearest[source] for source in sorted(nearest)]


def map_currents(
    area: Area,
    gridding: Gridding | None,
    files: Sequence[Radials],
    time: float,
    method: str,
    settings: MapSettings,
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> CurrentField:
    """The total currents and their errors. Only the method 'oma' needs a `gridding`.

    The methods are open-boundary modal analysis (Kaplan and Lekien 2007), optimal interpolation
    (Kim, Terrill and Cornuelle 2008) and weighted or unweighted least squares (Lipa and Barrick
    1983).
    """

    def estimate(files: Sequence[Radials], method: str) -> Estimate:
        if method == "oma":
            assert gridding
            return _modal(gridding, required_fit(gridding, files, settings, keep), settings)
        if method == "oi":
            correlation = oi.Correlation.chosen(settings, area.domain.resolution)
            nodes, projection = area.grid.nodes, area.domain.projection
            return oi.interpolate(pool(files), *nodes, correlation, projection, progress)
        totals = least_squares(area, files, method == "wls", settings)
        if np.isnan(totals.velocity).all():
            raise HfrError(
                "Least squares needs two sites whose beams cross, and at "
                f"{stamp(files[0].time)} there are none. Use the OMA or OI method."
            )
        return totals

    result = estimate(files, method)
    if settings.angular == "on":
        filled = [filled_in_bearing(file, area.coastline) for file in files]
        # Where the measured radials give no vector, OI says how little they know of the place.
        known = result if method in ("oi", "oma") else estimate(files, "oi")
        ignorance = signal_variance(pool(files)) * np.array([1.0, 1.0, 0.0])
        floor = np.where(np.isnan(known.covariance), ignorance, known.covariance)
        result = with_measured_errors(estimate(filled, method), result, floor)
    return as_field(area.grid, [time], [result], [keep(view, area, files, settings.radius)])


def fit_hour(gridding: Gridding, files: Sequence[Radials], smoothing: float) -> Fit | None:
    """The modal fit of some files together, at their mean time. None if they miss the domain."""
    time = sum(file.time for file in files) / len(files)
    return fit_radials(gridding.basis, pool(files), time, smoothing)


def required_fit(
    gridding: Gridding, files: Sequence[Radials], settings: MapSettings, keep: Keep = NOTHING
) -> Fit:
    """The fit behind a modal map, with the operator's smoothing."""
    if fit := keep(fit_hour, gridding, files, settings.smoothing):
        return fit
    raise HfrError(f"No vector of {stamp(files[0].time)} is in the domain. Try another time.")


def view(area: Area, files: Sequence[Radials], radius: float | None) -> Ints:
    """How well the files see each of the grid's active nodes, as `Seen`.

    Beams may cross anywhere within the radius of least squares, but some vector must lie close by.
    """
    domain, vectors = area.domain, pool(files)
    nodes = domain.projection.to_plane(*area.grid.nodes)
    if all(file.kind == "total" for file in files) or not len(domain.sites):
        reach = np.full(len(nodes), _TOTALS_REACH * domain.resolution)
    else:
        ranges = cdist(nodes, domain.sites).min(axis=1)
        reach = np.maximum(_RADIALS_REACH * domain.resolution, _BEAM_REACH * ranges)
    near = _neighbourhoods(area, vectors, radius)
    return np.where(near.nearest <= reach, near.seen(), Seen.NOT_AT_ALL).astype(np.int8)


def least_squares(
    area: Area, files: Sequence[Radials], weighted: bool, settings: MapSettings
) -> Estimate:
    return _neighbourhoods(area, pool(files), settings.radius).fit(weighted, settings.largest_gdop)


def map_sequence(
    gridding: Gridding, fits: Sequence[Fit], views: Sequence[Ints] = ()
) -> CurrentField:
    """The modal maps of these fits as one field, without their errors."""
    count = len(gridding.grid.nodes[0])
    estimates = [Estimate(gridding.velocity(f.coefficients), np.zeros((count, 3))) for f in fits]
    views = views or [np.zeros(count, np.int8)] * len(fits)
    return as_field(gridding.grid, [fit.time for fit in fits], estimates, views)


def _modal(gridding: Gridding, fit: Fit, settings: MapSettings) -> Estimate:
    covariance = gridding.covariance(fit.covariance(gridding.basis, settings.smoothing))
    prior = fit.signal_variance / settings.smoothing
    estimate = gridding.estimate(gridding.velocity(fit.coefficients), covariance, prior)
    return replace(estimate, covariance=estimate.covariance + fit.lasting_error)


def _neighbourhoods(area: Area, vectors: Vectors, radius: float | None) -> Neighbourhoods:
    radius = radius or RADIUS_IN_CELLS * area.domain.resolution
    return Neighbourhoods(vectors, *area.grid.nodes, radius, area.domain.projection)
