"""LLUV files from CODAR, WERA and LERA radars: radials, ellipticals and totals."""

import math
import re
from collections.abc import Mapping
from datetime import UTC, datetime

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import course, wrap
from hfr_desk.core.radials import (
    FAILED_BY_PRODUCER,
    INVALID,
    MISSING_SPEED,
    Kind,
    Radials,
    Site,
    Vectors,
)
from hfr_desk.core.times import DAY, HOUR, MINUTE
from hfr_desk.core.totals import cell_size, totals_as_radials
from hfr_desk.formats.quality_flags import failed_by_key
from hfr_desk.formats.radar import ctf
from hfr_desk.formats.radar.ctf import RECOPY

SIMULATOR = "HFR Desk simulator"
QUALITY_COLUMN = re.compile(r"Q\d{3}|QC\d\d|QCOP|PRIM")
"""The names that hfradarpy gives to the results of its QARTOD tests."""

_FARTHEST = 2_000e3
_NOT_COMPUTABLE = 998.0
_TYPICAL_SAMPLES = 3.0
DIAGNOSTICS = {
    "rads": {"SSN3": "signal_to_noise", "SNF3": "noise_floor"},
    "rcvr": {
        "XAFW": "forward_power",
        "XARW": "reflected_power",
        "RTMP": "receiver_temperature",
        "XAHT": "amplifier_temperature",
    },
}
"""The columns that are kept from each kind of table. Antenna 3 is the monopole."""


def read_lluv(text: str) -> Radials:
    document = ctf.parse(text)
    table = next((table for table in document.tables if table.kind.startswith("lluv")), None)
    if table is None:
        raise FormatError("It has no LLUV table of currents. Use the radar's radial files (.ruv).")
    columns = table.numbers()
    site, time, kind = _site(document), file_time(document), _kind(document, table)
    lon, lat = _positions(columns, site)
    to_si = _multiplier(document, "UVUnits", 0.01)
    flags = _flags(document, columns, len(lon))
    simulated = SIMULATOR in document.header.get("manufacturer", "")
    averaging = averaging_time(document.header.get("timecoverage", ""))
    if kind == "total":
        _require(columns, "VELU", "VELV")
        velocity = np.column_stack([columns["VELU"], columns["VELV"]]) * to_si
        return totals_as_radials(site, time, lon, lat, velocity, flags, simulated, None, averaging)
    _require(columns, "VELO")
    heading = _heading(columns, kind, site, lon, lat)
    speed = columns["VELO"] * to_si
    usable = (np.abs(speed) < MISSING_SPEED) & (np.abs(heading) <= 720)
    vectors = Vectors(
        lon,
        lat,
        np.where(usable, speed, 0.0),
        np.where(usable, heading, 0.0),
        (_standard_error(columns, len(lon)) * to_si).astype(np.float32),
        np.zeros(len(lon), np.int8),
    )
    return Radials(
        site,
        time,
        vectors,
        np.where(usable, flags, flags | INVALID),
        _resolution(document, lon, lat),
        kind,
        next(iter(document.words("PatternType")), "").lower(),
        simulated,
        _diagnostics(document),
        " ".join(document.words("TransmitterLocation")) if kind == "elliptical" else "",
        averaging,
    )


def averaging_time(coverage: str) -> float:
    """Seconds, from a %TimeCoverage such as '75.000 Minutes'; 0 if it is absent or unreadable."""
    match = re.match(r"\s*(\d+\.?\d*)\s*([smh]?)", coverage.lower())
    seconds = float(match[1]) * {"s": 1.0, "h": HOUR}.get(match[2], MINUTE) if match else 0.0
    return seconds if seconds <= DAY else 0.0


def _require(columns: Mapping[str, Floats], *names: str) -> None:
    for name in names:
        if name not in columns:
            raise FormatError(f"Its table has no {name} column. Export it with that column.")


def _kind(document: ctf.Document, table: ctf.Table) -> Kind:
    label = f"{document.header.get('filetype', '').lower()} {table.kind}"
    if "lluv tot" in label:
        return "total"
    return "elliptical" if "lluv elp" in label else "radial"


def site_name(document: ctf.Document) -> str:
    """Empty if the header gives none."""
    return next(iter(document.header.get("site", "").replace('"', " ").split()), "").upper()


def _site(document: ctf.Document) -> Site:
    name = site_name(document)
    lat, lon = document.number("Origin", 0), document.number("Origin", 1)
    if not name or lat is None or lon is None:
        raise FormatError(f"Its header lacks %Site or %Origin. {RECOPY}")
    if abs(lat) > 89 or abs(lon) > 360:
        raise FormatError(f"Its %Origin {lat:g} {lon:g} is no position. Correct the site's set-up.")
    return Site(name, lat, float(wrap(lon)))


