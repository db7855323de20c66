"""The GIS layers of a bulletin: what was seen on the water, and the superseded forecast."""

from collections.abc import Sequence

import numpy as np
import shapely

from hfr_desk.core.geodesy import wrap
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.times import iso
from hfr_desk.core.tracks import Drift
from hfr_desk.formats.drift.shapes import drifter_line, on_world, superseded_areas
from hfr_desk.formats.writing.layers import Field, Layer, Row, text_field, time_field

KEY = """\
  sightings         Every fix of a drifter and every sighting, with its Time. These were observed.
  sightings_line, sightings_area
                    The outlines of those that were seen as more than a point.
  drifter_tracks    Each drifter's fixes joined in order of time.
  superseded_area   The 90% area of the superseded forecast at the same Time, if it was asked for.
"""


def incident_layers(drifts: Sequence[Drift], bulletin: Bulletin) -> list[Layer]:
    """Only those that have something in them."""
    name = text_field("Name", (each.name for each in bulletin.drifters), 120)
    seen = name, time_field("Time")
    fixes = [([each.name, iso(fix.time)], fix) for each in bulletin.drifters for fix in each.fixes]
    points: list[Row] = [((float(wrap(fix.lon)), fix.lat), values) for values, fix in fixes]
    outlines = [(on_world(shapely.from_wkt(f.outline)), values) for values, f in fixes if f.outline]
    outlines = [(shape, values) for shape, values in outlines if not shape.is_empty]
    sides = shapely.get_dimensions(np.array([shape for shape, _ in outlines], object)).tolist()
    lines, areas = (
        [row for row, own in zip(outlines, sides, strict=True) if own == count] for count in (1, 2)
    )
    tracks: list[Row] = [
        (line, [each.name, iso(each.fixes[0].time), iso(each.fixes[-1].time)])
        for each in bulletin.drifters
        if (line := drifter_line(each))
    ]
    layers = [
        Layer("sightings", "point", seen, points),
        Layer("sightings_line", "line", seen, lines),
        Layer("sightings_area", "polygon", seen, areas),
        Layer("drifter_tracks", "line", (name, time_field("Start"), time_field("End")), tracks),
        _superseded(drifts, bulletin),
    ]
    return [layer for layer in layers if layer.rows]


def _superseded(drifts: Sequence[Drift], bulletin: Bulletin) -> Layer:
    fields = (
        text_field("Name", (each.release.name for each in bulletin.outlined), 120),
        Field("Forecast", 6, 0), time_field("Time"), Field("Prob", 3, 0), Field("Area_km2", 12, 3),
    )  # fmt: skip
    number = bulletin.supersedes and bulletin.supersedes.number
    rows: list[Row] = [
        (
            on_world(area.shape),
            [name, number, iso(area.time), round(100 * area.probability), area.area / 1e6],
        )
        for name, area in superseded_areas(drifts, bulletin)
    ]
    return Layer("superseded_area", "polygon", fields, rows)
