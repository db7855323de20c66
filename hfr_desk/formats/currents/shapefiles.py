"""Currents as a zipped shapefile, with a point for each grid node and time."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hfr_desk.core.field import CurrentField
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.times import iso
from hfr_desk.formats.writing.account import flagged, note_lines, verdict_lines
from hfr_desk.formats.writing.layers import (
    Field,
    Layer,
    Row,
    time_field,
    verdict_fields,
    verdict_values,
)
from hfr_desk.formats.writing.shapefile_zip import write_shapefiles

_KEY = """\
currents (WGS84, EPSG:4326; times in UTC): a point for each node and time with a known current
  U, V, Speed   East, north and total, in m/s.
  Direction     Where the water goes to, in degrees clockwise from true north.
  U_error, V_error   Standard errors, in m/s.
  Radar_view    2 where the radars see the place well, 1 from one direction only, 0 not at all.
  Trust         The verdict: good, caution or unreliable.
  Warnings      The reasons for it, the worst first. They run on in Warnings2 and so on.
"""


def write_current_shapefile(field: CurrentField, path: Path) -> None:
    fields = (
        time_field("Time"), Field("U", 9, 4), Field("V", 9, 4), Field("Speed", 9, 4),
        Field("Direction", 5, 1), Field("U_error", 9, 4), Field("V_error", 9, 4),
        Field("Radar_view", 1, 0), Field("Simulated", 1, 0),
        *verdict_fields(field),
    )  # fmt: skip
    title = flagged("Surface currents from HF radar", field)
    readme = "\n".join([title, "", *verdict_lines(field), "", *note_lines(field.notes), "", _KEY])
    write_shapefiles([Layer("currents", "point", fields, _rows(field))], readme, path)


def _rows(field: CurrentField) -> Iterator[Row]:
    marks = [int(field.provenance.simulated), *verdict_values(field)]
    for number, time in enumerate(field.times):
        known = field.grid.covered & np.isfinite(field.velocity[number]).all(axis=-1)
        rows, columns = np.nonzero(known)
        u, v = field.velocity[number, known].T
        errors = np.sqrt(np.maximum(field.covariance[number, known][:, :2], 0))
        direction = np.round(np.degrees(np.arctan2(u, v)), 1) % 360
        seen = np.rint(field.seen[number, known])
        table = np.column_stack([u, v, np.hypot(u, v), direction, errors, seen])
        points = np.column_stack([wrap(field.grid.lon[columns]), field.grid.lat[rows]])
        text, cells = iso(time), np.where(np.isfinite(table), table, None)  # type: ignore[call-overload]
        for point, values in zip(points.tolist(), cells.tolist(), strict=True):
            yield point, [text, *values, *marks]
