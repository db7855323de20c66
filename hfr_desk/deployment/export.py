"""Saving results. The ending of the file's name picks the format."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from hfr_desk.core.coastline import Coastline, bounds_around
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.incident import PLAIN, Bulletin
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.judging import Result, aged
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.outlook import with_areas_at
from hfr_desk.formats.currents.netcdf import write_currents
from hfr_desk.formats.currents.shapefiles import write_current_shapefile
from hfr_desk.formats.drift.geojson import write_geojson
from hfr_desk.formats.drift.gpx import write_gpx
from hfr_desk.formats.drift.kmz import write_kmz
from hfr_desk.formats.drift.netcdf import write_trajectories
from hfr_desk.formats.drift.shapefiles import write_drifts
from hfr_desk.formats.drift.spreadsheet import write_drift_csv
from hfr_desk.formats.geometry.shore import surroundings
from hfr_desk.formats.writing.names import check_name

DRIFT_FORMATS = {
    ".zip": "Zipped shapefiles",
    ".geojson": "GeoJSON",
    ".kmz": "Google Earth animation",
    ".gpx": "GPX for a boat's plotter",
    ".csv": "Table for a spreadsheet",
    ".nc": "NetCDF trajectories",
    ".png": "Picture of the map",
    ".pdf": "One-page briefing",
}
CURRENT_FORMATS = {".nc": "NetCDF", ".zip": "Zipped shapefile"}
DRAWN = (".png", ".pdf")
"""The endings that need a `Draw`."""

_WRITERS = {
    ".geojson": write_geojson,
    ".kmz": write_kmz,
    ".gpx": write_gpx,
    ".csv": write_drift_csv,
    ".nc": write_trajectories,
}

Draw = Callable[[Sequence[Drift], Snapshot, Path, Bulletin], None]
"""Writes a picture. The caller supplies it, because only the window's package may import Qt."""


def check_target(
    path: Path,
    formats: Mapping[str, str],
    snapshot: Snapshot | None = None,
    also: Iterable[Path] = (),
) -> None:
    """Refuse a name before the work is done, and always one that would replace an input.

    `also` are inputs that the snapshot does not know of, such as a drifter's track.
    """
    check_name(path)
    if path.suffix.lower() not in formats:
        *others, last = (f"{ending} ({about})" for ending, about in formats.items())
        choices = f"{', '.join(others)} or {last}" if others else last
        raise HfrError(
            f"Cannot write {path}. Its ending picks the format: end the name with {choices}."
        )
    if not path.parent.is_dir():
        raise HfrError(
            f"Cannot write {path}: its folder does not exist. Make it or choose another."
        )
    inputs = chain(also, _inputs(snapshot) if snapshot else ())
    if same_file(path, path) and any(same_file(path, each) for each in inputs):
        raise HfrError(f"{path} is one of the input files. Choose another name.")


def save_currents(
    field: CurrentField, path: Path, snapshot: Snapshot, netcdf3: bool = False
) -> None:
    check_target(path, CURRENT_FORMATS, snapshot)
    field = dated(field, snapshot)
    if path.suffix.lower() == ".nc":
        write_currents(field, path, netcdf3)
    else:
        write_current_shapefile(field, path)


def save_drifts(
    drifts: Sequence[Drift],
    path: Path,
    snapshot: Snapshot,
    hourly_files: bool = False,
    draw: Draw | None = None,
    bulletin: Bulletin = PLAIN,
) -> None:
    """`hourly_files` adds a shapefile for each hour to a .zip; other formats have no use for it."""
    check_target(path, DRIFT_FORMATS, snapshot)
    if not drifts:
        raise HfrError(f"There is no drift to write to {path}. Make a release first.")
    drifts, bulletin = as_sent(drifts, snapshot, bulletin)
    ending = path.suffix.lower()
    if ending in DRAWN:
        if draw is None:
            raise HfrError(f"Cannot write {path} from here. Use the window or `hfr-desk drift`.")
        draw(drifts, snapshot, path, bulletin)
    elif ending == ".zip":
        write_drifts(drifts, path, bulletin, hourly_files)
    else:
        _WRITERS[ending](drifts, path, bulletin)


def as_sent(
    drifts: Sequence[Drift], snapshot: Snapshot, bulletin: Bulletin
) -> tuple[list[Drift], Bulletin]:
    """Dated, and with search areas for the valid time, in the superseded forecast too."""

    def at(drift: Drift, when: float | None) -> Drift:
        if when is None:
            return drift
        return with_areas_at(drift, when, coastline_of([drift], snapshot.coastline))

    if bulletin.supersedes and bulletin.outlined:
        earlier = tuple(at(old, bulletin.outlined_at(drifts, old)) for old in bulletin.outlined)
        bulletin = replace(bulletin, supersedes=replace(bulletin.supersedes, drifts=earlier))
        drifts = [at(each, bulletin.outlined_at(drifts, earlier[0])) for each in drifts]
    return [at(dated(each, snapshot), bulletin.valid_at) for each in drifts], bulletin


def coastline_of(drifts: Sequence[Drift], own: Coastline | None) -> Coastline:
    """The land around the drifts' particles."""
    lon = wrap(np.hstack([d.particles.lon.ravel() for d in drifts]), drifts[0].particles.lon[0, 0])
    lat = np.hstack([drift.particles.lat.ravel() for drift in drifts])
    return surroundings(bounds_around(lon, lat, 0), own)


def _inputs(snapshot: Snapshot) -> Iterator[Path]:
    for known, found in snapshot.inventory.found.items():
        if found.is_input:
            yield known
    yield from snapshot.settings.named_files()


def same_file(one: Path, other: Path) -> bool:
    """By identity, which sees through links and disks that ignore case."""
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False


def dated(result: Result, snapshot: Snapshot) -> Result:
    """A result as it is saved: with the time of writing, and with its age judged by then.

    A forecast that was kept from other data keeps the cautions that it had.
    """
    now, newest = time.time(), result.provenance.newest
    current = snapshot.files and newest == snapshot.files[-1].time
    result = aged(result, snapshot, now) if current else result
    return replace(result, provenance=replace(result.provenance, written=now))
