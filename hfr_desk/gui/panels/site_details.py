"""One site in detail: its availability, trends, coverage and corrections."""

from collections.abc import Iterator

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import Coastline, bounds_around
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.times import DAY, HOUR, MINUTE, tick
from hfr_desk.deployment.status import compare_sites, site_coverage
from hfr_desk.gui import theme
from hfr_desk.gui.map.legend import Scale
from hfr_desk.gui.map.radials import Markers
from hfr_desk.gui.map.view import MapView
from hfr_desk.gui.panels.site_remedies import SiteRemedies
from hfr_desk.gui.session import Session
from hfr_desk.gui.sites import Sites
from hfr_desk.gui.widgets import button, check_box, hinted, label, plot, plots, row
from hfr_desk.quality.health import TRENDS, SiteHealth

_SHOWN = 7 * DAY
_MARKS = ("o", "● "), ("t1", "▲ ")
_PLOTS = (
    ("count",),
    ("range",),
    ("signal_to_noise",),
    ("noise_floor",),
    ("forward_power", "reflected_power"),
    ("amplifier_temperature", "receiver_temperature"),
)


class _UtcAxis(pg.AxisItem):
    def tickSpacing(self, low: float, high: float, pixels: float) -> list[tuple[float, float]]:
        wanted = (high - low) * 70 / max(pixels, 1)
        return [(next((h * HOUR for h in (1, 3, 6, 12, 24, 48) if h * HOUR > wanted), 4 * DAY), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [tick(time) for time in values]


class SitePage(QWidget):
    def __init__(self, session: Session, sites: Sites) -> None:
        super().__init__()
        self._session, self._sites, self._lane = session, sites, session.lanes.add()
        self._comparing = session.lanes.add()
        self._drawn: object = None
        self.site = hinted(QComboBox(minimumContentsLength=6), "The site to show")
        self.used = check_box("Use this site", "Untick to leave it out of maps and forecasts")
        self.turn = _spin(180, "°", "Turn the site's vectors clockwise by so many degrees")
        self.shift = _spin(1440, " min", "Add so many minutes to the site's time stamps")
        self.reverse = check_box("Reverse sign", "The site gives speeds away from it as toward it")
        self.apply = button("Apply", "Use this bearing, time shift and sign", self._apply)
        self.remedies = SiteRemedies(sites)
        self.state, self.noise = label(), label()
        self.plots = plots()
        self._steps: Iterator[bool] = iter(())
        self._stepper = QTimer(self, interval=1)
        self._stepper.timeout.connect(self._step)
        self._strip = self._timed("Files: ■ usable, × not. All times are UTC", 0, 0, 2)
        self._strip.hideAxis("left")
        self._strip.setMaximumHeight(78)
        self.trends = {
            names: self._timed("", 1 + n // 2, n % 2, 1) for n, names in enumerate(_PLOTS)
        }
        for item in self.trends.values():
            item.setLimits(minYRange=2)  # Or a steady value's rounding would fill the plot.
        self.coverage = MapView()
        self.cells = self.coverage.add(pg.ScatterPlotItem(pen=None, size=6), 15)
        self._marker = self.coverage.add(Markers(), 30)
        body = QHBoxLayout()
        body.addWidget(self.plots, 3)
        body.addWidget(self.coverage, 2)
        layout = QVBoxLayout(self)
        bearing, clock = label("Bearing", wrap=False), label("Time shift", wrap=False)
        corrections = bearing, self.turn, clock, self.shift, self.reverse, self.apply
        layout.addLayout(row(self.site, self.used, None, *corrections))
        words = row(self.state, self.remedies)
        words.setStretch(0, 1)
        layout.addLayout(words)
        layout.addLayout(body, 1)
        layout.addWidget(self.noise)
        self.site.textActivated.connect(sites.select)
        self.used.clicked.connect(lambda used: sites.use(self.site.currentText(), used))
        sites.changed.connect(self._refresh)
        theme.changed.connect(self._restyle)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _restyle(self) -> None:
        if isinstance(self._drawn, tuple):
            self._drawn = self._drawn[0], None
            self._refresh()

    def _timed(self, title: str, line: int, column: int, span: int) -> pg.PlotItem:
        item = plot(title, axisItems={"bottom": _UtcAxis("bottom")})
        item.setMouseEnabled(x=False, y=False)
        item.hideButtons()
        self.plots.addItem(item, line, column, colspan=span)
        return item

    def _apply(self) -> None:
        corrections, name = self._session.settings.corrections, self.site.currentText()
        bearings = dict(corrections.bearings) | {name: self.turn.value()}
        shifts = dict(corrections.time_shifts) | {name: self.shift.value() * MINUTE}
        flipped = {*corrections.reversed_sites} - {name}
        self._session.correct(
            reversed_sites=tuple(sorted(flipped | {name} if self.reverse.isChecked() else flipped)),
            bearings=tuple(each for each in bearings.items() if each[1]),
            time_shifts=tuple(each for each in shifts.items() if each[1]),
        )

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        health = self._sites.chosen
        for part in (self.site, self.used, self.turn, self.shift, self.reverse, self.apply):
            part.setEnabled(health is not None)
        for view in (self.plots, self.coverage, self.noise):
            view.setVisible(health is not None)
        self.remedies.offer(health.site.name if health else "")
        if health is None:
            self.state.setText("Open a folder of radials to see its sites here.")
            return
        site, snapshot = health.site, self._session.snapshot
        # Totals come from no one place, and the position in their files is only a grid's origin.
        radar = any(
            c.file.site.name == site.name and c.file.kind != "total" for c in snapshot.checked
        )
        told = [
            f"{health.state.value}. {health.reason}",
            *health.remarks,
            *[f"At {snapshot.settings.display.position(site.lat, site.lon)}."] * radar,
        ]
        self.state.setText(" ".join(told))
        self._sites.selected = site.name  # Or the page would follow whichever site is worst.
        if self._drawn == (site.name, snapshot):
            return
        moved = not isinstance(self._drawn, tuple) or self._drawn[0] != site.name
        self._drawn, corrections = (site.name, snapshot), self._session.settings.corrections
        with QSignalBlocker(self.site):
            self.site.clear()
            self.site.addItems(sorted(each.site.name for each in self._sites.states))
            self.site.setCurrentText(site.name)
        self.used.setChecked(site.name not in corrections.excluded_sites)
        self.turn.setValue(dict(corrections.bearings).get(site.name, 0.0))
        self.shift.setValue(dict(corrections.time_shifts).get(site.name, 0.0) / MINUTE)
        self.reverse.setChecked(site.name in corrections.reversed_sites)
        self._steps = self._draw_trends(health)
        self._stepper.start()
        self.coverage.set_display(snapshot.settings.display)
        self._marker.show_places([(site.lon, site.lat, site.name, theme.colours().ink)] * radar)
        self._lane.submit(
            lambda _: site_coverage(snapshot, site.name),
            lambda result: self._draw_coverage(result[0], result[1], moved),
            self.state.setText,
        )
        self._comparing.submit(
            lambda progress: " ".join(compare_sites(snapshot, progress).noise_of(site.name)),
            self.noise.setText,
            self.noise.setText,
        )

    def _step(self) -> None:
        if not next(self._steps, False):
            self._stepper.stop()

    def _draw_trends(self, health: SiteHealth) -> Iterator[bool]:
        """One plot at each step, since drawing them all at once would stall the window."""
        recent = health.times > health.times[-1] - _SHOWN
        times, usable = health.times[recent], health.usable[recent]
        span = times[0] - health.cadence, times[-1] + max(health.age, 0) + health.cadence
        self._strip.clear()
        self._strip.addItem(
            pg.BarGraphItem(
                x=times[usable],
                width=health.cadence,
                y0=0,
                height=1,
                brush=theme.faded(theme.colours().good, 170),
                pen=pg.mkPen(None),
            )
            if usable.any()
            else pg.PlotDataItem()
        )
        bad = times[~usable]
        self._strip.plot(
            bad,
            0 * bad + 0.5,
            pen=None,
            symbol="x",
            symbolBrush=theme.colours().alarm,
            symbolPen=None,
        )
        self._strip.setRange(xRange=span, yRange=(0, 1), padding=0)
        joined = np.append(np.diff(times) < 1.5 * health.cadence, False)
        for names, item in self.trends.items():
            yield True
            item.clear()
            titles = []
            for name, colour, (symbol, mark) in zip(
                names, theme.colours().series, _MARKS, strict=False
            ):
                words = TRENDS[name][0] if len(names) == 1 else TRENDS[name][0].split()[0]
                titles.append(
                    f"<span style='color:{colour}'>{mark * (len(names) > 1)}{words}</span>"
                )
                if name in health.trends:
                    values = health.trends[name][recent]
                    known = np.isfinite(values)
                    item.plot(
                        times[known],
                        values[known],
                        pen=pg.mkPen(colour),
                        connect=joined[known],
                        symbol=symbol,
                        symbolSize=4,
                        symbolPen=None,
                        symbolBrush=colour,
                    )
            unit = TRENDS[names[0]][1]
            absent = "" if item.listDataItems() else ": not in the files"
            item.setTitle(" / ".join(titles) + (absent or (unit and f", {unit}")), size="9pt")
            item.setXRange(*span, padding=0)

    def _draw_coverage(self, cells: Floats, coastline: Coastline, reframe: bool) -> None:
        scale = Scale("Availability over 48 h, %", theme.colours().speed, 100)
        lon, lat, share = cells.T
        lon = wrap(lon, (coastline.bounds[0] + coastline.bounds[2]) / 2)
        brushes = [
            pg.mkBrush(colour) for colour in scale.colours.getLookupTable(nPts=11, mode="qcolor")
        ]
        self.cells.setData(lon, lat, brush=[brushes[round(10 * each)] for each in share])
        self.coverage.land.set_coastline(coastline)
        self.coverage.key.describe(scale)
        if reframe:
            self.coverage.frame(bounds_around(lon, lat, 3e3) if len(lon) else coastline.bounds)


def _spin(limit: float, unit: str, hint: str) -> QDoubleSpinBox:
    return hinted(QDoubleSpinBox(minimum=-limit, maximum=limit, decimals=1, suffix=unit), hint)
