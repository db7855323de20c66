"""A release's oil and searches, and a forecast's budget and plan, as saved files hold them.

The keys are the file format's own, and carry their unit. An oil's properties are saved with it, so
that the project does not need the ADIOS file that they came from.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hfr_desk.core.errors import FormatError
from hfr_desk.core.oil import CUT_TEMPERATURES, FATES, Oil, OilBudget, Spill, parse_amount
from hfr_desk.core.releases import Release
from hfr_desk.core.search import Points, Search, SearchPlan, SearchUnit, finished_search
from hfr_desk.core.times import DAY, iso, parse_time
from hfr_desk.core.tracks import Drift
from hfr_desk.project.values import (
    Entry,
    each,
    listed,
    number,
    optional_time,
    text,
    time_entry,
    truth,
)


def response_entry(release: Release) -> Entry:
    """What is not set is left out."""
    spill, unit = release.spill, release.search_unit
    entry = {
        "oil": spill.oil and _oil_entry(spill.oil),
        "amount": spill.amount and str(spill.amount),
        "water_temperature_k": spill.water_temperature,
        "spilled": time_entry(spill.spilled),
        "search_unit": unit and _unit_entry(unit),
        "searched": [_search_entry(search) for search in release.searched],
    }
    return {name: value for name, value in entry.items() if value}


def with_response(release: Release, entry: Entry) -> Release:
    spill = Spill(
        _oil(entry["oil"]) if "oil" in entry else None,
        parse_amount(text(entry["amount"])) if "amount" in entry else None,
        _within(entry, "water_temperature_k", 271, 314) if "water_temperature_k" in entry else None,
        optional_time(entry.get("spilled")),
    )
    unit = _unit(entry["search_unit"]) if "search_unit" in entry else None
    return replace(
        release, spill=spill, search_unit=unit, searched=each(entry, "searched", _search)
    )


def outcome_entry(drift: Drift) -> Entry:
    budget = drift.budget
    return {
        "oil_budget": budget
        and {"particle_kg": budget.particle_mass, "unit": budget.unit, "unit_kg": budget.unit_mass},
        "search_plan": drift.plan and _plan_entry(drift.plan),
        "searched_success": drift.searched_success,
    }


def outcome_arrays(drift: Drift) -> dict[str, Any]:
    arrays = {"landings": drift.landings}
    if budget := drift.budget:
        arrays |= {f"oil.{fate}": budget.share(fate) for fate in FATES}
        arrays |= {"oil.water_fraction": budget.water_fraction, "oil.remaining": budget.remaining}
        if budget.released is not None:
            arrays["oil.released_kg"] = budget.released
    return arrays


def with_outcome(drift: Drift, about: Entry, arrays: Mapping[str, Any]) -> Drift:
    budget = None
    if entry := about.get("oil_budget"):
        budget = OilBudget(
            drift.particles.times,
            np.column_stack([arrays[f"oil.{fate}"] for fate in FATES]),
            arrays["oil.water_fraction"],
            arrays["oil.remaining"],
            None if entry["particle_kg"] is None else number(entry["particle_kg"], 1e15),
            arrays.get("oil.released_kg"),
            text(entry["unit"]),
            _within(entry, "unit_kg", 1e-3, 1e4),
        )
    return replace(
        drift,
        landings=arrays.get("landings", drift.landings),
        budget=budget,
        plan=_plan(about["search_plan"]) if about.get("search_plan") else None,
        searched_success=number(about.get("searched_success", 0.0), 1),
    )


def _oil_entry(oil: Oil) -> Entry:
    return {
        "name": oil.name,
        "density_kg_m3": oil.density,
        "viscosity_m2_s": oil.viscosity,
        "viscosity_slope_k": oil.viscosity_slope,
        "boiled_shares": list(oil.boiled),
        "crude": oil.crude,
        "asphaltene_share": oil.asphaltenes,
    }


def _oil(entry: Entry) -> Oil:
    boiled = tuple(number(share, 1) for share in listed(entry, "boiled_shares"))
    if len(boiled) != len(CUT_TEMPERATURES) - 2 or np.diff([0, *boiled]).min() < 0:
        raise FormatError("An oil's 'boiled_shares' are not seven rising shares.")
    return Oil(
        text(entry["name"]),
        _within(entry, "density_kg_m3", 100, 2000),
        _within(entry, "viscosity_m2_s", 1e-9, 1e9),
        number(entry["viscosity_slope_k"], 1e5),
        boiled,
        truth(entry["crude"]),
        _within(entry, "asphaltene_share", 0, 1),
    )


def _unit_entry(unit: SearchUnit) -> Entry:
    return {
        "speed_m_s": unit.speed,
        "sweep_width_m": unit.sweep_width,
        "on_scene_s": unit.duration,
        "start": time_entry(unit.start),
    }


def _unit(entry: Entry) -> SearchUnit:
    return SearchUnit(
        _within(entry, "speed_m_s", 0.2, 210),
        _within(entry, "sweep_width_m", 9, 1e5),
        _within(entry, "on_scene_s", 60, 2 * DAY),
        optional_time(entry.get("start")),
    )


def _search_entry(search: Search) -> Entry:
    return {
        "corners_lon_lat": [list(corner) for corner in search.corners],
        "start": iso(search.start),
        "end": iso(search.end),
        "detection": search.detection,
    }


def _search(entry: Entry) -> Search:
    start, end = (parse_time(text(entry[name])) for name in ("start", "end"))
    corners = _points(entry, "corners_lon_lat")
    return finished_search(corners, start, end, _within(entry, "detection", 0, 0.99))


def _plan_entry(plan: SearchPlan) -> Entry:
    return {
        "unit": _unit_entry(plan.unit),
        "search": _search_entry(plan.search),
        "route_lon_lat": [list(point) for point in plan.route],
        "heading_deg": plan.heading,
        "length_m": plan.length,
        "width_m": plan.width,
        "spacing_m": plan.spacing,
        "containment": plan.containment,
        "success": plan.success,
        "crosses_land": plan.crosses_land,
    }


def _plan(entry: Entry) -> SearchPlan:
    return SearchPlan(
        unit=_unit(entry["unit"]),
        search=_search(entry["search"]),
        route=_points(entry, "route_lon_lat"),
        heading=number(entry["heading_deg"], 360),
        length=number(entry["length_m"], 1e8),
        width=number(entry["width_m"], 1e8),
        spacing=number(entry["spacing_m"], 1e8),
        containment=number(entry["containment"], 1),
        success=number(entry["success"], 1),
        crosses_land=truth(entry["crosses_land"]),
    )


def _points(entry: Entry, name: str) -> Points:
    return tuple((number(lon, 540), number(lat, 90)) for lon, lat in listed(entry, name))


def _within(entry: Entry, name: str, least: float, most: float) -> float:
    if (value := number(entry[name], most)) < least:
        raise FormatError(f"'{name}' is {value:g}, which is under {least:g}.")
    return value
