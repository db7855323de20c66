"""Which domain and which fits a time of the deployment uses, and the map for a request."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from hfr_desk.core.arrays import Ints
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.keep import Keep
from hfr_desk.core.options import Option
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.threads import two_at_a_time
from hfr_desk.core.times import slot_of
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.digest import digest, label
from hfr_desk.deployment.judging import judged, provenance_of
from hfr_desk.deployment.mode_cache import cached_basis
from hfr_desk.deployment.schedule import WINDOW
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.boundary import Boundary
from hfr_desk.formats.geometry.shore import coastline_around
from hfr_desk.mapping.area import Area, find_area, refuse_several_coasts
from hfr_desk.mapping.maps import current_at, fit_hour, map_currents, view
from hfr_desk.mapping.oma.fit import Fit
from hfr_desk.mapping.oma.gridding import Gridding
from hfr_desk.mapping.settings import METHODS

__all__ = ["Area", "MapRequest", "make_map"]

_METHOD = Option("method", "The method", "", choices=tuple(METHODS))


@dataclass(frozen=True)
class MapRequest:
    method: str = "oma"
    time: float | None = None
    """None means the newest data."""


def make_map(
    snapshot: Snapshot,
    request: MapRequest | None = None,
    progress: Progress = silent,
    clock: float | None = None,
) -> CurrentField:
    """The measured currents at one time, with their cautions."""
    snapshot.require_data()
    request, settings = request or MapRequest(), snapshot.settings.maps
    method = _METHOD.accept(request.method)
    time = snapshot.files[-1].time if request.time is None else request.time
    snapshot = snapshot.reaching(time, progress)
    files, area = snapshot.files_at(time), map_area(snapshot, time, progress)
    modes = gridding_of(snapshot, area, progress) if method == "oma" else None
    field = CACHE(
        map_currents, area, modes, files, time, method, settings, progress=progress, keep=CACHE
    )
    provenance = provenance_of(snapshot, files).described(method=METHODS[method])
    chosen = snapshot if request.time is None else replace(snapshot, as_of=time)
    return judged(replace(field, provenance=provenance), chosen, clock)


def area_at(snapshot: Snapshot, slot: int, progress: Progress = silent, keep: Keep = CACHE) -> Area:
    """The domain in force at a slot."""
    schedule = snapshot.schedule
    try:
        return _surveyed(snapshot, schedule.domain_renewal(slot), progress, keep)
    except HfrError:  # The first files may have been too poor, and later ones better.
        return _surveyed(snapshot, schedule.between(0, slot)[-1], progress, keep)


def map_area(snapshot: Snapshot, time: float, progress: Progress = silent) -> Area:
    """The latest domain that was found from this time's files among others."""
    schedule = snapshot.schedule
    files = current_at(snapshot.files, time)
    slot = max(slot_of(files[0].time if files else time), next(iter(schedule.slots)))
    return area_at(snapshot, min(slot + WINDOW - 1, schedule.stretch(slot)[-1]), progress)


def forecast_area(snapshot: Snapshot, progress: Progress = silent, keep: Keep = CACHE) -> Area:
    return area_at(snapshot, snapshot.schedule.last, progress, keep)


def _surveyed(snapshot: Snapshot, slot: int, progress: Progress, keep: Keep = CACHE) -> Area:
    """The water that the window of files up to a slot covers."""
    files, settings = snapshot.schedule.domain_files(slot), snapshot.settings
    refuse_several_coasts(files)
    coastline, outline = coastline_around(files, snapshot.coastline), settings.corrections.domain
    return keep(find_area, files, coastline, outline, settings.maps.grid_spacing, progress=progress)


def boundary_of(area: Area, keep: Keep = CACHE) -> Boundary:
    return keep(Boundary, area.domain.water, area.coastline)


def gridding_of(
    snapshot: Snapshot, area: Area, progress: Progress = silent, keep: Keep = CACHE
) -> Gridding:
    return keep(_gridding, area, snapshot.settings.maps.mode_scale, progress=progress)


def fits_of(
    snapshot: Snapshot,
    gridding: Gridding,
    slots: Sequence[int],
    progress: Progress = silent,
    keep: Keep = CACHE,
) -> list[Fit]:
    """The fits of those slots that have a vector in the domain."""
    hours = snapshot.schedule.slots
    jobs = [partial(keep, fit_hour, gridding, hours[slot], 1.0) for slot in slots]
    fits = two_at_a_time(jobs, "Mapping the recent hours" * (len(slots) > 1), progress)
    return [fit for fit in fits if fit]


def view_in(snapshot: Snapshot, area: Area, slot: int, keep: Keep = CACHE) -> Ints:
    files = snapshot.schedule.slots[slot]
    return keep(view, area, current_at(files, files[-1].time), snapshot.settings.maps.radius)


def _gridding(area: Area, scale: float | None, progress: Progress) -> Gridding:
    gridding = Gridding(cached_basis(area.domain, scale, progress), area.grid)
    label(gridding.basis, digest("basis", area, scale))
    return gridding
