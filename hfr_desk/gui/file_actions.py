"""Opening, saving and exporting."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QMainWindow

from hfr_desk.core.field import CurrentField
from hfr_desk.core.progress import Progress
from hfr_desk.core.times import to_datetime
from hfr_desk.deployment import export
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.formats.geometry.coastline_file import read_coastline
from hfr_desk.gui import briefing
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.file_dialogs import FileDialogs
from hfr_desk.gui.preferences import Preferences
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.scalars import Scalars
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import tell
from hfr_desk.project import project
from hfr_desk.reports import layers

_PROJECTS = "HFR Desk projects"
HOURLY = "Zipped shapefiles, with a file for each hour"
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
        self.dialogs = FileDialogs(window, preferences)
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
        """`ending` is the format that is offered first."""
        rows, snapshot = self._releases.shown, self._session.snapshot
        drifts = [row.drift for row in rows if row.drift and row.current]
        if not rows:
            tell(self._window, "There is nothing to export. Click the sea, or tick a release.")
            return
        if len(drifts) < len(rows):
            tell(
                self._window, "A ticked release has no current forecast. Wait for it, or untick it."
            )
            return
        formats = {ending: export.DRIFT_FORMATS[ending]} | export.DRIFT_FORMATS
        as_of = max(drift.as_of for drift in drifts)
        if chosen := self._target("drift", as_of, formats, {HOURLY: ".zip"}):
            path, hourly = chosen[0], chosen[1] == HOURLY
            self._write(
                path, lambda _: export.save_drifts(drifts, path, snapshot, hourly, briefing.draw)
            )

    def export_forecast(self) -> None:
        snapshot = self._session.snapshot
        self._export_currents(
            "forecast", snapshot.now, lambda told: make_forecast(snapshot, None, told)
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
        return self.dialogs.target(f"Export the {subject}", name, kinds)

    def _write(self, path: Path, work: Callable[[Progress], None]) -> None:
        if self._writing.busy:
            tell(self._window, "Another export is still being written. Try again when it is done.")
            return
        status = self._window.statusBar()
        status.showMessage(f"Saving {path}…")
        self._writing.submit(
            work, lambda _: status.showMessage(f"Saved {path}", 15_000), self._failed
        )

    def _failed(self, message: str) -> None:
        self._window.statusBar().clearMessage()
        tell(self._window, message)
