"""Saving results. The ending of the file's name picks the format."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.times import duration, stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.deployment.status import REPLAY_AGE
from hfr_desk.formats.current_netcdf import write_currents
from hfr_desk.formats.drift_shapefile import write_drifts

CURRENTS = ".nc"
DRIFT = ".zip"
_FORMATS = {
    CURRENTS: "Currents are saved as NetCDF",
    DRIFT: "A drift is saved as zipped shapefiles",
}


def check_target(path: Path, ending: str, snapshot: Snapshot | None = None) -> None:
    """Refuse a name before the work is done, and never one that would replace radar data."""
    if path.suffix.lower() != ending:
        raise HfrError(f"Cannot write {path}. {_FORMATS[ending]}: end the name with {ending}.")
    if not path.parent.is_dir():
        raise HfrError(
            f"Cannot write {path}: its folder does not exist. Make it or choose another."
        )
    for known, found in snapshot.inventory.found.items() if snapshot else ():
        same = known.name.lower() == path.name.lower() and known.resolve() == path.resolve()
        if same and any(reading.outcome != "ignored" for reading in found.readings):
            raise HfrError(f"{path} is one of the input files. Choose another name.")


def save_currents(field: CurrentField, path: Path, snapshot: Snapshot) -> None:
    check_target(path, CURRENTS, snapshot)
    write_currents(replace(field, notes=_dated(field.notes, snapshot)), path)


def save_drifts(drifts: Sequence[Drift], path: Path, snapshot: Snapshot) -> None:
    check_target(path, DRIFT, snapshot)
    write_drifts([replace(each, notes=_dated(each.notes, snapshot)) for each in drifts], path)


def _dated(notes: Mapping[str, str], snapshot: Snapshot) -> dict[str, str]:
    """The recipient cannot see our screen, so the file says how old the data were."""
    now = time.time()
    written = stamp(now)
    if snapshot.files:
        age = now - snapshot.files[-1].time
        written += f", when the newest data were {duration(max(age, 0))} old"
        written += ": a REPLAY, not the sea at that time" if age > REPLAY_AGE else ""
    return {**notes, "written": written}
