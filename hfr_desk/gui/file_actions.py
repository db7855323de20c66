"""Opening, saving and exporting."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMainWindow

from hfr_desk.core.field import CurrentField
from hfr_desk.core.incident import IssuedForecast
from hfr_desk.core.progress import Progress
from hfr_desk.core.times import to_datetime
from hfr_desk.deployment import export
from hfr_desk.deployment.forecasts import ForecastRequest, make_forecast
from hfr_desk.formats.geometry.coastline_file import read_coastline
from hfr_desk.gui.briefing.dialog import BriefingDialog
from hfr_desk.gui.briefing.issue import Issue
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.file_dialogs import FileDialogs
from hfr_desk.gui.preferences import Preferences
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.scalars import Scalars
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import tell
from hfr_desk.project import issuing, project
from hfr_desk.reports import layers

_PROJECTS = "HFR Desk projects"
HOURLY = "Zipped shapefiles, with a file for each hour"
SUPERSEDED = "Zipped shapefiles, with the superseded forecast's outline"
CLASSIC = "NetCDF-3, for desktop GNOME"


class FileActions:
    def __init__(
        self,
        window: QMainWindow,
        session: Session,
        currents: Currents,
        scalars: Scalars,
        releases: Releases,
        preferences: Preferences,
    ) -> None:
        self._window, self._session, self._preferences = window, session, preferences
        self._currents, self._scalars, self._releases = currents, scalars, releases
        self.dialogs = FileDialogs(window, preferences, session)
        self._previewing = session.lanes.add()
        self._writing, self._loading = session.lanes.add(cancellable=False), session.lanes.add()

    def open_folder(self) -> None:
        if folder := self.dialogs.folder("Open the folder of radial files"):
            self._session.open([folder])

    def add_folder(self) -> None:
        if folder := self.dialogs.folder("Add a folder of radial files"):
            inputs = dict.fromkeys([*self._session.project.inputs, folder])
            self._session.change(inputs=tuple(inputs))

    def open_files(self) -> None:
        kinds = f"{_PROJECTS} (*{project.ENDING})"
        if paths := self.dialogs.sources("Open files or a project", kinds):
            self._session.open(paths)

    def load_coastline(self) -> None:
        kinds = "Coastlines (*.shp *.zip *.geojson *.json *.bna)"
        if path := self.dialogs.source("Load a coastline", kinds):
            self._loading.submit(
                lambda _: read_coastline(path),
                lambda _: self._session.correct(coastline=str(path)),
                self._session.told.emit,
            )

    def save_project(self) -> None:
        if chosen := self.dialogs.target(
            "Save the project", "deployment", {_PROJECTS: project.ENDING}
        ):
            self._session.save_as(chosen[0])
            self._preferences.remember([chosen[0]])

    def export_drift(self, ending: str = ".zip") -> None:
        """Issue the ticked releases. `ending` is the format that is offered first.

        A briefing first asks for its heading. A data file needs only a name.
        """
        rows, session = self._releases.shown, self._session
        live = [row for row in rows if not row.kept] or rows
        drifts = [row.drift for row in live if row.drift and row.current]
        if not rows:
            tell(self._window, "There is nothing to export. Click the sea, or tick a release.")
        elif len(drifts) < len(live):
            tell(
                self._window, "A ticked release has no current forecast. Wait for it, or untick it."
            )
        else:
            valid_at, now = self._releases.valid_at, session.present
            issue = Issue.of(drifts, valid_at, session.project, session.snapshot, now)
            if ending == ".pdf":
                self._brief(issue, None)
            elif chosen := self._drift_target(issue, {ending: ""} | export.DRIFT_FORMATS):
                if chosen[0].suffix.lower() == ".pdf":
                    self._brief(issue, chosen[0])
                else:
                    self._send_as(issue, *chosen)

    def export_issued(self, forecast: IssuedForecast) -> None:
        """Write a forecast again, exactly as it was issued."""
        session = self._session
        if forecast.mislaid:
            tell(
                self._window,
                f"The files of forecast {forecast.number} are missing. Copy the folder of kept "
                "forecasts along with the project file, and open the project again.",
            )
        else:
            issue = Issue(forecast, session.project, session.snapshot, session.present)
            if chosen := self._drift_target(issue, {".pdf": ""} | export.DRIFT_FORMATS):
                self._send_as(issue, *chosen)

    def _drift_target(self, issue: Issue, formats: Mapping[str, str]) -> tuple[Path, str] | None:
        variants = {HOURLY: ".zip"} | ({SUPERSEDED: ".zip"} if issue.earlier else {})
        subject, as_of = f"forecast-{issue.forecast.number}", issue.forecast.drifts[0].as_of
        return self._target(subject, as_of, formats, variants if ".zip" in formats else {})

    def _brief(self, issue: Issue, path: Path | None) -> None:
        def send(issue: Issue, endings: list[str]) -> bool:
            formats = {".pdf": export.DRIFT_FORMATS[".pdf"]}
            if not (chosen := (path, "") if path else self._drift_target(issue, formats)):
                return False
            others = [chosen[0].with_suffix(ending) for ending in endings]
            return self.dialogs.may_write(others) and self._send(issue, [chosen[0], *others])

        BriefingDialog(self._window, issue, self._previewing, send).open()

    def _send_as(self, issue: Issue, path: Path, kind: str) -> None:
        self._send(replace(issue, with_superseded=kind == SUPERSEDED), [path], kind == HOURLY)

    def _send(self, issue: Issue, paths: Sequence[Path], hourly_files: bool = False) -> bool:
        """The project keeps the forecast first, so that no file has a number that it has lost."""
        session, names = self._session, ", ".join(path.name for path in paths)
        before = session.project
        after = issuing.with_issued(before, issue.forecast, names, session.present)

        def take_back() -> None:
            if session.project.issued is after.issued:
                log = tuple(each for each in session.project.log if each is not after.log[-1])
                session.change(issued=before.issued, log=log)

        if started := self._write(paths[0], partial(issue.write, paths, hourly_files), take_back):
            session.change(heading=after.heading, issued=after.issued, log=after.log)
        return started

    def export_forecast(self) -> None:
        session = self._session
        snapshot, request, clock = session.snapshot, ForecastRequest(session.now), session.clock
        self._export_currents(
            "forecast", snapshot.now, lambda told: make_forecast(snapshot, request, told, clock)
        )

    def export_map(self) -> None:
        """What the map's colours show."""
        snapshot, frame, scalar = self._session.snapshot, self._currents.frame, self._scalars.map
        if scalar:
            if chosen := self._target(self._scalars.name, scalar.time, layers.LAYER_FORMATS, {}):
                path = chosen[0]
                self._write(path, lambda _: layers.save_layer(scalar, path, snapshot))
        elif frame:
            self._export_currents("currents", float(frame.field.times[0]), lambda _: frame.field)

    def _export_currents(
        self, subject: str, time: float, field: Callable[[Progress], CurrentField]
    ) -> None:
        snapshot = self._session.snapshot
        if chosen := self._target(subject, time, export.CURRENT_FORMATS, {CLASSIC: ".nc"}):
            path, classic = chosen[0], chosen[1] == CLASSIC
            self._write(
                path, lambda told: export.save_currents(field(told), path, snapshot, classic)
            )

    def _target(
        self, subject: str, time: float, formats: Mapping[str, str], variants: Mapping[str, str]
    ) -> tuple[Path, str] | None:
        simulated = "simulated-" * self._session.snapshot.simulated
        name = f"{simulated}{subject}-{to_datetime(time):%Y%m%d-%H%M}Z"
        kinds = {kind: ending for ending, kind in formats.items()} | dict(variants)
        return self.dialogs.target(f"Export {subject.replace('-', ' ')}", name, kinds)

    def _write(
        self, path: Path, work: Callable[[Progress], None], undo: Callable[[], None] = lambda: None
    ) -> bool:
        """Whether the work was started. `undo` is called if it then fails."""
        if self._writing.busy:
            tell(self._window, "Another export is still being written. Try again when it is done.")
            return False
        status = self._window.statusBar()

        def failed(message: str) -> None:
            undo()
            status.clearMessage()
            tell(self._window, message)

        status.showMessage(f"Saving {path}…")
        self._writing.submit(work, lambda _: status.showMessage(f"Saved {path}", 15_000), failed)
        return True
