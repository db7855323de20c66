"""Drift forecasts as zipped shapefiles, with NOAA GNOME's field names where they mean the same."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapefile
import shapely
from shapely.affinity import translate

from hfr_desk.core.geodesy import polygons, wrap
from hfr_desk.core.times import HOUR, iso
from hfr_desk.core.tracks import Drift, Status
from hfr_desk.formats.atomic import replacing

_TEXT_BYTES = 254
_COMMON = (("Spill_id", "N", 6, 0), ("Name", "C", 120, 0), ("Simulated", "N", 1, 0))
_TIME = ("C", 20, 0)
_HOUR = ("Hour", "N", 8, 2)
_KEY = """\
Files (WGS84, EPSG:4326; times in UTC; Hour counts from the release)
  best_track   The single best guess for each release.
  particles    The ensemble, hourly. StatusCode is 2 afloat, 3 ashore, 7 out of radar coverage.
               A particle that stopped stays where it did, and Stopped says when. Age is in seconds.
  search_area  The smallest area that holds Prob percent of the particles at each hour.
               Ashore_pct and Left_pct are the shares that have stopped by then.
"""

Row = tuple[Any, list[Any]]


def write_drifts(drifts: Sequence[Drift], path: Path) -> None:
    layers = (
        ("best_track", shapefile.POLYLINE, _track_rows, (
            ("Start", *_TIME), ("End", *_TIME), ("As_of", *_TIME), ("StatusCode", "N", 2, 0),
            ("Summary", "C", _TEXT_BYTES, 0), ("Exp_error", "C", _TEXT_BYTES, 0),
        )),
        ("particles", shapefile.POINT, _particle_rows, (
            ("LE_id", "N", 7, 0), ("Time", *_TIME), _HOUR, ("Age", "N", 9, 0),
            ("StatusCode", "N", 2, 0), ("Stopped", *_TIME),
        )),
        ("search_area", shapefile.POLYGON, _area_rows, (
            ("Time", *_TIME), _HOUR, ("Prob", "N", 3, 0), ("Area_km2", "N", 12, 3),
            ("Ashore_pct", "N", 6, 1), ("Left_pct", "N", 6, 1),
        )),
    )  # fmt: skip
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, shape_type, rows_of, fields in layers:
            rows = (
                (shape, [number, _fit(drift.release.name, 120), simulated, *values])
                for number, drift in enumerate(drifts, 1)
                for simulated in [int("simulated" in drift.notes)]
                for shape, values in rows_of(drift)
            )
            _write_layer(archive, name, shape_type, (*_COMMON, *fields), rows)
        archive.writestr("README.txt", _account(drifts))


def _write_layer(
    archive: zipfile.ZipFile, name: str, shape_type: int, fields: Iterable[Any], rows: Iterable[Row]
) -> None:
    shp, shx, dbf = io.BytesIO(), io.BytesIO(), io.BytesIO()
    with shapefile.Writer(shp=shp, shx=shx, dbf=dbf, shapeType=shape_type) as writer:
        for field in fields:
            writer.field(*field)
        for shape, values in rows:
            if shape_type == shapefile.POINT:
                writer.point(*shape)
            else:
                writer.shape(shape.__geo_interface__)
            writer.record(*values)
    for ending, content in (("shp", shp), ("shx", shx), ("dbf", dbf)):
        archive.writestr(f"{name}.{ending}", content.getvalue())
    archive.writestr(f"{name}.prj", pyproj.CRS.from_epsg(4326).to_wkt("WKT1_ESRI"))
    archive.writestr(f"{name}.cpg", "UTF-8")


def _track_rows(drift: Drift) -> Iterator[Row]:
    track = drift.best_track
    end = min(track.times[-1], track.stopped[0])
    count = max(int(np.searchsorted(track.times, end)) + 1, 2)
    line = shapely.LineString(np.column_stack([track.lon[:count, 0], track.lat[:count, 0]]))
    pieces = [piece for part in _on_world(line) for piece in shapely.get_parts(part)]
    yield (
        shapely.MultiLineString([each for each in pieces if each.geom_type == "LineString"]),
        [
            iso(drift.release.time),
            iso(end),
            iso(drift.as_of),
            int(track.fate[0]),
            _fit(drift.summary, _TEXT_BYTES),
            _fit(drift.notes.get("expected_error", ""), _TEXT_BYTES),
        ],
    )


def _particle_rows(drift: Drift) -> Iterator[Row]:
    particles = drift.particles
    stops = [iso(time) if np.isfinite(time) else "" for time in particles.stopped]
    for time, lons, lats in zip(particles.times, wrap(particles.lon), particles.lat, strict=True):
        text, age = iso(time), float(time - drift.release.time)
        rows = zip(lons.tolist(), lats.tolist(), particles.status(time).tolist(), strict=True)
        for number, (lon, lat, status) in enumerate(rows):
            stop = "" if status == Status.AFLOAT else stops[number]
            yield (lon, lat), [number + 1, text, age / HOUR, round(age), status, stop]


def _area_rows(drift: Drift) -> Iterator[Row]:
    # Latest and largest first, so that a GIS draws the small areas on top.
    for area in reversed(drift.areas):
        parts = [part for piece in _on_world(area.shape) for part in polygons(piece)]
        if parts:
            yield (
                shapely.MultiPolygon(parts),
                [
                    iso(area.time),
                    (area.time - drift.release.time) / HOUR,
                    round(100 * area.probability),
                    area.area / 1e6,
                    100 * drift.particles.share(Status.ASHORE, area.time),
                    100 * drift.particles.share(Status.LEFT_COVERAGE, area.time),
                ],
            )


def _on_world(geometry: shapely.Geometry) -> list[shapely.Geometry]:
    """The geometry between 180°W and 180°E, in two pieces if it crosses that meridian."""
    west, _, east, _ = geometry.bounds
    if west >= -180 and east <= 180:
        return [geometry]
    world = shapely.box(-180, -90, 180, 90)
    turns = (
        (0, -360, 360)
        if abs(shapely.get_coordinates(geometry)[:1, 0]).sum() <= 180
        else (-360, 360, 0)
    )
    pieces = (translate(geometry, turn).intersection(world) for turn in turns)
    return [piece for piece in pieces if not piece.is_empty]


def _fit(text: str, size: int) -> str:
    """Cut text to a field's size in bytes, between characters."""
    return text.encode(errors="replace")[:size].decode(errors="ignore").rstrip()


def _account(drifts: Sequence[Drift]) -> bytes:
    lines = ["Drift forecast from HF radar", ""]
    for number, drift in enumerate(drifts, 1):
        lines += [f"Spill_id {number}: {drift.release.name}", f"  {drift.summary}"]
        for name, text in drift.notes.items():
            lines += [f"  {name.replace('_', ' ').capitalize()}: {text}"] if text else []
        lines.append("")
    return ("\n".join(lines) + "\n" + _KEY).encode(errors="replace")
