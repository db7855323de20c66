"""Candidate sites, and what they would cover."""

from itertools import count

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QListWidget, QSpinBox, QVBoxLayout, QWidget

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import course, wrap
from hfr_desk.core.positions import parse_latitude, parse_longitude
from hfr_desk.deployment.status import (
    GOOD_GDOP,
    Candidate,
    Coverage,
    loaded_radars,
    planned_coverage,
)
from hfr_desk.gui import theme
from hfr_desk.gui.map.fields import Colours
from hfr_desk.gui.map.legend import Legend, Scale
from hfr_desk.gui.map.radials import Markers
from hfr_desk.gui.map.view import MapView
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import Notice, button, label, latitude_box, longitude_box, row

_PROMPT = "Type the position of a first site. Then click the coast on the map to place more."
_FARTHEST = 1000e3


class PlanningPanel(QWidget):
    def __init__(self, session: Session, view: MapView) -> None:
        super().__init__()
        self._session, self._view, self._lane = session, view, session.lanes.add()
        self._planned: tuple[Candidate, ...] | None = None
        self.active = self._framed = False
        self.coverage: Coverage | None = None
        self._seen, self._gdop = view.add(Colours(), 5), view.add(Colours(), 6)
        self._markers = view.add(Markers(), 35)
        self._key = Legend(view)
        self._key.move(70, 8)
        self.lat = latitude_box()
        self.lon = longitude_box()
        self.reach = QSpinBox(minimum=2, maximum=400, value=80, suffix=" km")
        self.reach.setToolTip("The next site's range: about 40 km at 25 MHz, 80 at 13 and 180 at 5")
        self.place = button("Add", "Add a site at the typed position", self._typed)
        self.remove = button("Remove", "Remove the chosen site", self._remove)
        self.refusal, self.words, self.list = Notice(), label(_PROMPT), QListWidget()
        self.list.setToolTip("The planned sites, with their ranges in km")
        self.to_shore = button("Move it to the shore", "Use the nearest shore", self._to_shore)
        self.to_shore.hide()
        layout = QVBoxLayout(self)
        layout.addLayout(row(self.lat, self.lon, self.place))
        layout.addLayout(row(label("Range", wrap=False), self.reach, None, self.remove))
        for part in (self.refusal, self.to_shore, self.words, self.list):
            layout.addWidget(part)
        for box in (self.lat, self.lon):
            box.returnPressed.connect(self._typed)
        session.project_changed.connect(self._refresh)
        session.data_changed.connect(self._refresh)
        theme.changed.connect(self._restyle)

    def set_active(self, active: bool) -> None:
        """While the panel shows, its layers do too, and clicks on the map place sites."""
        self.active, self._planned, self._framed = active, None, False
        self._refresh()

    @property
    def sites(self) -> tuple[Candidate, ...]:
        """The plan. Until it is edited, it is the radars that are loaded."""
        return self._session.project.candidates or loaded_radars(self._session.snapshot)

    def add(self, lat: float, lon: float) -> None:
        sites = self.sites
        if abs(lat) > 85 or (sites and course(sites[0].lon, sites[0].lat, lon, lat)[2] > _FARTHEST):
            self.refusal.say("That is too near the pole, or over 1,000 km from the first site.")
            return
        self.refusal.say("")
        name = next(n for i in count(1) if (n := f"Site {i}") not in {site.name for site in sites})
        site = Candidate(name, round(lat, 5), round(float(wrap(lon)), 5), 1e3 * self.reach.value())
        self._session.change(candidates=(*sites, site))

    def _typed(self) -> None:
        try:
            self.add(parse_latitude(self.lat.text()), parse_longitude(self.lon.text()))
        except HfrError as error:
            self.refusal.say(str(error))

    def _remove(self) -> None:
        sites, chosen = self.sites, self.list.currentRow()
        self._session.change(candidates=tuple(s for n, s in enumerate(sites) if n != chosen))

    def _to_shore(self) -> None:
        if self.coverage and (inland := self.coverage.inland[-1]).on_shore:
            sites = (inland.on_shore if each == inland.site else each for each in self.sites)
            self._session.change(candidates=tuple(sites))

    def _question(self, coverage: Coverage) -> None:
        if coverage.inland:
            inland = coverage.inland[-1]
            far = self._session.settings.display.distance(inland.distance)
            self.refusal.say(
                f"{inland.site.name} is {'' if inland.on_shore else 'over '}{far} inland. "
                "Is its position right? A radar must stand close to the water."
            )
            self.to_shore.setVisible(inland.on_shore is not None)

    def _refresh(self) -> None:
        sites = self.sites if self.active else ()
        if sites == self._planned:
            return
        self._planned, self.coverage = sites, None
        self.refusal.say("")
        self.to_shore.hide()
        position = self._session.settings.display.position
        self.list.clear()
        self.list.addItems(
            [f"{s.name}: {position(s.lat, s.lon)}, {s.reach / 1e3:g} km" for s in sites]
        )
        self.list.setCurrentRow(len(sites) - 1)
        self.remove.setEnabled(bool(sites))
        self._restyle()
        if sites:
            custom = self._session.snapshot.coastline
            self._lane.submit(
                lambda _: planned_coverage(sites, custom),
                lambda got: self._draw(*got),
                self.refusal.say,
            )
        else:
            self._lane.cancel()
            self._seen.clear()
            self._gdop.clear()
            self._key.describe(None)
            self.words.setText(_PROMPT)

    def _draw(self, coverage: Coverage, coastline: Coastline) -> None:
        self.coverage, view = coverage, self._view
        middle = view.box.viewRect().center()
        lon, lat = coverage.lon, coverage.lat
        here = lon[0] < wrap(middle.x(), lon.mean()) < lon[-1] and lat[0] < middle.y() < lat[-1]
        if view.land.coastline is None or not self._session.snapshot.files or not here:
            view.land.set_coastline(coastline)
        if not here or not view.placed or not self._framed or len(self.sites) == 1:
            self._framed = True
            view.frame((lon[0], lat[0], lon[-1], lat[-1]))
        self._restyle()
        self._question(coverage)
        display = self._session.settings.display
        if not coverage.seen_area:
            self.words.setText("These sites would see no water. Place them on the shore.")
            return
        self.words.setText(
            f"These sites would see {display.area(coverage.seen_area)}, and "
            f"{display.area(coverage.good_area)} of it well (GDOP under {GOOD_GDOP:g}). "
            "Click the coast to place another."
        )

    def _restyle(self) -> None:
        colours, sites = theme.colours(), self._planned or ()
        self._markers.show_places([(site.lon, site.lat, site.name, colours.kept) for site in sites])
        if coverage := self.coverage:
            lon, lat, grey = coverage.lon, coverage.lat, colours.uncharted
            gdop = Scale("GDOP (lower is better)", colours.doubt, 5, 1)
            one_site = Scale("", pg.ColorMap(None, [grey, grey]), 1)
            self._seen.show_values(lon, lat, np.where(coverage.sites > 0, 1.0, np.nan), one_site)
            self._gdop.show_values(lon, lat, coverage.gdop, gdop)
            self._key.describe(gdop, [(QBrush(QColor(grey)), "One site only")])
