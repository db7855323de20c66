"""A slick, from the patches in one or more files."""

import re
from collections.abc import Sequence
from pathlib import Path

import shapely
from shapely.affinity import translate

from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.geodesy import course, polygons, wrap
from hfr_desk.core.releases import drawn
from hfr_desk.formats.geometry.shapes import Shape, read_shapes
from hfr_desk.formats.reading import naming
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import words_of
from hfr_desk.formats.tables.position_columns import WITHIN_REACH

_NOT_OIL = re.compile(r"footprint|frame|scene|swath|image|aoi|area of interest")
"""What satellite reports call the outline of the image."""
_NEARLY_CLOSED = 0.05
"""A line whose ends are nearer than this share of its length has gone round a patch."""


def read_slick(
    paths: Sequence[Path], answers: Answers, near: tuple[float, float] | None = None
) -> tuple[shapely.Geometry, list[str]]:
    """All the files' polygons as one slick, or failing those their lines; and remarks.

    A table gives corners. `near` is the radars' latitude and longitude.
    """
    parts: list[shapely.Geometry] = []
    remarks: list[str] = []
    for path in paths:
        with naming(path, "outline file"):
            assumed: list[str] = []
            found, said = _patches(read_shapes(path, answers, near, True, assumed))
        if near and not _is_near(found[0], near) and _is_near(_swapped(found[0]), near):
            found = list(map(_swapped, found))
            said.append("It has the latitude where the longitude belongs, so they were swapped.")
        parts += found
        remarks += [f"{path.name}: {remark}" for remark in assumed + said]
    meridian = parts[0].bounds[0]
    parts = [translate(p, wrap(p.bounds[0], meridian) - p.bounds[0]) for p in parts]
    lines = [part for part in parts if not part.area]
    if len(lines) == len(parts):
        return (lines[0] if len(lines) == 1 else shapely.MultiLineString(lines)), remarks
    if lines:
        remarks.append(
            f"The slick is the closed outlines. Open lines ({len(lines)}) were left out; "
            "if they are oil too, release them separately."
        )
    return shapely.union_all([part for part in parts if part.area]), remarks


def _patches(shapes: list[Shape]) -> tuple[list[shapely.Geometry], list[str]]:
    """The polygons and the lines, and remarks."""
    if shapes[0].listed:
        return _through_corners(shapes), []
    drawn_ = [shape for shape in shapes if shape.geometry.length]
    if not drawn_:
        raise FormatError(
            "It has only points. Use a file with the slick as polygons or lines, or a table of "
            "its corners."
        )
    frames = [shape for shape in drawn_ if _is_frame(shape, drawn_)]
    parts = shapely.get_parts([shape.geometry for shape in drawn_ if shape not in frames])
    remarks = [f"'{shape.name}' was left out as the outline of the image." for shape in frames]
    return [each for part in parts for each in _closed(part)], remarks


def _is_frame(shape: Shape, shapes: list[Shape]) -> bool:
    """Named as the image's outline, and holding something that is not."""

    def called_so(each: Shape) -> bool:
        return bool(_NOT_OIL.search(" ".join(words_of(f"{each.name} {each.group}"))))

    others = (each.geometry for each in shapes if not called_so(each))
    return called_so(shape) and any(map(shape.geometry.intersects, others))


def _closed(part: shapely.Geometry) -> list[shapely.Geometry]:
    if part.geom_type != "LineString" or len(part.coords) < 4:
        return [part]
    gap = shapely.Point(part.coords[0]).distance(shapely.Point(part.coords[-1]))
    inside = polygons(shapely.make_valid(shapely.Polygon(part.coords)))
    wide = sum(each.area for each in inside) > gap * part.length / 4  # Not there and back again.
    return inside if inside and wide and gap < _NEARLY_CLOSED * part.length else [part]


def _through_corners(rows: list[Shape]) -> list[shapely.Geometry]:
    """Rows that share a name are one patch, if every name has enough of them to be one."""
    patches: dict[str, list[tuple[float, float]]] = {}
    for row in rows:
        patches.setdefault(row.name, []).append(row.geometry.coords[0])
    rings = list(patches.values())
    if max(map(len, rings)) < 3:
        rings = _closed_runs([row.geometry.coords[0] for row in rows])
    try:
        return [drawn(ring, closed=True) for ring in rings]
    except HfrError as error:
        raise FormatError(
            "Its positions do not make an outline. List three or more corners in their order "
            "round the slick, so that its edge does not cross itself."
        ) from error


def _closed_runs(points: list[tuple[float, float]]) -> list[list[tuple[float, float]]]:
    """A patch ends where its first corner comes again."""
    rings: list[list[tuple[float, float]]] = [[]]
    for point in points:
        rings[-1].append(point)
        if len(rings[-1]) > 3 and point == rings[-1][0]:
            rings.append([])
    return [ring for ring in rings if ring]


def _is_near(shape: shapely.Geometry, near: tuple[float, float]) -> bool:
    lon, lat = shape.bounds[:2]
    return abs(lat) <= 90 and float(course(near[1], near[0], lon, lat)[2]) < WITHIN_REACH


def _swapped(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.transform(shape, lambda points: points[:, ::-1])
