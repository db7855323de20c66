"""Radial files in SeaSonde's layout, for the simulator."""

from pathlib import Path

import numpy as np

from hfr_desk.core.geodesy import course, wrap
from hfr_desk.core.radials import Radials
from hfr_desk.core.times import to_datetime
from hfr_desk.formats.radar.lluv import DIAGNOSTICS, SIMULATOR
from hfr_desk.formats.writing.atomic import replacing

_SAMPLES = 4
_ROW = "%13.7f %11.7f %8.3f %8.3f %4d %8.3f %2d %9.4f %6.1f %9.3f %7.2f"


def write_lluv(file: Radials, folder: Path) -> Path:
    """Write a file under the name that a SeaSonde would give it."""
    letter = "i" if file.pattern == "ideal" else "m"
    path = folder / f"RDL{letter}_{file.site.name}_{to_datetime(file.time):%Y_%m_%d_%H%M}.ruv"
    folder.mkdir(parents=True, exist_ok=True)
    with replacing(path) as scratch:
        scratch.write_text(lluv_text(file), encoding="utf-8")
    return path


def lluv_text(file: Radials) -> str:
    site, vectors = file.site, file.vectors
    bearing, _, distance = course(site.lon, site.lat, vectors.lon, vectors.lat)
    speed = 100 * vectors.velocity
    columns = {
        "LOND": wrap(vectors.lon),
        "LATD": vectors.lat,
        "VELU": speed * vectors.look[:, 0],
        "VELV": speed * vectors.look[:, 1],
        "VFLG": file.flags,
        "ETMP": np.nan_to_num(100 * vectors.error * np.sqrt(_SAMPLES), nan=999.0),
        "ERTC": np.full(len(file), _SAMPLES),
        "RNGE": distance / 1e3,
        "BEAR": bearing,
        "VELO": speed,
        "HEAD": vectors.heading,
    }
    rows = [_ROW % tuple(row) for row in np.column_stack(list(columns.values())).tolist()]
    lines = [
        "%CTF: 1.00",
        '%FileType: LLUV rdls "RadialMap"',
        f"%Manufacturer: {SIMULATOR if file.simulated else 'HFR Desk'}",
        f'%Site: {site.name} ""',
        f"%TimeStamp: {to_datetime(file.time):%Y %m %d  %H %M %S}",
        '%TimeZone: "UTC" +0.000 0',
        "%TimeCoverage: 60.000 Minutes",
        f"%Origin: {site.lat:.7f} {wrap(site.lon):.7f}",
        f"%RangeResolutionKMeters: {file.resolution / 1e3:.6f}",
        "%AngularResolution: 5 Deg",
        f"%PatternType: {file.pattern.capitalize()}",
        "%TransmitCenterFreqMHz: 13.450000",
        *_table("LLUV RDL9", list(columns), rows),
    ]
    for kind, names in DIAGNOSTICS.items():
        known = {code: file.diagnostics[n] for code, n in names.items() if n in file.diagnostics}
        if known:
            row = "% 0 " + " ".join(f"{value:.1f}" for value in known.values())
            lines += _table(kind, ["TIME", *known], [row])
    return "\n".join([*lines, "%End:", ""])


def _table(kind: str, names: list[str], rows: list[str]) -> list[str]:
    return [
        f"%TableType: {kind}",
        f"%TableColumns: {len(names)}",
        f"%TableColumnTypes: {' '.join(names)}",
        f"%TableRows: {len(rows)}",
        "%TableStart:",
        *rows,
        "%TableEnd:",
    ]
