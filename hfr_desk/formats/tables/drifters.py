"""Drifter tracks and sightings, from a table or from GPX."""

from collections import Counter
from pathlib import Path
from unicodedata import normalize

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.errors import FormatError
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.geodesy import course
from hfr_desk.core.times import MINUTE, stamp
from hfr_desk.formats.geometry.markup import is_xml, parse_xml
from hfr_desk.formats.geometry.xml_features import name_of
from hfr_desk.formats.reading import contents, naming
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.dates import read_times
from hfr_desk.formats.tables.numerals import number
from hfr_desk.formats.tables.table import parse_table

ENDINGS = "*.csv *.txt *.tsv *.xlsx *.gpx"
_IDS = (
    "drifter", "drifter id", "drifter name", "buoy", "buoy id", "name", "device name", "device",
    "device id", "platform", "platform id", "platform code", "asset", "asset id", "track",
    "track id", "trajectory", "object", "imei", "esn", "wmo", "comm id", "serial", "navn", "id",
)  # fmt: skip
_FASTEST = 5.0
"""In m/s: faster than any open-water current."""


def read_drifters(path: Path, answers: Answers) -> tuple[list[Drifter], list[str]]:
    """The drifters, in the order of their names, and remarks for the operator."""
    with naming(path, "drifter file"):
        data = contents(path)
        drifters, remarks = (_gpx if is_xml(data) else _table)(data, path.stem, answers)
    return drifters, remarks + [remark for each in drifters for remark in _leaps(each)]


def _table(data: bytes, stem: str, answers: Answers) -> tuple[list[Drifter], list[str]]:
    table = parse_table(data, answers, _IDS)
    times, (lat, lon) = table.times(), table.positions()
    column = table.find(*_IDS)
    names = table.texts(column) if column else [stem] * len(times)
    if column and column.is_named("id") and len(names) > 2 and _counts_rows(names):
        table.remarks.append(f"'{column.heading}' only counts the rows, so they are one drifter.")
        names = [stem] * len(times)
    names = _spelled_alike(names)
    kept = table.complete(times, lat, np.array([0.0 if name else np.nan for name in names]))
    unfixed = kept & (lat == 0) & (lon == 0)
    table.skip(unfixed, "0°N 0°E is what a receiver without a fix reports")
    drifters, repeated = _grouped(names, times, lat, lon, kept & ~unfixed)
    if repeated.sum() > kept.sum() / 4:
        raise FormatError(
            f"Line {table.lines[repeated.argmax()]} and others repeat a time at another place. "
            "If it holds several drifters, head the column of their names 'drifter'."
        )
    table.skip(repeated, "an earlier row has the same drifter and time")
    return drifters, table.remarks


def _spelled_alike(names: list[str]) -> list[str]:
    """'ALPHA' and 'Alpha.' are one drifter, under the spelling that is most used."""
    keys = {n: " ".join(normalize("NFKC", n).casefold().rstrip(".").split()) for n in set(names)}
    usual = {keys[name]: name for name, _ in reversed(Counter(names).most_common())}
    return [usual[keys[name]] for name in names]


def _counts_rows(names: list[str]) -> bool:
    return set(np.diff([number(name) for name in names]).tolist()) in ({1.0}, {-1.0})


def _gpx(data: bytes, stem: str, answers: Answers) -> tuple[list[Drifter], list[str]]:
    """A track is a drifter, and so are the waypoints that share a name."""
    root = parse_xml(data)
    if root.tag != "gpx":
        raise FormatError("It is XML, but not GPX. Export it as GPX or CSV.")
    tracks = root.findall("trk") + root.findall("rte")
    points = [
        (name_of(track) or (stem if len(tracks) == 1 else f"{stem} {count}"), point)
        for count, track in enumerate(tracks, 1)
        for point in track.findall("trkseg/trkpt") + track.findall("rtept")
    ] + [(name_of(point) or f"{stem} sightings", point) for point in root.findall("wpt")]
    stamps = [(point.findtext("time") or "").strip() for _, point in points]
    times, remarks = read_times(stamps, [], "utc", answers, None)
    lat, lon = (
        np.array([number(p.get(axis, "").strip()) for _, p in points]) for axis in ("lat", "lon")
    )
    kept = np.isfinite(times) & (np.abs(lat) <= 90) & (np.abs(lon) <= 360)
    drifters, repeated = _grouped([name for name, _ in points], times, lat, lon, kept)
    for count, why in (((~kept).sum(), "no time or position"), (repeated.sum(), "a repeated time")):
        remarks += [f"{count:,} of its {len(points):,} points were skipped for {why}."] * bool(
            count
        )
    return drifters, remarks


def _grouped(
    names: list[str], times: Floats, lat: Floats, lon: Floats, kept: Bools
) -> tuple[list[Drifter], Bools]:
    """Also the rows that put a drifter somewhere else at a time that it already has."""
    if not kept.any():
        raise FormatError("It has no position with a time. Export the track with its times.")
    fixes: dict[str, dict[float, Fix]] = {}
    repeated = np.zeros(len(kept), bool)
    for row in np.flatnonzero(kept):
        fix = Fix(float(times[row]), float(lat[row]), float(lon[row]))
        repeated[row] = fixes.setdefault(names[row], {}).setdefault(fix.time, fix) != fix
    return [
        Drifter(name, tuple(fix for _, fix in sorted(fixes[name].items())))
        for name in sorted(fixes)
    ], repeated


def _leaps(drifter: Drifter) -> list[str]:
    time, lat, lon = np.array([(fix.time, fix.lat, fix.lon) for fix in drifter.fixes]).T
    if len(time) < 2:
        return []
    # A receiver's scatter between fixes that are seconds apart is no leap.
    speed = course(lon[:-1], lat[:-1], lon[1:], lat[1:])[2] / np.maximum(np.diff(time), MINUTE / 2)
    if speed.max() <= _FASTEST:
        return []
    return [
        f"{drifter.name} moves at {speed.max():,.0f} m/s before {stamp(time[speed.argmax() + 1])}: "
        "it was on a boat, or a fix is wrong."
    ]
