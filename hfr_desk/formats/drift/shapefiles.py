"""Drifts as zipped shapefiles."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from hfr_desk.core.incident import Bulletin
from hfr_desk.core.times import to_datetime
from hfr_desk.core.tracks import Drift
from hfr_desk.formats.drift.layers import KEY, drift_layers, timed_layers
from hfr_desk.formats.drift.wording import account
from hfr_desk.formats.writing.layers import Layer
from hfr_desk.formats.writing.shapefile_zip import write_shapefiles

_LONG_TEXT = "Text that is too long for one field runs on in the next, such as Warnings2.\n"
_STYLES = "Unpack the archive before opening it in QGIS, which then uses the .qml styles.\n"
_HOURLY = (
    "The files with a time in their names repeat the particles and areas of that time alone.\n"
)


def write_drifts(
    drifts: Sequence[Drift], path: Path, bulletin: Bulletin, hourly_files: bool = False
) -> None:
    layers = chain(
        drift_layers(drifts, bulletin), _hourly(drifts, bulletin) if hourly_files else ()
    )
    readme = f"{account(drifts, bulletin)}\n{KEY}{_LONG_TEXT}{_STYLES}{_HOURLY * hourly_files}"
    write_shapefiles(layers, readme, path)


def _hourly(drifts: Sequence[Drift], bulletin: Bulletin) -> Iterator[Layer]:
    moments: dict[str, set[float]] = {}
    for time in sorted(time for drift in drifts for time in drift.particles.times.tolist()):
        moments.setdefault(f"{to_datetime(time):%Y%m%dT%H%MZ}", set()).add(time)
    for label, times in moments.items():
        for layer in timed_layers(drifts, bulletin, times.__contains__):
            if rows := list(layer.rows):
                yield replace(layer, name=f"{layer.name}_{label}", rows=rows)
