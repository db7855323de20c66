"""Wind, slick outlines, sensitive places and drifters, as the operator brings them."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import shapely

from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.geodesy import polygons
from hfr_desk.core.releases import Place, Release, as_outline, drawn, middle
from hfr_desk.formats.geometry.shapes import is_table, read_radii, read_shapes
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.drifters import read_drifters
from hfr_desk.formats.wind.source import WindSource

__all__ = ["merged", "read_drifters", "read_outline", "read_places", "restarted", "wind_source"]

_NEAR_AN_OUTLINE = 100.0
"""Metres. It lets a beach drawn a little inland of our shoreline still be reached."""


def wind_source(given: str, answers: Answers) -> WindSource:
    """A file if there is one of that name, or if it has a file's ending; otherwise a typed wind."""
    if os.path.lexists(given) or re.search(r"\.[A-Za-z]\w*$", given):
        return WindSource(path=given, answers=answers)
    return WindSource(typed=given, answers=answers)


def read_outline(path: Path) -> shapely.Geometry:
    """All the file's polygons as one slick; failing those, its lines, or a table's corners."""
    shapes = read_shapes(path)
    parts = shapely.get_parts(shapely.get_parts([shape for _, shape in shapes]))
    if areas := [each for part in parts for each in polygons(shapely.make_valid(part))]:
        return shapely.union_all(areas)
    if lines := [part for part in parts if part.length]:
        return lines[0] if len(lines) == 1 else shapely.MultiLineString(lines)
    if is_table(path):
        return _through_corners(path, shapes)
    raise HfrError(
        f"{path} has only points. Use a file with the slick as polygons or lines, or a table of "
        "its corners."
    )


def _through_corners(path: Path, rows: list[tuple[str, shapely.Geometry]]) -> shapely.Geometry:
    """Rows that share a name are one patch, if every name has enough of them to be one."""
    patches: dict[str, list[tuple[float, float]]] = {}
    for name, point in rows:
        patches.setdefault(name, []).append((point.x, point.y))
    rings = list(patches.values())
    if max(map(len, rings)) < 3:
        rings = [[(point.x, point.y) for _, point in rows]]
    try:
        return shapely.union_all([drawn(ring, closed=True) for ring in rings])
    except HfrError as error:
        raise HfrError(
            f"The positions in {path} do not make an outline. List three or more corners in "
            "their order round the slick, so that its edge does not cross itself."
        ) from error


def read_places(path: Path) -> list[Place]:
    shapes, places = read_shapes(path), []
    tabled = all(shape.geom_type == "Point" for _, shape in shapes) and is_table(path)
    radii = read_radii(path) if tabled else [None] * len(shapes)
    for (name, shape), given in zip(shapes, radii, strict=True):
        place = Place(name, *middle(shape))
        if given:
            place = replace(place, radius=given)
        if shape.geom_type != "Point":
            radius = _NEAR_AN_OUTLINE if shape.length else place.radius
            place = replace(place, radius=radius, outline=as_outline(shape))
        places.append(place)
    return places


def merged(known: Sequence[Drifter], more: Sequence[Drifter]) -> tuple[Drifter, ...]:
    """New fixes join those of the drifter with that name, and replace any of the same time."""
    fixes: dict[str, dict[int, Fix]] = {}
    for drifter in (*known, *more):
        fixes.setdefault(drifter.name, {}).update({round(fix.time): fix for fix in drifter.fixes})
    return tuple(
        Drifter(name, tuple(own[time] for time in sorted(own))) for name, own in fixes.items()
    )


def restarted(like: Release, drifter: Drifter, by: float | None = None) -> Release:
    """A point release of the same kind at the drifter's latest fix; none later than `by`."""
    fixes = [fix for fix in drifter.fixes if by is None or fix.time <= by]
    if not fixes:
        raise HfrError(f"{drifter.name} has no fix by the as-of time. Choose a later time.")
    return replace(
        like, name=drifter.name, lat=fixes[-1].lat, lon=fixes[-1].lon, time=fixes[-1].time,
        radius=0.0, outline="", until=None, backward=False,
    )  # fmt: skip
