"""Asking the operator for a file or a folder, starting where the last one was."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from hfr_desk.formats.drifters import reader as drifters
from hfr_desk.formats.geometry import shapes
from hfr_desk.gui.preferences import Preferences
from hfr_desk.gui.widgets import tell

SHAPES = f"Shapes ({shapes.ENDINGS})"
TRACKS = f"Tracks and sightings ({drifters.ENDINGS})"
_ANY = "All files (*)"


class FileDialogs:
    def __init__(self, window: QWidget, preferences: Preferences) -> None:
        self._window, self._preferences = window, preferences

    def folder(self, title: str) -> Path | None:
        start = self._preferences.folder("data")
        return self._used("data", QFileDialog.getExistingDirectory(self._window, title, start))

    def source(self, title: str, kinds: str) -> Path | None:
        start, kinds = self._preferences.folder("import"), f"{kinds};;{_ANY}"
        return self._used(
            "import", QFileDialog.getOpenFileName(self._window, title, start, kinds)[0]
        )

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
            if path.exists():  # The dialog did not ask about this name.
                tell(self._window, f"{path} exists. To replace it, give its name with the ending.")
                return None
        self._used("export", str(path))
        return path, kind

    def _used(self, purpose: str, name: str) -> Path | None:
        if not name:
            return None
        self._preferences.used_folder(purpose, Path(name).parent)
        return Path(name).resolve()
