"""A deployment's domain at each age, and the maps on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from hfr_desk.core.arrays import Ints
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField, Grid
from hfr_desk.core.geodesy import course
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials, Vectors, pool
from hfr_desk.core.threads import two_at_a_time
from hfr_desk.core.times import MINUTE, stamp
from hfr_desk.deployment.digest import digest
from hfr_desk.deployment.memo import Memo, fingerprint
from hfr_desk.deployment.mode_cache import cached_basis
from hfr_desk.deployment.schedule import WINDOW, Schedule, slot_of
from hfr_desk.deployment.settings import Settings
from hfr_desk.drift.boundary import Boundary
from hfr_desk.formats.geometry import shore
from hfr_desk.mapping import oi
from hfr_desk.mapping.angular import filled_in_bearing, no_surer
from hfr_desk.mapping.estimate import Estimate, as_field
from hfr_desk.mapping.least_squares import RADIUS_IN_CELLS, Neighbourhoods
from hfr_desk.mapping.oma.domain import Domain, domain_grid, find_domain
from hfr_desk.mapping.oma.fit import Fit, fit_radials
from hfr_desk.mapping.oma.gridding import Gridding
from hfr_desk.mapping.weights import signal_variance

_FARTHEST_NEIGHBOUR = 600e3


@dataclass(frozen=True, eq=False)
class Area:
    key: str
    domain: Domain
    grid: Grid
    boundary: Boundary


def current_at(files: Sequence[Radials], time: float) -> list[Radials]:
    """Each site's file for a time: the nearest from under an hour before to half an hour after."""
    near = [file for file in files if -59 * MINUTE < file.time - time <= 30 * MINUTE]
    nearest = {
        file.source: file for file in sorted(near, key=lambda f: (-abs(f.time - time), -f.time))
    }
    return [nearest[source] for source in sorted(nearest)]


