"""Asking the operator for a file or a folder, starting where the last one was."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from hfr_desk.deployment.export import same_file
from hfr_desk.formats.drifters import reader as drifters
from hfr_desk.formats.geometry import shapes
from hfr_desk.gui.preferences import Preferences
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import tell

SHAPES = f"Shapes ({shapes.ENDINGS})"
TRACKS = f"Tracks and sightings ({drifters.ENDINGS})"
_Button = QMessageBox.StandardButton
_ANY = "All files (*)"


class FileDialogs:
    def __init__(self, window: QWidget, preferences: Preferences, session: Session) -> None:
        self._window, self._preferences, self._session = window, preferences, session

    def folder(self, title: str) -> Path | None:
        start = self._preferences.folder("data")
        return self._used("data", QFileDialog.getExistingDirectory(self._window, title, start))

    def source(self, title: str, kinds: str) -> Path | None:
        """A file to import. The project remembers it, so that no export replaces it."""
        start, kinds = self._preferences.folder("import"), f"{kinds};;{_ANY}"
        name = QFileDialog.getOpenFileName(self._window, title, start, kinds)[0]
        if path := self._used("import", name):
            self.imported(path)
        return path

    def imported(self, path: Path) -> None:
        if path not in (known := self._session.project.imported):
            self._session.change(imported=(*known, path))

    def sources(self, title: str, kinds: str) -> list[Path]:
        start, kinds = self._preferences.folder("data"), f"{_ANY};;{kinds}"
        names = QFileDialog.getOpenFileNames(self._window, title, start, kinds)[0]
        return [path for name in names if (path := self._used("data", name))]

    def target(self, title: str, name: str, kinds: Mapping[str, str]) -> tuple[Path, str] | None:
        """A file to write, and the kind that was chosen. `kinds` gives each one's ending.

        An ending that the operator types wins over the kind chosen.
        """
        filters = {f"{kind} (*{ending})": kind for kind, ending in kinds.items()}
        start = str(Path(self._preferences.folder("export")) / name)
        typed, picked = QFileDialog.getSaveFileName(self._window, title, start, ";;".join(filters))
        if not typed:
            return None
        path, kind = Path(typed), filters.get(picked, next(iter(kinds)))
        if path.suffix.lower() not in kinds.values():
            path = Path(typed + kinds[kind])
        self._used("export", typed)
        return (path, kind) if self.may_write([path], asked=path == Path(typed)) else None

    def may_write(self, paths: Sequence[Path], asked: bool = False) -> bool:
        """Never over an imported file; and over any other only once the operator was `asked`."""
        for path in paths:
            if any(same_file(path, each) for each in self._session.project.imported):
                tell(self._window, f"{path} was imported into this project. Choose another name.")
                return False
        taken = ", ".join(path.name for path in paths if path.exists())
        if asked or not taken:
            return True
        answers = _Button.Yes | _Button.No
        box = QMessageBox(QMessageBox.Icon.Question, "HFR Desk", "", answers, self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(f"The folder already has {taken}. Replace?")
        box.setDefaultButton(_Button.No)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return box.exec() == _Button.Yes

    def _used(self, purpose: str, name: str) -> Path | None:
        if not name:
            return None
        self._preferences.used_folder(purpose, Path(name).parent)
        return Path(name).resolve()
