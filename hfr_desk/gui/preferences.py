"""What the window remembers between runs."""

import json
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QMainWindow

from hfr_desk.deployment.folders import data_folder

_MOST_RECENT = 8


class Preferences:
    def __init__(self) -> None:
        self._store = QSettings(str(data_folder() / "window.ini"), QSettings.Format.IniFormat)

    @property
    def recent(self) -> list[list[str]]:
        try:
            saved = json.loads(str(self._store.value("recent", "[]")))
            return [[str(path) for path in paths] for paths in saved if isinstance(paths, list)]
        except (ValueError, TypeError):
            return []

    def remember(self, inputs: Sequence[Path]) -> None:
        newest = list(map(str, inputs))
        recent = [newest, *(paths for paths in self.recent if paths != newest)]
        self._store.setValue("recent", json.dumps(recent[:_MOST_RECENT]))
        self._store.sync()

    @property
    def theme(self) -> str:
        return str(self._store.value("theme", ""))

    def use_theme(self, name: str) -> None:
        self._store.setValue("theme", name)

    def folder(self, purpose: str) -> str:
        return str(self._store.value(f"folder/{purpose}", str(Path.home())))

    def used_folder(self, purpose: str, folder: Path) -> None:
        self._store.setValue(f"folder/{purpose}", str(folder))

    def save_layout(self, window: QMainWindow) -> None:
        self._store.setValue("geometry", window.saveGeometry())
        self._store.setValue("docks", window.saveState())
        self._store.sync()

    def restore_geometry(self, window: QMainWindow) -> None:
        if isinstance(saved := self._store.value("geometry"), QByteArray):
            window.restoreGeometry(saved)

    def restore_docks(self, window: QMainWindow) -> bool:
        saved = self._store.value("docks")
        return isinstance(saved, QByteArray) and window.restoreState(saved)
