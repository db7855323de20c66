"""Everything that asks the operator for a file: opening, saving and exporting."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMainWindow

from hfr_desk.core.progress import Progress
from hfr_desk.core.times import to_datetime
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment import export, project, shore
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.preferences import Preferences
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import tell

_PROJECTS = f"HFR Desk projects (*{project.ENDING})"


class FileActions:
    def __init__(
        self,
        window: QMainWindow,
        session: Session,
        currents: Currents,
        releases: Releases,
        preferences: Preferences,
    ) -> None:
        self._window, self._session, self._preferences = window, session, preferences
        self._currents, self._releases = currents, releases
        self._writing, self._loading = session.lanes.add(cancellable=False), session.lanes.add()

    def open_folder(self) -> None:
        if folder := self._folder("Open the folder of radial files"):
            self._session.open([folder])

    def add_folder(self) -> None:
        if folder := self._folder("Add a folder of radial files"):
            self._session.change(
                inputs=tuple(dict.fromkeys([*self._session.project.inputs, folder]))
            )

    def open_files(self) -> None:
        kinds = f"All files (*);;{_PROJECTS}"
        start = self._preferences.folder("data")
        names = QFileDialog.getOpenFileNames(self._window, "Open files or a project", start, kinds)[
            0
        ]
        if names:
            self._preferences.used_folder("data", Path(names[0]).parent)
            self._session.open([Path(name) for name in names])

    def load_coastline(self) -> None:
        kinds = "Coastlines (*.shp *.zip *.geojson *.json *.bna);;All files (*)"
        start = self._preferences.folder("data")
        if name := QFileDialog.getOpenFileName(self._window, "Load a coastline", start, kinds)[0]:
            self._loading.submit(
                lambda _: shore.custom_coastline(name),
                lambda _: self._session.correct(coastline=name),
                self._session.told.emit,
            )

    def save_project(self) -> None:
        if path := self._target("Save the project", "deployment", project.ENDING, _PROJECTS):
            self._session.save_as(path)
            self._preferences.remember([path])

    def export_drift(self) -> None:
        def ready() -> list[Drift]:
            rows = self._releases.shown
            drifts = [row.drift for row in rows if row.drift and row.current]
            if not rows:
                tell(self._window, "There is nothing to export. Click the sea, or tick a release.")
            elif len(drifts) < len(rows):
                tell(
                    self._window,
                    "A ticked release has no current forecast. Wait for it, or untick it.",
                )
                return []
            return drifts

        if drifts := ready():
            name = self._name("drift", max(drift.as_of for drift in drifts))
            if path := self._target(
                "Export the drift", name, export.DRIFT, "Zipped shapefiles (*.zip)"
            ):
                snapshot = self._session.snapshot
                self._write(path, lambda _: export.save_drifts(drifts, path, snapshot))

    def export_forecast(self) -> None:
        snapshot = self._session.snapshot
        if path := self._netcdf("forecast", snapshot.now):
            self._write(
                path, lambda told: export.save_currents(snapshot.forecast(told), path, snapshot)
            )

    def export_map(self) -> None:
        snapshot, frame = self._session.snapshot, self._currents.frame
        if frame and (path := self._netcdf("currents", float(frame.field.times[0]))):
            self._write(path, lambda _: export.save_currents(frame.field, path, snapshot))

    def _name(self, kind: str, time: float) -> str:
        simulated = self._session.snapshot.simulated
        return f"{'simulated-' * simulated}{kind}-{to_datetime(time):%Y%m%d-%H%M}Z"

    def _netcdf(self, kind: str, time: float) -> Path | None:
        return self._target(
            f"Export the {kind}", self._name(kind, time), export.CURRENTS, "NetCDF (*.nc)"
        )

    def _folder(self, title: str) -> Path | None:
        name = QFileDialog.getExistingDirectory(
            self._window, title, self._preferences.folder("data")
        )
        if name:
            self._preferences.used_folder("data", Path(name).parent)
        return Path(name).resolve() if name else None

    def _target(self, title: str, name: str, ending: str, kinds: str) -> Path | None:
        start = Path(self._preferences.folder("export")) / (name + ending)
        chosen = QFileDialog.getSaveFileName(self._window, title, str(start), kinds)[0]
        if not chosen:
            return None
        path = Path(chosen if chosen.lower().endswith(ending) else chosen + ending)
        if path != Path(chosen) and path.exists():  # The dialog did not ask about this name.
            tell(self._window, f"{path} exists. To replace it, give its name with the ending.")
            return None
        self._preferences.used_folder("export", path.parent)
        return path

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