class Maps:
    def __init__(
        self, schedule: Schedule, settings: Settings, memo: Memo, coastline: Coastline | None
    ) -> None:
        self.coastline = coastline
        self.schedule, self.settings, self.memo = schedule, settings, memo

    def area(self, slot: int, progress: Progress) -> Area:
        """The domain in force at a slot."""
        renewal = self.schedule.domain_renewal(slot)
        try:
            return self._surveyed(renewal, progress)
        except HfrError:  # The first files may have been too poor, and later ones better.
            return self._surveyed(self.schedule.between(0, slot)[-1], progress)

    def area_for_maps(self, time: float, progress: Progress) -> Area:
        """The latest domain that was found from this time's files among others."""
        slot = max(slot_of(time), next(iter(self.schedule.slots)))
        return self.area(min(slot + WINDOW - 1, self.schedule.stretch(slot)[-1]), progress)

    def gridding(self, area: Area, progress: Progress) -> Gridding:
        def compute() -> Gridding:
            basis = cached_basis(area.domain, self.settings.maps.mode_scale, progress)
            return Gridding(basis, area.grid)

        return self.memo.get("gridding", area.key, compute, progress)

    def fit(
        self, area: Area, files: Sequence[Radials], progress: Progress, smoothing: float = 1.0
    ) -> Fit | None:
        basis = self.gridding(area, progress).basis
        time = sum(file.time for file in files) / len(files)
        key = area.key, smoothing, *(file.digest for file in files)
        return self.memo.get(
            "fit", key, lambda: fit_radials(basis, pool(files), time, smoothing), progress
        )

    def shown_fit(self, area: Area, files: Sequence[Radials], progress: Progress) -> Fit:
        """The fit behind an OMA map, with the operator's smoothing."""
        fit = self.fit(area, files, progress, self.settings.maps.smoothing)
        if fit is None:
            raise HfrError(
                f"No vector of {stamp(files[0].time)} is in the domain. Try another time."
            )
        return fit

    def fits(self, area: Area, slots: Sequence[int], progress: Progress) -> list[Fit]:
        """The fits of those slots that have a vector in the domain."""
        self.gridding(area, progress)
        jobs = [partial(self.fit, area, self.schedule.slots[slot], silent) for slot in slots]
        fits = two_at_a_time(jobs, "Mapping the recent hours" * (len(slots) > 1), progress)
        return [fit for fit in fits if fit]

    def sequence(self, area: Area, fits: Sequence[Fit], progress: Progress) -> CurrentField:
        """The OMA maps of these fits as one field, without their errors."""
        gridding, none = self.gridding(area, progress), np.zeros((len(area.grid.nodes[0]), 3))
        estimates = [Estimate(gridding.velocity(fit.coefficients), none) for fit in fits]
        seen = [self.seen_in(area, slot_of(fit.time)) for fit in fits]
        return as_field(area.grid, [fit.time for fit in fits], estimates, seen, {})

    def seen_in(self, area: Area, slot: int) -> Ints:
        files = self.schedule.slots[slot]
        return self.seen(area, current_at(files, files[-1].time))

    def seen(self, area: Area, files: Sequence[Radials]) -> Ints:
        key = area.key, self.settings.maps.radius, *(file.digest for file in files)
        return self.memo.get(
            "seen", key, lambda: self._near(area, pool(files)).seen().astype(np.int8)
        )

    def map(
        self, area: Area, files: Sequence[Radials], time: float, method: str, progress: Progress
    ) -> CurrentField:
        def compute() -> CurrentField:
            estimate = self._estimate(area, files, method, progress)
            if self.settings.maps.angular == "on":
                estimate = self._with_filled_bearings(estimate, area, files, method, progress)
            return as_field(area.grid, [time], [estimate], [self.seen(area, files)], {})

        key = area.key, self.settings.maps, method, time, *(file.digest for file in files)
        return self.memo.get("map", key, compute, progress)

    def least_squares(self, area: Area, files: Sequence[Radials], weighted: bool) -> Estimate:
        return self._near(area, pool(files)).fit(weighted, self.settings.maps.largest_gdop)

    def _estimate(
        self, area: Area, files: Sequence[Radials], method: str, progress: Progress
    ) -> Estimate:
        settings, domain = self.settings.maps, area.domain
        if method in ("uwls", "wls"):
            totals = self.least_squares(area, files, method == "wls")
            if np.isnan(totals.velocity).all():
                raise HfrError(
                    "Least squares needs two sites whose beams cross, and at "
                    f"{stamp(files[0].time)} there are none. Use the OMA or OI method."
                )
            return totals
        if method == "oi":
            correlation = oi.Correlation.chosen(settings, domain.resolution)
            return oi.interpolate(
                pool(files), *area.grid.nodes, correlation, domain.projection, progress
            )
        gridding, fit = self.gridding(area, progress), self.shown_fit(area, files, progress)
        covariance = gridding.covariance(fit.covariance(gridding.basis, settings.smoothing))
        prior = fit.signal_variance / settings.smoothing
        estimate = gridding.estimate(gridding.velocity(fit.coefficients), covariance, prior)
        return replace(estimate, covariance=estimate.covariance + fit.lasting_error)

    def _with_filled_bearings(
        self,
        measured: Estimate,
        area: Area,
        files: Sequence[Radials],
        method: str,
        progress: Progress,
    ) -> Estimate:
        filled = [filled_in_bearing(file, area.boundary.coastline) for file in files]
        # Where the measured radials give no vector, OI says how little they know of the place.
        known = measured if method in ("oi", "oma") else self._estimate(area, files, "oi", progress)
        ignorance = signal_variance(pool(files)) * np.array([1.0, 1.0, 0.0])
        doubt = np.where(np.isnan(known.covariance), ignorance, known.covariance)
        return no_surer(self._estimate(area, filled, method, progress), measured, doubt)

    def _near(self, area: Area, vectors: Vectors) -> Neighbourhoods:
        radius = self.settings.maps.radius or RADIUS_IN_CELLS * area.domain.resolution
        return Neighbourhoods(vectors, *area.grid.nodes, radius, area.domain.projection)

    def _surveyed(self, slot: int, progress: Progress) -> Area:
        files = self.schedule.files(slot - WINDOW + 1, slot)
        maps, corrections = self.settings.maps, self.settings.corrections
        key = fingerprint(
            [file.digest for file in files],
            digest(self.coastline),
            corrections.domain,
            maps.grid_spacing,
            maps.mode_scale,
        )

        def compute() -> Area:
            progress("Finding the covered water", 0.0)
            _refuse_several_coasts(files)
            coastline = shore.coastline_around(files, self.coastline)
            outline = shapely.Polygon(corrections.domain) if corrections.domain else None
            domain = find_domain(files, coastline, outline)
            grid = domain_grid(domain, maps.grid_spacing)
            return Area(key, domain, grid, Boundary(domain.water, coastline))

        return self.memo.get("area", key, compute, progress)


def _refuse_several_coasts(files: Sequence[Radials]) -> None:
    sites = list({file.site: None for file in files})
    lon, lat = np.array([(site.lon, site.lat) for site in sites]).T
    near = course(lon[:, None], lat[:, None], lon, lat)[2] < _FARTHEST_NEIGHBOUR
    count, coast = connected_components(near)
    if count > 1:
        first, other = sites[0].name, sites[int(np.argmax(coast != coast[0]))].name
        raise HfrError(
            f"Sites {first} and {other} are over {_FARTHEST_NEIGHBOUR / 1e3:.0f} km apart. "
            "Open one "
            "coast at a time, or exclude the site whose position is wrong."
        )
