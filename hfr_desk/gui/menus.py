"""The menus and their shortcuts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from hfr_desk.deployment.log import log_path
from hfr_desk.deployment.settings import ExcludedSpan
from hfr_desk.gui import theme
from hfr_desk.gui.drift.time_dialog import TimeDialog
from hfr_desk.gui.manual import ManualWindow
from hfr_desk.gui.map.outline_editor import OutlineEditor
from hfr_desk.gui.panels.corrections import CorrectionsDialog
from hfr_desk.gui.panels.settings import SettingsDialog
from hfr_desk.gui.session import Session
from hfr_desk.gui.workspace import Workspace

_Key = QKeySequence.StandardKey
_MORE_RELEASES = ("release", "line", "slick", "outline", "ship", "reshape")


@dataclass(frozen=True)
class _Item:
    name: str
    text: str
    run: Callable[[], object]
    hint: str
    keys: str | QKeySequence.StandardKey = ""
    needs_data: bool = False


class Menus(QObject):
    """Builds the menu bar. `actions` holds each action under a short name."""

    def __init__(self, window: Workspace) -> None:
        super().__init__(window)
        self._window = window
        self.actions: dict[str, QAction] = {}
        self._needs_data: list[QAction] = []
        self._manual: ManualWindow | None = None
        file, _, _, _, view, _ = (
            self._menu(title, items)
            for title, items in (
                ("&File", self._file()),
                ("&Edit", self._edit()),
                ("D&rift", self._drift()),
                ("&Data", self._data()),
                ("&View", self._view()),
                ("&Help", self._help()),
            )
        )
        recent = QMenu("Open &recent", file)
        recent.aboutToShow.connect(lambda: self._list_recent(recent))
        file.insertMenu(self.actions["add"], recent)
        docks = [dock.toggleViewAction() for dock in window.docks.values()]
        view.insertActions(self.actions["layout"], docks)
        window.drift_panel.more.menu().addActions([self.actions[name] for name in _MORE_RELEASES])
        for name in ("night", "nautical"):
            self.actions[name].setCheckable(True)
        for signal in (
            window.currents.steps_changed,
            window.session.project_changed,
            window.map.editor.changed,
            theme.changed,
        ):
            signal.connect(self.refresh)
        self.refresh()

    @property
    def _history(self) -> OutlineEditor | Session:
        """What Undo and Redo act on: an outline while it is drawn, and otherwise the project."""
        editor = self._window.map.editor
        return editor if editor.active else self._window.session

    def refresh(self) -> None:
        session = self._window.session
        for action in self._needs_data:
            action.setEnabled(bool(self._window.currents.observed))
        self.actions["undo"].setEnabled(self._history.can_undo)
        self.actions["redo"].setEnabled(self._history.can_redo)
        self.actions["night"].setChecked(theme.colours() is theme.NIGHT)
        self.actions["nautical"].setChecked(session.settings.display.nautical)

    def _menu(self, title: str, items: Sequence[_Item | None]) -> QMenu:
        """None is a separator."""
        menu = self._window.menuBar().addMenu(title)
        for item in items:
            if item is None:
                menu.addSeparator()
                continue
            action = self.actions[item.name] = menu.addAction(item.text)
            action.setShortcut(QKeySequence(item.keys))
            action.setToolTip(item.hint)
            action.setStatusTip(item.hint)
            action.triggered.connect(lambda _=False, run=item.run: run())
            if item.needs_data:
                self._needs_data.append(action)
        return menu

    # fmt: off
    def _file(self) -> list[_Item | None]:
        window, files = self._window, self._window.files
        return [
            _Item("open", "&Open folder…", files.open_folder, "Open and watch a folder", _Key.Open),
            _Item("files", "Open &files or project…", files.open_files,
                  "Open single files, archives or a saved project", "Ctrl+Shift+O"),
            _Item("add", "&Add folder…", files.add_folder, "Watch one more folder"),
            None,
            _Item("demo", "&Demo", lambda: window.session.open(None), "A simulated deployment"),
            _Item("live", "Demo, &live", window.live_demo.start, "The demo as files arriving"),
            None,
            _Item("save", "&Save project as…", files.save_project,
                  "Work is saved by itself; this file can go to another laptop", _Key.Save),
            _Item("incident", "&New incident", window.session.begin_incident,
                  "Put this incident away, and start again with the same radars", needs_data=True),
            None,
            _Item("export", "&Export the drift forecast…", files.export_drift,
                  "As shapefiles, GeoJSON, KMZ, GPX, CSV, NetCDF, PNG or PDF", "Ctrl+E", True),
            _Item("briefing", "Export a &briefing…", partial(files.export_drift, ".pdf"),
                  "One page to print or send, as PDF", "Ctrl+P", True),
            _Item("forecast", "Export forecast &currents…", files.export_forecast,
                  "As NetCDF or a shapefile", needs_data=True),
            _Item("map", "Export this &map's data…", files.export_map,
                  "The currents or the layer shown, as NetCDF or a shapefile", needs_data=True),
            None,
            _Item("quit", "&Quit", window.close, "Your work is saved", "Ctrl+Q"),
        ]

    def _edit(self) -> list[_Item | None]:
        return [
            _Item("undo", "&Undo", lambda: self._history.undo(),
                  "Take back the last change", "Ctrl+Z"),
            _Item("redo", "&Redo", lambda: self._history.redo(),
                  "Make the change again", "Ctrl+Shift+Z"),
            None,
            _Item("settings", "&Settings…", self._settings, "The defaults suit most", "Ctrl+,"),
        ]

    def _drift(self) -> list[_Item | None]:
        panel = self._window.drift_panel
        items = [
            _Item("position", "&Type a position", self._window.type_position,
                  "Go to the box for a release's position", "Ctrl+L"),
            _Item("release", "&Radius, source or backward run…", panel.new_release,
                  "A release with all its details", "Ctrl+N"),
            _Item("line", "Draw a &line", partial(panel.draw, False), "Such as a ship's track"),
            _Item("slick", "Draw a &slick", partial(panel.draw, True), "Click its outline"),
            _Item("outline", "&Import a slick's outline…", panel.import_outline,
                  "From a shapefile, GeoJSON, KML or GPX"),
            _Item("ship", "Load a leaking s&hip's track…", panel.load_ship,
                  "The source moves along it. From CSV or GPX"),
            None,
            _Item("edit", "&Edit the release…", panel.edit_release, "The chosen one", "F2"),
            _Item("reshape", "Reshape the line or slic&k", panel.reshape, "Drag its corners"),
            None,
            _Item("wind", "&Wind…", panel.edit_wind, "Type it or load it", "Ctrl+W"),
            _Item("model", "Model c&urrents…", panel.edit_model, "Go on beyond the radars"),
            None,
            _Item("place", "&Mark a sensitive place", panel.mark_place, "Click it on the map"),
            _Item("places", "Import sensitive &places…", panel.threat.import_places,
                  "From a CSV, a shapefile, GeoJSON, KML or GPX"),
            None,
            _Item("drifters", "Load &drifters…", panel.truth.load_drifters, "From CSV or GPX"),
            _Item("sighting", "&Add a sighting…", panel.truth.add_sighting, "Where and when"),
            _Item("sighted", "Draw a sighted sli&ck", panel.truth.draw_sighting,
                  "Click the outline that was seen, such as from an aircraft"),
            _Item("sighted_file", "Import a sighted slick's &outline…", panel.truth.import_sighting,
                  "From a shapefile, GeoJSON, KML or GPX"),
        ]
        return [item and replace(item, needs_data=True) for item in items]

    def _data(self) -> list[_Item | None]:
        window, session = self._window, self._window.session
        return [
            _Item("refresh", "&Refresh", session.refresh, "Look for files and update now", "F5"),
            _Item("as_of", "&Forecast from the time shown", self._look_back,
                  "Ignore later files, to see what would have been forecast then", "Ctrl+T", True),
            None,
            _Item("hour", "Exclude the &hour shown", self._exclude_hour, "For all sites", "", True),
            _Item("area", "Exclude an &area…", window.map.draw_exclusion, "Draw it", "", True),
            _Item("domain", "Edit the &domain…", window.map.edit_domain,
                  "Change or draw the water that is mapped", needs_data=True),
            _Item("coast", "Load a &coastline…", window.files.load_coastline,
                  "Land polygons as a shapefile, GeoJSON or BNA"),
            _Item("corrections", "Review c&orrections…",
                  lambda: CorrectionsDialog(window, session).open(),
                  "List and undo exclusions and corrections"),
            None,
            _Item("plan", "&Plan sites", window.plan_sites, "See what candidate sites would cover"),
        ]

    def _view(self) -> list[_Item | None]:
        window = self._window
        view, timeline, pages = window.map.view, window.timeline, window.pages
        titles = [pages.tabText(number) for number in range(pages.count())]
        return [
            *(_Item(title, title, partial(pages.setCurrentIndex, number), f"Show the {title} tab",
                    f"Ctrl+{number + 1}") for number, title in enumerate(titles)),
            None,
            _Item("in", "Zoom &in", lambda: view.zoom(0.7), "On the map", _Key.ZoomIn),
            _Item("out", "Zoom &out", lambda: view.zoom(1 / 0.7), "On the map", _Key.ZoomOut),
            _Item("all", "Show &all", window.map.show_all, "All the covered water", "Ctrl+0"),
            _Item("drift", "Zoom to the &drift", window.map.framing.show_drift,
                  "The chosen release", "Ctrl+9"),
            _Item("keys", "Use the &map by keyboard", window.focus_map,
                  "Arrow keys move it, + and - zoom, and Enter clicks at its middle", "Ctrl+M"),
            None,
            _Item("play", "&Play or pause", timeline.play.toggle, "Run time", "Ctrl+Space", True),
            _Item("back", "Step &back", lambda: timeline.step(-1), "In time", "Ctrl+Left", True),
            _Item("on", "Step &forward", lambda: timeline.step(1), "In time", "Ctrl+Right", True),
            _Item("time", "&Go to a time…", self._type_time, "Such as 14:00", "Ctrl+G", True),
            _Item("now", "Go to no&w", lambda: window.currents.go_to(window.session.present),
                  "In a replay, to the newest data", "Ctrl+Up", True),
            _Item("end", "Go to the &end of the drift", window.incident.go_to_end,
                  "The timeline then follows the end as new data come", "Ctrl+Down", True),
            None,
            _Item("nautical", "&Knots and nautical miles", self._swap_units, "Or cm/s and km"),
            _Item("local", "&Local time…", partial(self._settings, "display"), "Beside UTC"),
            _Item("night", "Nigh&t colours", self._swap_theme, "For a dark bridge", "Ctrl+D"),
            None,
            _Item("layout", "&Reset layout", window.reset_layout, "Put the panels back"),
        ]

    def _help(self) -> list[_Item | None]:
        return [
            _Item("help", "&First ten minutes at a spill", partial(self._read, "first-ten-minutes"),
                  "One page", "F1"),
            _Item("manual", "&Manual", partial(self._read, "README"), "It needs no network"),
            _Item("about", "&About", self._about, "The version, and where the log is"),
        ]
    # fmt: on

    def _settings(self, first: str = "") -> None:
        SettingsDialog(self._window, self._window.session, first).open()

    def _type_time(self) -> None:
        TimeDialog(self._window, self._window.session, self._window.currents).open()

    def _read(self, page: str) -> None:
        if self._manual:
            self._manual.show_page(page)
        self._manual = self._manual or ManualWindow(self._window, page)
        self._manual.show()
        self._manual.raise_()
        self._manual.activateWindow()

    def _about(self) -> None:
        self._window.tell(
            f"HFR Desk {version('hfr-desk')}\n\nThe manual says how the forecasts were checked."
            "\n\nShoreline: GSHHG (Wessel and Smith). Town names: GeoNames (CC BY 4.0).\n"
            f"Log: {log_path()}"
        )

    def _swap_units(self) -> None:
        session = self._window.session
        units = "metric" if session.settings.display.nautical else "nautical"
        session.change(settings=session.settings.with_options({"units": units}))

    def _swap_theme(self) -> None:
        theme.use(theme.DAY if theme.colours() is theme.NIGHT else theme.NIGHT)
        self._window.preferences.use_theme(theme.colours().name)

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
            self._window.tell("The time shown is a forecast. Step back to the hour to exclude.")
        else:
            spans = session.settings.corrections.excluded_spans
            session.correct(excluded_spans=(*spans, ExcludedSpan.hour("", currents.time)))
