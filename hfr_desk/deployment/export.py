"""Saving results. The ending of the file's name picks the format."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.judging import Result, aged
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.currents.netcdf import write_currents
from hfr_desk.formats.currents.shapefiles import write_current_shapefile
from hfr_desk.formats.drift.geojson import write_geojson
from hfr_desk.formats.drift.gpx import write_gpx
from hfr_desk.formats.drift.kmz import write_kmz
from hfr_desk.formats.drift.netcdf import write_trajectories
from hfr_desk.formats.drift.shapefiles import write_drifts
from hfr_desk.formats.drift.spreadsheet import write_drift_csv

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

Draw = Callable[[Sequence[Drift], Snapshot, Path], None]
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
    if _same(path, path) and any(_same(path, each) for each in inputs):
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
) -> None:
    """`hourly_files` adds a shapefile for each hour to a .zip; other formats have no use for it."""
    check_target(path, DRIFT_FORMATS, snapshot)
    if not drifts:
        raise HfrError(f"There is no drift to write to {path}. Make a release first.")
    drifts = [dated(each, snapshot) for each in drifts]
    ending = path.suffix.lower()
    if ending in DRAWN:
        if draw is None:
            raise HfrError(f"Cannot write {path} from here. Use the window or `hfr-desk drift`.")
        draw(drifts, snapshot, path)
    elif ending == ".zip":
        write_drifts(drifts, path, hourly_files)
    else:
        _WRITERS[ending](drifts, path)


def _inputs(snapshot: Snapshot) -> Iterator[Path]:
    for known, found in snapshot.inventory.found.items():
        if any(reading.outcome != "ignored" for reading in found.readings):
            yield known
    yield from snapshot.settings.named_files()


def _same(one: Path, other: Path) -> bool:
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
