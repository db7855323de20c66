"""The choice between the whole area and a point, which is clicked or typed."""

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QRadioButton, QVBoxLayout, QWidget

from hfr_desk.core.coastline import Bounds, Coastline, bounds_around
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.positions import parse_latitude, parse_longitude
from hfr_desk.core.progress import Progress
from hfr_desk.core.radials import Vectors, by_site, pool
from hfr_desk.formats.geometry import shore
from hfr_desk.gui import theme
from hfr_desk.gui.analysis.chart import Spot
from hfr_desk.gui.map.layer import Canvas, Layer
from hfr_desk.gui.map.view import MapView
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import hinted, label, latitude_box, longitude_box, row

_RECENT_FILES = 24


class Where(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._lane = session, session.lanes.add()
        self.area = hinted(QRadioButton("Whole area"), "Analyse without choosing a point")
        self.point = hinted(QRadioButton("One point"), "Analyse the point clicked or typed below")
        self.latitude, self.longitude = latitude_box(), longitude_box()
        self.map = hinted(_SmallMap(), "Click a point. The dots are where each radar measures")
        self.map.setFixedHeight(150)
        self._coverage, self._spot = self.map.add(_Coverage(), 20), self.map.add(Spot(), 30)
        self._bounds: Bounds | None = None
        self._anywhere: str | None = self.area.text()
        self._source = label("Click the source on the water:")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(row(self.area, self.point, self._source))
        layout.addWidget(self.map)
        layout.addLayout(row(self.latitude, self.longitude))
        self.area.setChecked(True)
        self.map.clicked.connect(self._clicked)
        for box in (self.latitude, self.longitude):
            box.textEdited.connect(self._typed)
        self.point.toggled.connect(self._mark)
        session.opened.connect(self._forget)
        session.data_changed.connect(self._survey)

    def offer(self, anywhere: str | None) -> None:
        """Name the choice beside a point. With None there is no choice: a point is needed."""
        self._anywhere = anywhere
        self.area.setText(anywhere or "")
        for each in (self.area, self.point):
            each.setVisible(anywhere is not None)
        self._source.setVisible(anywhere is None)
        self._mark()

    @property
    def place(self) -> tuple[float, float] | None:
        """Latitude and longitude, or None for the whole area."""
        if self._anywhere and self.area.isChecked():
            return None
        if not (self.latitude.text().strip() or self.longitude.text().strip()):
            raise HfrError("Click a point on the small map, or type its position.")
        return parse_latitude(self.latitude.text()), parse_longitude(self.longitude.text())

    def showEvent(self, event: QShowEvent) -> None:
        self._survey()

    def _clicked(self, lon: float, lat: float) -> None:
        self.latitude.setText(f"{lat:.4f}")
        self.longitude.setText(f"{wrap(lon):.4f}")
        self._typed()

    def _typed(self) -> None:
        self.point.setChecked(True)
        self._mark()

    def _mark(self) -> None:
        try:
            self._spot.place = self.place
        except HfrError:  # Half typed. Running it will say what is wrong.
            self._spot.place = None
        self._spot.update()

    def _forget(self) -> None:
        self.area.setChecked(True)
        self.latitude.clear()
        self.longitude.clear()
        self._coverage.vectors, self._bounds = pool([]), None
        self.map.land.set_coastline(None)
        self.map.set_placed(False)

    def _survey(self) -> None:
        snapshot = self._session.snapshot

        def work(progress: Progress) -> tuple[Vectors, Bounds, Coastline]:
            sites = by_site(snapshot.files).values()
            vectors = pool([max(own[-_RECENT_FILES:], key=len) for own in sites])
            bounds = bounds_around(wrap(vectors.lon, vectors.lon[0]), vectors.lat, 0.0)
            custom = snapshot.coastline
            return vectors, bounds, shore.surroundings(bounds, custom)

        if self.isVisible() and snapshot.files:
            self._lane.submit(work, self._show, lambda _: None)

    def _show(self, found: tuple[Vectors, Bounds, Coastline]) -> None:
        self._coverage.vectors, bounds, coastline = found
        self.map.land.set_coastline(coastline)
        if self._bounds is None:
            self._bounds = bounds
            self.map.frame(bounds)
        self._coverage.update()


class _SmallMap(MapView):
    def set_placed(self, placed: bool) -> None:
        """There is no room for degrees or a scale."""
        super().set_placed(False)
        self.placed = placed


class _Coverage(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.vectors = pool([])

    def draw(self, canvas: Canvas) -> None:
        centre, series = canvas.shown.center().x(), canvas.colours.series
        for site in np.unique(self.vectors.site // 2).tolist():
            own = self.vectors[self.vectors.site // 2 == site]
            lon = wrap(own.lon, centre)
            shown = canvas.thinned(lon, own.lat, 3)
            colour = theme.faded(series[site % len(series)], 130)
            canvas.dots(canvas.pixels(lon[shown], own.lat[shown]), colour, 2)
