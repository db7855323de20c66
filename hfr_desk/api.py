"""The public Python API. What is released here keeps working in every later release."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hfr_desk.core.cautions import Caution, verdict
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.positions import parse_latitude, parse_longitude
from hfr_desk.core.response_text import response_lines
from hfr_desk.core.times import parse_time
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment import export
from hfr_desk.deployment.drifts import make_drift, score
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.maps import MapRequest, make_map
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.flags import drift as drift_flags
from hfr_desk.flags import issuing, opening
from hfr_desk.flags.flag import Flag, Given, as_text, from_python
from hfr_desk.formats.currents import netcdf as currents_netcdf
from hfr_desk.formats.drift import netcdf as drift_netcdf
from hfr_desk.formats.drift import wording
from hfr_desk.formats.drift.summary import drift_summary
from hfr_desk.formats.reports.text import summary
from hfr_desk.formats.writing.account import all_cautions, verdict_text
from hfr_desk.project.project import Project
from hfr_desk.reports.run import AnalysisRequest, Result, make_analysis
from hfr_desk.reports.saving import save_report

if TYPE_CHECKING:
    import xarray

_Path = str | PathLike[str]
_Time = datetime | np.datetime64 | str | None
_DATA_FLAGS = (opening.AS_OF, *opening.WEATHER, *opening.CORRECTIONS)


class Deployment:
    """Radar files, read and checked once. Each method does what its subcommand does.

    `inputs` are files, folders or one project file. Times are datetimes, NumPy times or ISO 8601
    text, and UTC unless they carry an offset. `settings` maps the command line's flags, without
    their leading dashes, to values: {"hours": 6, "exclude-site": "CREU"}. `wind` is a file, or
    text such as "NW 15 kn". `currents` is an ocean model's file, for a drift beyond the radars.
    Mistakes raise `HfrError`.

    The `flags` of a method are the command line's too, with underscores for dashes. They hold for
    that call only. A list stands for a flag that is given several times.
    """

    def __init__(
        self,
        *inputs: _Path | Sequence[_Path],
        as_of: _Time = None,
        settings: Mapping[str, object] | None = None,
        wind: _Path | Sequence[_Path] | None = None,
        currents: _Path | Sequence[_Path] | None = None,
    ) -> None:
        self._inputs = _paths(inputs)
        if not self._inputs:
            raise HfrError("Give the radar files, their folder or a project file.")
        self._project, unrestored = opening.open_project(self._inputs)
        self._snapshot = Snapshot()
        named: dict[str, object] = {
            "as_of": as_of,
            "wind": wind or None,
            "currents": currents or None,
        }
        named |= settings or {}
        self._project, self._snapshot, _ = self._with(named)
        self.skipped: tuple[str, ...] = (*unrestored, *opening.left_out(self._snapshot))
        """The files and the saved settings that could not be used, each with its reason."""

    def map(self, method: str = "oma", time: _Time = None, **flags: object) -> "xarray.Dataset":
        """The currents at one time, by default the newest, as the NetCDF export holds them.

        The attribute `trust` is the verdict, `warnings` gives its reasons in words, and `cautions`
        gives them as JSON.
        """
        snapshot = self._with(flags)[1]
        return _dataset(make_map(snapshot, MapRequest(method, _seconds(time))), snapshot)

    def forecast(self, **flags: object) -> "xarray.Dataset":
        """The nowcast and the hourly forecast, as the NetCDF export holds them."""
        snapshot = self._with(flags)[1]
        return _dataset(make_forecast(snapshot), snapshot)

    def drift(self, **flags: object) -> "DriftResult":
        """A drift forecast, such as `drift(lat=42.1, lon=3.55, object="oil", wind="NW 10 kn")`.

        A position is text or (lat, lon), and a line or an area is a list of those.
        """
        if "kind" in flags:  # As `save_drift` calls it.
            flags["object"] = flags.pop("kind")
        own = [flag for group in drift_flags.GROUPS.values() for flag in group]
        project, snapshot, given = self._with(flags, [*own, *issuing.FLAGS])
        asked = drift_flags.asked(given, project, snapshot)
        issuing.check(given, snapshot)
        drifts = [make_drift(snapshot, each) for each in asked.requests]
        handover = issuing.Handover(drifts, given, asked, project, snapshot, self._inputs)
        return DriftResult(drifts, handover)

    def analyze(
        self, name: str, lat: float | str | None = None, lon: float | str | None = None,
        **flags: object,
    ) -> "AnalysisResult":  # fmt: skip
        """What `hfr-desk analyze NAME` finds at a point, or without one over the whole area."""
        request = AnalysisRequest(
            name,
            None if lat is None else parse_latitude(as_text(lat)),
            None if lon is None else parse_longitude(as_text(lon)),
        )
        return AnalysisResult(make_analysis(self._with(flags)[1], request))

    def save_map(self, path: _Path, method: str = "oma", time: _Time = None) -> None:
        """Write the currents at one time, by default the newest, as .nc or a zipped shapefile."""
        field = make_map(self._snapshot, MapRequest(method, _seconds(time)))
        export.save_currents(field, Path(path), self._snapshot)

    def save_forecast(self, path: _Path) -> None:
        """Write the nowcast and the hourly forecast, as .nc or as a zipped shapefile."""
        export.save_currents(make_forecast(self._snapshot), Path(path), self._snapshot)

    def save_drift(
        self, path: _Path, lat: float, lon: float, time: _Time = None, *, kind: str = "water"
    ) -> str:
        """Write a drift forecast, and return it in words, with warnings.

        `kind` is what `--object` takes. The ending picks the format.
        """
        result = self.drift(lat=lat, lon=lon, time=time, object=kind)
        result.save(path)
        return str(result)

    def _with(
        self, named: Mapping[str, object], own: Sequence[Flag] = ()
    ) -> tuple[Project, Snapshot, Given]:
        """The project and its data with some flags changed, and the values of the `own` flags."""
        named = {name.replace("_", "-"): value for name, value in named.items()}
        flags = [*_DATA_FLAGS, *own]
        given = from_python(flags, named)
        declared = {flag.name for flag in flags}
        options = {name: value for name, value in named.items() if name not in declared}
        if unknown := sorted(options.keys() - opening.setting_flags()):
            raise HfrError(f"There is no setting '{unknown[0]}'. The manual lists them.")
        settings = opening.changed(self._project.settings, given, options)
        project, snapshot = replace(self._project, settings=settings), self._snapshot
        if not snapshot.files or settings != snapshot.settings or "as-of" in given:
            snapshot = opening.open_snapshot(project, given, snapshot)
        snapshot.require_data()
        return project, snapshot, given


class DriftResult:
    """The forecasts of one call of `Deployment.drift`: one for each release."""

    def __init__(self, drifts: Sequence[Drift], handover: issuing.Handover) -> None:
        self._drifts, self._handover = drifts, handover

    @property
    def trust(self) -> str:
        """'good', 'caution' or 'unreliable': the worst verdict among the releases."""
        return verdict(self.cautions).value

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """The reasons for doubt, the worst first. Each has a `code`, a `severity` and a `text`."""
        return all_cautions(self._drifts)

    def to_json(self) -> list[dict[str, Any]]:
        """What `hfr-desk drift --json` prints, as a dictionary for each release."""
        sent, bulletin = self._handover.as_sent()
        return [
            drift_summary(drift, [score(whole, each) for each in bulletin.drifters], bulletin)
            for drift, whole in zip(sent, self._drifts, strict=True)
        ]

    def to_xarray(self) -> "xarray.Dataset":
        """The particles and the best tracks, as the NetCDF export holds them."""
        return drift_netcdf.as_dataset(*self._handover.as_sent())

    def save(self, *paths: _Path | Sequence[_Path], hourly_files: bool = False) -> None:
        """Write these files, all or none. Each ending picks a format, as with `--out`."""
        targets, draw = _paths(paths), None
        if not targets:
            raise HfrError("Name the file to write, such as save('drift.zip').")
        if any(path.suffix.lower() in export.DRAWN for path in targets):
            from hfr_desk.gui import briefing, headless

            headless.ensure_application()
            draw = briefing.draw
        self._handover.save(targets, hourly_files, draw)

    def __str__(self) -> str:
        (sent, bulletin), lines = self._handover.as_sent(), []
        for drift in sent:
            display = drift.provenance.display
            outcome = wording.outcome_lines(drift, bulletin.valid_at, display)
            outcome += map(str.strip, response_lines(drift, display))
            error = drift.notes.get("expected_error", "")
            lines.append(" ".join([drift.summary, *outcome, error, verdict_text(drift)]))
        return "\n".join(lines)

    def __repr__(self) -> str:
        """A notebook shows this, so it has the verdict."""
        return f"<DriftResult: {self}>"


class AnalysisResult:
    """The report of one call of `Deployment.analyze`."""

    def __init__(self, result: Result) -> None:
        self._result = result

    @property
    def trust(self) -> str:
        """'good', 'caution' or 'unreliable'."""
        return self._result.report.trust.value

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """The reasons for doubt, the worst first."""
        return self._result.report.cautions

    def to_json(self) -> dict[str, Any]:
        """What `hfr-desk analyze --json` prints."""
        return summary(self._result.report)

    def save(self, path: _Path) -> None:
        """Write any format that `hfr-desk analyze --out` does. The ending picks it."""
        if Path(path).suffix.lower() in export.DRAWN:
            from hfr_desk.gui.analysis.printing import draw_report

            draw_report(self._result, Path(path))
        else:
            save_report(self._result, Path(path))

    def __str__(self) -> str:
        report = self._result.report
        verdict = f"Verdict: {self.trust.upper()}."
        return " ".join([f"{report.title}.", *report.findings, verdict, *report.warnings])


def _dataset(field: CurrentField, snapshot: Snapshot) -> "xarray.Dataset":
    return currents_netcdf.as_dataset(export.dated(field, snapshot))


def _paths(given: Sequence[_Path | Sequence[_Path]]) -> list[Path]:
    """Each may be a list, as `glob` gives one."""
    lists = ([each] if isinstance(each, str | PathLike) else each for each in given)
    return [Path(path) for each in lists for path in each]


def _seconds(time: _Time) -> float | None:
    return None if time is None else parse_time(as_text(time))
