"""The main window: the first screen, the menus, and opening and closing."""

from pathlib import Path

from PySide6.QtCore import QMargins, QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent

from hfr_desk.gui.crashes import CrashLog
from hfr_desk.gui.menus import Menus
from hfr_desk.gui.saving import untold_rescues
from hfr_desk.gui.welcome import Welcome
from hfr_desk.gui.workspace import Workspace
from hfr_desk.project.notices import work_in_words

_FRAME = QMargins(0, 32, 0, 0)
"""Room for the title bar, which the system adds to the window's size."""


class MainWindow(Workspace):
    def __init__(self) -> None:
        super().__init__()
        session, self.menus = self.session, Menus(self)
        actions = self.menus.actions
        others = [actions[name] for name in ("demo", "live", "files", "plan")]
        self.welcome = Welcome(actions["open"], others, session.open)
        self._rescued = untold_rescues()
        for copy in self._rescued:
            self.preferences.remember([copy])
        self.welcome.list_recent(self.preferences.recent)
        self.screens.insertWidget(0, self.welcome)
        self.screens.setCurrentWidget(self.welcome)
        self.setAcceptDrops(True)
        self.setWindowTitle("HFR Desk")
        self.resize(self.screen().availableSize().shrunkBy(_FRAME).boundedTo(QSize(1366, 740)))
        self.preferences.restore_geometry(self)
        session.opened.connect(self._remember)
        session.project_changed.connect(self._retitle)

    def watch_for_crashes(self, crashes: CrashLog) -> None:
        """Say what became of a run that died, and keep a note in case this one does."""
        session = self.session

        def note() -> None:
            if session.remembered and not session.save_problem:
                paths = [session.path] if session.path else session.project.inputs
                crashes.note(paths, work_in_words(session.project))

        session.state_changed.connect(note)
        for run in crashes.last_runs:
            self.tell(run.in_words())
        for copy in self._rescued:
            self.tell(
                "The project could not be saved when HFR Desk last closed. A copy with your "
                f"latest changes is in {copy}. It is in the list of recent work."
            )

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.session.open(
            [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        )

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.started:
            self.preferences.save_layout(self)
        self.hide()  # At once, though the workers take a moment to stop.
        self.session.close()
        self.live_demo.stop()
        super().closeEvent(event)

    def _remember(self) -> None:
        session = self.session
        if session.project.inputs and session.remembered:
            self.preferences.remember([session.path] if session.path else session.project.inputs)

    def _retitle(self) -> None:
        project = self.session.project
        paths = [self.session.path] if self.session.path else project.inputs[:1]
        names = [project.heading.incident, *("/".join(path.parts[-2:]) for path in paths)]
        self.setWindowTitle(" – ".join([*filter(None, names), "HFR Desk"]))
