"""The public Python API. What is released here keeps working in every later release."""

from collections.abc import Mapping
from datetime import datetime
from os import PathLike
from pathlib import Path

from hfr_desk.core.options import Option
from hfr_desk.core.releases import Release
from hfr_desk.core.times import parse_time, to_seconds
from hfr_desk.deployment import export
from hfr_desk.deployment.project import Project, load_project, project_among
from hfr_desk.deployment.settings import METHODS
from hfr_desk.deployment.snapshot import Snapshot

_Path = str | PathLike[str]
_Time = datetime | str | None
_METHOD = Option("method", "The method", "", choices=tuple(METHODS))
_LAT = Option("lat", "The latitude", "", limits=(-90, 90))
_LON = Option("lon", "The longitude", "", limits=(-360, 360))


class Deployment:
    """Radar files, read and checked once. Each method does what its subcommand does.

    `inputs` are files, folders or one project file. Times are datetimes or ISO 8601 text, and UTC
    unless they carry an offset. `settings` maps the command line's flags, without their leading
    dashes, to values: {"hours": 6, "particles": 500}. Mistakes raise `HfrError`.
    """

    def __init__(
        self, *inputs: _Path, as_of: _Time = None, settings: Mapping[str, object] | None = None
    ) -> None:
        paths = tuple(map(Path, inputs))
        saved = project_among(paths)
        project = load_project(saved)[0] if saved else Project(paths)
        chosen = project.settings.with_options(settings or {})
        self._snapshot = Snapshot().updated(project.inputs, chosen, _seconds(as_of))
        self._snapshot.require_data()

    def save_map(self, path: _Path, method: str = "oma", time: _Time = None) -> None:
        """Write the currents at one time, by default the newest, as NetCDF."""
        field = self._snapshot.map(_METHOD.accept(method), _seconds(time))
        export.save_currents(field, Path(path), self._snapshot)

    def save_forecast(self, path: _Path) -> None:
        """Write the nowcast and the hourly forecast as NetCDF."""
        export.save_currents(self._snapshot.forecast(), Path(path), self._snapshot)

    def save_drift(self, path: _Path, lat: float, lon: float, time: _Time = None) -> str:
        """Write a drift forecast as zipped shapefiles, and return it in words, with warnings."""
        released = _seconds(time) or self._snapshot.now
        drift = self._snapshot.drift(
            Release("Release 1", _LAT.accept(lat), _LON.accept(lon), released)
        )
        export.save_drifts([drift], Path(path), self._snapshot)
        notes = (drift.notes.get(name) for name in ("simulated", "expected_error", "warnings"))
        return " ".join([drift.summary, *filter(None, notes)])


def _seconds(time: _Time) -> float | None:
    if time is None:
        return None
    return parse_time(time) if isinstance(time, str) else to_seconds(time)
