"""The pages, the panels and the status bar, put together. It holds no logic of its own."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDockWidget,
    QMainWindow,
    QProgressBar,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.cautions import Caution
from hfr_desk.gui import theme
from hfr_desk.gui.analysis.page import AnalysisPage
from hfr_desk.gui.banner import Banner
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.drift.cautions import Remedy
from hfr_desk.gui.drift.panel import DriftPanel
from hfr_desk.gui.file_actions import FileActions
from hfr_desk.gui.incident import Incident
from hfr_desk.gui.live_demo import LiveDemo
from hfr_desk.gui.map.page import MapPage
from hfr_desk.gui.map.timeline import Timeline
from hfr_desk.gui.news import News
from hfr_desk.gui.panels.files import FilesPage
from hfr_desk.gui.panels.planning import PlanningPanel
from hfr_desk.gui.panels.site_details import SitePage
from hfr_desk.gui.panels.site_status import SiteStatusPanel
from hfr_desk.gui.panels.skill import SkillPage
from hfr_desk.gui.preferences import Preferences
from hfr_desk.gui.scalars import Scalars
from hfr_desk.gui.session import Session
from hfr_desk.gui.sites import Sites
from hfr_desk.gui.upkeep import Upkeep
from hfr_desk.gui.view_keeper import ViewKeeper
from hfr_desk.gui.widgets import button, label, tell

_SEPARATOR = 6
"""Pixels between two docks, which they share when they are resized."""


class Workspace(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        if remembered := theme.PALETTES.get(self.preferences.theme):
            theme.use(remembered)
        self.session = session = Session(self)
        self.currents = Currents(session)
        self.incident = Incident(session, self.currents)
        self.releases = self.incident.releases
        self.scalars, self.sites = Scalars(session, self.currents), Sites(session)
        self._upkeep = Upkeep(session, self.currents, self.releases)
        self._news = News(session, self.releases, self.sites)
        self.live_demo = LiveDemo(session)
        self.files = FileActions(
            self, session, self.currents, self.scalars, self.releases, self.preferences
        )
        self._build_pages()
        self._build_docks()
        self._view_keeper = ViewKeeper(session, self.currents, self.incident, self.map)
        self._build_status_bar()
        self.screens = QStackedWidget()
        self.screens.addWidget(self._workspace)
        self.setCentralWidget(self.screens)
        self._first_layout = self.saveState()
        for dock in self.docks.values():
            dock.hide()
        session.opened.connect(self._opened)
        self.sites.changed.connect(self._fit_sites)
        session.told.connect(self.tell)
        session.lanes.crashed.connect(self.tell)
        self.map.clicked.connect(self._map_clicked)

    @property
    def started(self) -> bool:
        """Whether the first screen has given way to the map."""
        return self.screens.currentWidget() is self._workspace

    def tell(self, text: str) -> None:
        tell(self, text)

    def show_map(self) -> None:
        self.pages.setCurrentWidget(self.map)

    def type_position(self) -> None:
        self.docks["drift"].show()
        self.docks["drift"].raise_()
        self.drift_panel.form.clear()

    def edit_wind(self) -> None:
        self.drift_panel.edit_wind()

    def focus_map(self) -> None:
        self.show_map()
        self.map.view.setFocus(Qt.FocusReason.TabFocusReason)

    def plan_sites(self) -> None:
        if self.started:
            self.pages.setCurrentIndex(0)
            self.docks["plan"].show()
            self.docks["plan"].raise_()
        else:
            self.session.open([])

    def reset_layout(self) -> None:
        if self.started:
            self.restoreState(self._first_layout)
            self._size_docks()

    def _build_pages(self) -> None:
        session = self.session
        self.banner = Banner(session, self.currents, self.releases, self.sites)
        self.timeline = Timeline(self.currents)
        self.map = MapPage(
            session, self.currents, self.scalars, self.incident, self.sites, self.timeline
        )
        self.site_page, self.skill_page = SitePage(session, self.sites), SkillPage(session)
        self.analysis_page, self.files_page = AnalysisPage(session), FilesPage(session)
        self.pages = QTabWidget(documentMode=True)
        self.pages.tabBar().setAccessibleName("Pages")
        for page, title in (
            (self.map, "Map"),
            (self.site_page, "Site details"),
            (self.skill_page, "Forecast skill"),
            (self.analysis_page, "Analysis"),
            (self.files_page, "Files"),
        ):
            self.pages.addTab(page, title)
        self._workspace = QWidget()
        layout = QVBoxLayout(self._workspace)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.banner)
        layout.addWidget(self.pages, 1)

    def _build_docks(self) -> None:
        self.site_panel = SiteStatusPanel(self.session, self.sites)
        self.site_panel.details_wanted.connect(lambda: self.pages.setCurrentWidget(self.site_page))
        self.site_panel.files_wanted.connect(lambda: self.pages.setCurrentWidget(self.files_page))
        self.drift_panel = DriftPanel(
            self.session,
            self.currents,
            self.incident,
            self.files,
            self.map.editor,
            self._remedies,
        )
        self.drift_panel.threat.show_wanted.connect(self.map.zoom_to)
        self.sites.changed.connect(self.drift_panel.result.refresh)
        self.drift_panel.result.compared.connect(self._compare)
        self.map.editor.toggled.connect(self.show_map)
        self.planning = PlanningPanel(self.session, self.map.view)
        self.docks: dict[str, QDockWidget] = {}
        self._sites_height = 0
        for name, title, panel in (
            ("sites", "Site status", self.site_panel),
            ("drift", "Drift forecast", self.drift_panel),
            ("plan", "Plan sites", self.planning),
        ):
            dock = self.docks[name] = QDockWidget(title, self)
            dock.setObjectName(name)
            dock.setWidget(panel)
            self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
        self.tabifyDockWidget(self.docks["drift"], self.docks["plan"])
        self.docks["plan"].hide()
        self.docks["plan"].visibilityChanged.connect(self.planning.set_active)

    def _size_docks(self) -> None:
        both = [self.docks["sites"], self.docks["drift"]]
        self.resizeDocks(both, [400, 400], Qt.Orientation.Horizontal)
        self._sites_height = 0
        self._fit_sites()

    def _fit_sites(self) -> None:
        """The sites get the height that their rows need, and the drift gets the rest."""
        sites, drift = self.docks["sites"], self.docks["drift"]
        if (wanted := sites.sizeHint().height()) != self._sites_height:
            self._sites_height, room = wanted, self.screens.height()
            wanted = min(wanted + _SEPARATOR, room // 3)
            self.resizeDocks([sites, drift], [wanted, room - wanted], Qt.Orientation.Vertical)

    def _build_status_bar(self) -> None:
        lanes = self.session.lanes
        self._stage, self._bar = (
            label(wrap=False),
            QProgressBar(textVisible=False),
        )
        self._bar.setMaximumWidth(140)
        self.cancel = button("Cancel", "Stop the work in progress (Esc)", lanes.cancel)
        for part in (self._stage, self._bar, self.cancel):
            self.statusBar().addPermanentWidget(part)
        self.statusBar().setMinimumHeight(self.cancel.sizeHint().height() + 5)
        self.map.pointed.connect(self.statusBar().showMessage)
        lanes.changed.connect(self._show_progress)
        self.map.editor.toggled.connect(self._show_progress)
        self._show_progress()

    def _show_progress(self) -> None:
        stage, share = self.session.lanes.report or ("", 0.0)
        self._stage.setText(stage + "…")
        self._bar.setUpdatesEnabled(False)  # Or a new value would paint the whole window at once.
        self._bar.setValue(round(100 * share))
        self._bar.setUpdatesEnabled(True)
        for part in (self._stage, self._bar, self.cancel):
            part.setVisible(bool(stage))
        self.cancel.setShortcut("" if self.map.editor.active else "Esc")

    def _opened(self) -> None:
        if not self.started:
            self.screens.setCurrentWidget(self._workspace)
            # Only now, since a dock that is hidden behind the first screen forgets its size.
            if not self.preferences.restore_docks(self):
                self.reset_layout()
        session = self.session
        if session.project.inputs:
            self.docks["plan"].hide()
        self.pages.setCurrentIndex(0)
        if not session.project.inputs:
            self.plan_sites()

    def _remedies(self, caution: Caution) -> list[Remedy]:
        """What the operator can do about a caution, in one step."""
        session = self.session
        if caution.code in ("no-wind", "wind-expired"):
            return [("Give the wind…", self.edit_wind)]
        if caution.code in ("leaves-coverage", "model-unused", "model-expired"):
            return [("Load model currents…", lambda: self.drift_panel.edit_model())]
        if caution.code == "stale-data" and not session.live:
            return [("Replay as of the newest data", lambda: session.look_back(session.present))]
        if caution.site:
            show = f"Show site {caution.site}", partial(self._show_site, caution.site)
            return [*self.sites.remedies(caution), show]
        return list(self.sites.remedies(caution))

    def _compare(self) -> None:
        self.drift_panel.incident.outline.setChecked(True)
        self.show_map()
        self.map.framing.show_drift()

    def _show_site(self, name: str) -> None:
        self.sites.select(name)
        self.pages.setCurrentWidget(self.site_page)

    def _map_clicked(self, lon: float, lat: float) -> None:
        if self.planning.active:
            self.planning.add(lat, lon)
        else:
            self.docks["drift"].show()
            self.drift_panel.release_at(lat, lon)
