"""Searches in words, rows and JSON, for every output alike."""

from collections.abc import Sequence
from typing import Any

from hfr_desk.core.display import KNOT, Display
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.search import Points, Search, SearchPlan
from hfr_desk.core.times import duration, iso
from hfr_desk.core.tracks import percent


def plan_in_words(plan: SearchPlan, display: Display, now: float) -> str:
    search = plan.search
    return (
        f"Search {length_text(plan.length, display)} by {length_text(plan.width, display)} "
        f"from {display.when(search.start, now)} for {duration(search.end - search.start)}: "
        f"the chance of success is {percent(plan.success)}."
    )


def plan_facts(plan: SearchPlan, display: Display) -> list[tuple[str, str]]:
    """What a unit is told, as titles and texts."""
    unit, legs = plan.unit, f"{plan.legs} leg{'s' * (plan.legs > 1)}"
    sweep = length_text(unit.sweep_width, display)
    creep = f", {length_text(plan.spacing, display)} apart, first turn right" * (plan.legs > 1)
    return [
        ("Unit", f"{unit.speed / KNOT:.3g} kn, sweep width {sweep}"),
        ("Start at", display.position(*plan.route[0][::-1])),
        (
            "Route",
            f"{legs} of {length_text(plan.length - plan.spacing, display)}, "
            f"the first on {plan.heading:03.0f}° true{creep}",
        ),
        *(
            (f"Corner {letter}", display.position(lat, lon))
            for letter, (lon, lat) in zip("ABCD", plan.search.corners, strict=True)
        ),
        (
            "Chances",
            f"{percent(plan.containment)} that it is in the rectangle; "
            f"{percent(plan.search.detection)} of seeing it if it is",
        ),
    ]


def searched_in_words(searches: Sequence[Search], chance: float) -> str:
    count = "1 search" if len(searches) == 1 else f"{len(searches)} searches"
    return (
        f"{count} found nothing; the chance of success was {percent(chance)}. The particles, the "
        "areas and all chances allow for that. The best track does not."
    )


def length_text(metres: float, display: Display) -> str:
    """More exact than a drift's distances, since a unit steers by it."""
    name, size = display.length_unit
    return f"{metres / size:.3g} {name}" if metres < 100 * size else display.distance(metres)


def corners_text(corners: Points) -> str:
    return "; ".join(f"{lat:.5f}, {wrap(lon):.5f}" for lon, lat in corners)


def search_text(search: Search) -> str:
    """As `--searched` takes it."""
    times = f"from {iso(search.start)} to {iso(search.end)}"
    return f"{corners_text(search.corners)} {times} pod {100 * search.detection:.0f}%"


def plan_record(plan: SearchPlan) -> dict[str, Any]:
    """The `search_plan` of the JSON output."""
    return {
        "start": iso(plan.search.start),
        "end": iso(plan.search.end),
        "corners": _positions(plan.search.corners),
        "route": _positions(plan.route),
        "heading_deg": plan.heading,
        "legs": plan.legs,
        "length_km": round(plan.length / 1e3, 3),
        "width_km": round(plan.width / 1e3, 3),
        "track_spacing_km": round(plan.spacing / 1e3, 3),
        "containment": round(plan.containment, 3),
        "detection": round(plan.search.detection, 3),
        "success": round(plan.success, 3),
        "searched": search_text(plan.search),
    }


def _positions(points: Points) -> list[dict[str, float]]:
    return [{"lat": lat, "lon": round(float(wrap(lon)), 6)} for lon, lat in points]
