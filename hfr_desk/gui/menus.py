"""The menus and their shortcuts."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from hfr_desk.deployment.log import log_path
from hfr_desk.deployment.settings import ExcludedSpan
from hfr_desk.gui.panels.corrections import CorrectionsDialog
from hfr_desk.gui.panels.settings import SettingsDialog
from hfr_desk.gui.widgets import tell

if TYPE_CHECKING:
    from hfr_desk.gui.main_window import MainWindow

_Key = QKeySequence.StandardKey
_FIRST_STEPS = """\
1. File > Open folder, and choose where the radial files arrive.
2. Look at Site status: every site should say OK.
3. Click the sea where the oil or the person was, or type the position and the time.
4. Read the result and any warning under it. Press play to watch it.
5. Export, and hand the zip file to the response team.

The forecast follows the surface water. It adds no windage or leeway."""


class Menus:
    """Builds the menu bar. `actions` holds each action under a short name."""

    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self.actions: dict[str, QAction] = {}
        self._needs_data: list[QAction] = []
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._data(bar.addMenu("&Data"))
        self._view(bar.addMenu("&View"))
        self._help(bar.addMenu("&Help"))
        window.currents.steps_changed.connect(self._enable)
        self._enable()

    def _add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        run: Callable[[], object],
        keys: str | QKeySequence.StandardKey = "",
        hint: str = "",
        data: bool = False,
    ) -> None:
        action = self.actions[name] = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.setToolTip(hint)
        action.setStatusTip(hint)
        action.triggered.connect(lambda: run())
        if data:
            self._needs_data.append(action)

    def _file(self, menu: QMenu) -> None:
        window, files, add = self._window, self._window.files, self._add
        add(menu, "open", "&Open folder…", files.open_folder, _Key.Open, "Open and watch a folder")
        add(
            menu,
            "files",
            "Open &files or project…",
            files.open_files,
            "Ctrl+Shift+O",
            "Open single files, archives or a saved project",
        )
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(lambda: self._list_recent(recent))
        add(menu, "add", "&Add folder…", files.add_folder, "", "Watch one more folder")
        menu.addSeparator()
        add(menu, "demo", "&Demo", lambda: window.session.open(None), "", "A simulated deployment")
        add(menu, "live", "Demo, &live", window.live_demo.start, "", "The demo as files arriving")
        menu.addSeparator()
        add(
            menu,
            "save",
            "&Save project as…",
            files.save_project,
            _Key.Save,
            "Work is saved by itself; this file can go to another laptop",
        )
        add(menu, "export", "&Export drift…", files.export_drift, "Ctrl+E", "As zipped shapefiles")
        add(
            menu,
            "forecast",
            "Export forecast &currents…",
            files.export_forecast,
            hint="As NetCDF",
            data=True,
        )
        add(menu, "map", "Export this &map…", files.export_map, hint="As NetCDF", data=True)
        menu.addSeparator()
        add(menu, "quit", "&Quit", window.close, "Ctrl+Q")

    def _data(self, menu: QMenu) -> None:
        window, session, add = self._window, self._window.session, self._add
        add(menu, "refresh", "&Refresh", session.refresh, "F5", "Look for files and update now")
        add(
            menu,
            "as_of",
            "&Forecast from the time shown",
            self._look_back,
            "Ctrl+T",
            "Ignore later files, to see what would have been forecast then",
            data=True,
        )
        menu.addSeparator()
        add(
            menu,
            "hour",
            "Exclude the &hour shown",
            self._exclude_hour,
            hint="For all sites",
            data=True,
        )
        add(menu, "area", "Exclude an &area…", window.map.draw_exclusion, hint="Draw it", data=True)
        add(
            menu,
            "domain",
            "Edit the &domain…",
            window.map.edit_domain,
            hint="Change or draw the water that is mapped",
            data=True,
        )
        add(
            menu,
            "coast",
            "Load a &coastline…",
            window.files.load_coastline,
            hint="Land polygons as a shapefile, GeoJSON or BNA",
        )
        add(
            menu,
            "corrections",
            "Review c&orrections…",
            lambda: CorrectionsDialog(window, session).open(),
            hint="List and undo exclusions and corrections",
        )
        menu.addSeparator()
        add(
            menu,
            "plan",
            "&Plan sites",
            window.plan_sites,
            hint="See what candidate sites would cover",
        )
        add(
            menu, "settings", "&Settings…", lambda: SettingsDialog(window, session).open(), "Ctrl+,"
        )

    def _view(self, menu: QMenu) -> None:
        window, add = self._window, self._add
        view, timeline, pages = window.map.view, window.timeline, window.pages
        for number in range(pages.count()):
            title = pages.tabText(number)
            add(menu, title, title, partial(pages.setCurrentIndex, number), f"Ctrl+{number + 1}")
        menu.addSeparator()
        add(menu, "in", "Zoom &in", lambda: view.zoom(0.7), _Key.ZoomIn)
        add(menu, "out", "Zoom &out", lambda: view.zoom(1 / 0.7), _Key.ZoomOut)
        add(menu, "all", "Show &all", window.map.show_all, "Ctrl+0")
        menu.addSeparator()
        add(menu, "play", "&Play or pause", timeline.play.toggle, "Ctrl+Space", data=True)
        add(menu, "back", "Step &back", lambda: timeline.step(-1), "Ctrl+Left", data=True)
        add(menu, "on", "Step o&n", lambda: timeline.step(1), "Ctrl+Right", data=True)
        menu.addSeparator()
        menu.addActions([dock.toggleViewAction() for dock in window.docks.values()])
        add(menu, "layout", "&Reset layout", window.reset_layout)

    def _help(self, menu: QMenu) -> None:
        about = (
            f"HFR Desk {version('hfr-desk')}\n\nForecasts are checked against radar and "
            "simulation, "
            f"not against real drifters.\n\nShoreline: GSHHG (Wessel and Smith).\nLog: {log_path()}"
        )
        self._add(menu, "help", "&First steps", lambda: tell(self._window, _FIRST_STEPS), "F1")
        self._add(menu, "about", "&About", lambda: tell(self._window, about))

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for paths in self._window.preferences.recent:
            action = menu.addAction(", ".join(paths)[-100:].replace("&", "&&"))
            action.triggered.connect(
                lambda _=False, p=paths: self._window.session.open(list(map(Path, p)))
            )
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _look_back(self) -> None:
        currents = self._window.currents
        self._window.session.look_back(min(currents.time, currents.observed[-1]))

    def _exclude_hour(self) -> None:
        session, currents = self._window.session, self._window.currents
        if currents.in_forecast:
            tell(self._window, "The time shown is a forecast. Step back to the hour to exclude.")
        else:
            spans = session.settings.corrections.excluded_spans
            session.correct(excluded_spans=(*spans, ExcludedSpan.hour("", currents.time)))

    def _enable(self) -> None:
        for action in self._needs_data:
            action.setEnabled(bool(self._window.currents.observed))