def file_time(document: ctf.Document) -> float:
    words = document.words("TimeStamp")
    try:
        year, month, day, hour, minute, second = (int(word) for word in words)
        local = datetime(year, month, day, hour, minute, second, tzinfo=UTC)
    except (ValueError, OverflowError):
        local = None
    if local is None or not 1970 < local.year < 2200:
        raise FormatError(
            f"Its %TimeStamp {' '.join(words)[:40]!r} is no date and time. Check the radar's clock."
        )
    return local.timestamp() - _zone_offset(document) * HOUR


def _zone_offset(document: ctf.Document) -> float:
    """Hours ahead of UTC. The label is not trusted; the offset includes daylight saving."""
    zone = document.header.get("timezone", "")
    if zone.strip('" ').upper() in ("", "UTC", "GMT"):
        return 0.0
    match = re.match(r'(?:"[^"]*"\s*|[A-Za-z]\S*\s+)?([-+]?\d+(?:\.\d*)?)(?:\s|$)', zone)
    if match is None or abs(float(match[1])) > 14:
        raise FormatError(
            f"Its %TimeZone {zone[:40]!r} gives no offset from UTC. Set the radar's clock to UTC."
        )
    return float(match[1])


def _positions(columns: Mapping[str, Floats], site: Site) -> tuple[Floats, Floats]:
    _require(columns, "LOND", "LATD")
    lon, lat = columns["LOND"], columns["LATD"].copy()
    if not ((np.abs(lon) <= 360) & (np.abs(lat) <= 90)).all():
        raise FormatError(f"A row's LOND or LATD is no position. {RECOPY}")
    lon = wrap(lon, site.lon)
    away = ((lon - site.lon) * math.cos(math.radians(site.lat))) ** 2 + (lat - site.lat) ** 2
    if (away > (_FARTHEST / 111e3) ** 2).any():
        raise FormatError(
            "It has vectors over 2,000 km from its %Origin. Correct the site's position."
        )
    return lon, lat


def vendor_flags(values: Floats) -> Ints:
    """VFLG as a bit mask. A value that is no such mask makes the vector invalid."""
    return np.where((values >= 0) & (values < FAILED_BY_PRODUCER), values, INVALID).astype(np.int32)


def _flags(document: ctf.Document, columns: Mapping[str, Floats], count: int) -> Ints:
    flags = vendor_flags(columns.get("VFLG", np.zeros(count)))
    if tests := [columns[name] for name in columns if QUALITY_COLUMN.fullmatch(name)]:
        failed = failed_by_key(np.array(tests), document.header.get("qcflagdefinitions", ""))
        flags[failed.any(axis=0)] |= FAILED_BY_PRODUCER
    return flags


def _multiplier(document: ctf.Document, keyword: str, default: float) -> float:
    """The factor to SI, which follows the unit's name."""
    value = document.number(keyword, 1)
    if value is not None and not 1e-6 <= value <= 1e6:
        raise FormatError(f"Its %{keyword} multiplier {value:g} is impossible. {RECOPY}")
    return default if value is None else value


def _heading(
    columns: Mapping[str, Floats], kind: Kind, site: Site, lon: Floats, lat: Floats
) -> Floats:
    if kind == "elliptical":
        _require(columns, "HEAD")
    if "HEAD" in columns:
        return columns["HEAD"]
    return course(site.lon, site.lat, lon, lat)[1]


def _standard_error(columns: Mapping[str, Floats], count: int) -> Floats:
    """WERA states it; CODAR gives the spread of the short-time maps behind each vector."""
    error = columns.get("EACC" if "EACC" in columns else "ETMP", np.full(count, np.nan))
    error = np.where((error >= 0) & (error < _NOT_COMPUTABLE), error, np.nan)
    if "EACC" in columns:
        return error
    return error / np.sqrt(np.fmax(columns.get("ERTC", _TYPICAL_SAMPLES), 1.0))


def _resolution(document: ctf.Document, lon: Floats, lat: Floats) -> float:
    for keyword, to_metres in (("RangeResolutionKMeters", 1e3), ("RangeResolutionMeters", 1.0)):
        value = document.number(keyword)
        if value is not None and 10.0 <= value * to_metres <= 50e3:
            return value * to_metres
    return cell_size(lon, lat)


def _diagnostics(document: ctf.Document) -> dict[str, float]:
    """The median of each reading over the file's span, and any transmitter trip."""
    readings: dict[str, list[float]] = {}
    trip = 0
    for table in document.tables:
        wanted = DIAGNOSTICS.get(table.kind[:4], {})
        place = {column: number for number, column in enumerate(table.names)}
        present = [(place[column], name) for column, name in wanted.items() if column in place]
        for row in table.comment_rows() if wanted else ():
            try:
                trip |= int(row[place["XTRP"]][:8], 16) if "XTRP" in place else 0
                for number, name in present:
                    value = float(row[number])
                    readings.setdefault(name, []).append(value)
            except ValueError:
                continue  # A garbled diagnostic is no reason to lose the currents.
    medians = {name: sorted(values)[len(values) // 2] for name, values in readings.items()}
    finite = {name: value for name, value in medians.items() if math.isfinite(value)}
    return finite | ({"trip_code": float(trip)} if trip else {})
