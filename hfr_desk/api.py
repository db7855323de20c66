"""The public Python API. What is released here keeps working in every later release."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from os import PathLike, fspath
from pathlib import Path

from hfr_desk.core.options import Option
from hfr_desk.core.releases import Release
from hfr_desk.core.times import parse_time, to_seconds
from hfr_desk.deployment import export
from hfr_desk.deployment.drifts import forecast_drift
from hfr_desk.deployment.settings import METHODS
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.imports import wind_source
from hfr_desk.project.project import Project, load_project, project_among

_Path = str | PathLike[str]
_Time = datetime | str | None
_METHOD = Option("method", "The method", "", choices=tuple(METHODS))
_LAT = Option("lat", "The latitude", "", limits=(-90, 90))
_LON = Option("lon", "The longitude", "", limits=(-360, 360))


class Deployment:
    """Radar files, read and checked once. Each method does what its subcommand does.

    `inputs` are files, folders or one project file. Times are datetimes or ISO 8601 text, and UTC
    unless they carry an offset. `settings` maps the command line's flags, without their leading
    dashes, to values: {"hours": 6, "particles": 500}. `wind` is a file, or text such as
    "NW 15 kn". Mistakes raise `HfrError`.
    """

    def __init__(
        self,
        *inputs: _Path,
        as_of: _Time = None,
        settings: Mapping[str, object] | None = None,
        wind: _Path | None = None,
    ) -> None:
        paths = tuple(map(Path, inputs))
        saved = project_among(paths)
        project = load_project(saved)[0] if saved else Project(paths)
        chosen = project.settings.with_options(settings or {})
        if wind:
            chosen = replace(chosen, wind=wind_source(fspath(wind), chosen.tables))
        self._places = project.places
        self._snapshot = Snapshot().updated(project.inputs, chosen, _seconds(as_of))
        self._snapshot.require_data()
        if wind:
            self._snapshot.read_wind(chosen.wind)

    def save_map(self, path: _Path, method: str = "oma", time: _Time = None) -> None:
        """Write the currents at one time, by default the newest, as .nc or a zipped shapefile."""
        field = self._snapshot.map(_METHOD.accept(method), _seconds(time))
        export.save_currents(field, Path(path), self._snapshot)

    def save_forecast(self, path: _Path) -> None:
        """Write the nowcast and the hourly forecast, as .nc or as a zipped shapefile."""
        export.save_currents(self._snapshot.forecast(), Path(path), self._snapshot)

    def save_drift(
        self, path: _Path, lat: float, lon: float, time: _Time = None, *, kind: str = "water"
    ) -> str:
        """Write a drift forecast, and return it in words, with warnings.

        `kind` is what `--object` takes. The ending picks the format, but for .png and .pdf.
        """
        released = _seconds(time) or self._snapshot.now
        release = Release("Release 1", _LAT.accept(lat), _LON.accept(lon), released, kind=kind)
        drift = forecast_drift(self._snapshot, release, self._places)
        export.save_drifts([drift], Path(path), self._snapshot)
        notes = (drift.notes.get(name) for name in ("simulated", "expected_error", "warnings"))
        return " ".join([drift.summary, *filter(None, notes)])


def _seconds(time: _Time) -> float | None:
    if time is None:
        return None
    return parse_time(time) if isinstance(time, str) else to_seconds(time)
