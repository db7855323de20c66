"""Whether a drift uses the ocean model beyond the radars, and over which water."""

from dataclasses import replace

from hfr_desk.core.field import CurrentField
from hfr_desk.core.model_use import Agreement
from hfr_desk.core.ocean_model import OceanModel
from hfr_desk.core.releases import Release
from hfr_desk.deployment import maps
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift import takeover
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.model_error import agreement_of
from hfr_desk.formats.geometry.shore import coastline_within


def water_for(
    snapshot: Snapshot, area: maps.Area, release: Release, first: float, last: float
) -> tuple[Boundary, str]:
    """The water that a run between two times may use, and why a model was left out, if one was."""
    model = snapshot.model
    why = takeover.why_unused(model, release, first, last) if model else snapshot.model_problem
    if why or not model:
        return maps.boundary_of(area), why and f"The ocean model is not used. {why}"
    bounds = takeover.within_reach(model, area.grid, release, last - first)
    coastline = coastline_within(bounds, snapshot.coastline)
    return CACHE(takeover.wider_boundary, model, area.domain.water, coastline, bounds), ""


def with_model(
    snapshot: Snapshot, field: CurrentField, boundary: Boundary, problem: str
) -> CurrentField:
    if problem or not snapshot.model:
        return replace(field, model_problem=problem) if problem else field
    return takeover.taken_over(field, snapshot.model, boundary, agreement(snapshot, snapshot.model))


def agreement(snapshot: Snapshot, model: OceanModel) -> Agreement | None:
    return CACHE(agreement_of, model, snapshot.files)
