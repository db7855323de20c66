"""The wind on the map: in words beside an arrow, and for a grid as arrows everywhere."""

import math

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from hfr_desk.core.arrays import Floats
from hfr_desk.core.display import Display
from hfr_desk.core.wind import Wind, blowing_from
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer, draw_arrows, pen
from hfr_desk.gui.map.legend import Entry, Sample
from hfr_desk.gui.map.words import CALM

_SPACING = 110
_PIXELS_PER_SPEED = 4.0
_LONGEST = 90.0


class Winds(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.wind: Wind | None = None
        self.time = 0.0

    def show_wind(self, wind: Wind | None, time: float) -> None:
        self.wind, self.time = wind, time
        self.update()

    def draw(self, canvas: Canvas) -> None:
        if self.wind:
            draw_wind(canvas, self.wind, self.time)

    def key(self) -> list[Entry]:
        return wind_key(self.wind, theme.colours())

    def describe(self, lon: float, lat: float) -> str:
        """Only a grid differs from place to place."""
        gridded = self.wind and self.wind.gridded
        here = wind_at(self.wind, self.time, lon, lat) if self.wind and gridded else None
        if self.wind is None or here is None:
            return ""
        return f"wind {wind_in_words(self.wind, here, self.display)}"


def wind_in_words(wind: Wind, velocity: Floats, display: Display) -> str:
    """In the unit in which the wind was typed."""
    if (speed := math.hypot(*velocity)) < CALM:
        return "calm"
    return (
        f"{wind.speed_text(speed, display)} from {round(float(blowing_from(velocity))) % 360:03}°"
    )


def wind_at(wind: Wind, time: float, lon: float, lat: float) -> Floats | None:
    """None when or where it is not known."""
    place = np.array([lon]), np.array([lat])
    known = wind.known(np.array([time]))[0] and wind.covers(*place)[0]
    return wind.at(time, *place)[0] if known else None


def wind_key(wind: Wind | None, colours: theme.Palette) -> list[Entry]:
    return [(Sample(pen(colours.wind, 2.4)), "Wind, as it blows")] if wind and wind.gridded else []


def draw_wind(canvas: Canvas, wind: Wind, time: float, when: str = "") -> None:
    """`when` names the time, where the picture is not plainly of that one."""
    middle, known = canvas.shown.center(), wind.known(np.array([time]))[0]
    if known and wind.gridded:
        _draw_grid(canvas, wind, time)
    velocity = wind_at(wind, time, middle.x(), middle.y())
    if velocity is not None:
        where = " at mid-map" if wind.gridded else ""
        text = f"Wind{where} {wind_in_words(wind, velocity, canvas.display)}"
    else:
        text = "The wind does not cover this " + ("place" if known else "time")
    _draw_badge(canvas, f"{text}, {when}" if when else text, velocity)


def draw_vane(painter: QPainter, box: QRectF, velocity: Floats, colour: str) -> None:
    """An arrow that fills a square and flies with the wind; a ring for a calm."""
    speed, line = math.hypot(*velocity), pen(colour, 1 + box.height() / 20)
    if speed < CALM:
        painter.setPen(line)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(box.center(), box.height() / 5, box.height() / 5)
    else:
        middle = np.array([[box.center().x(), box.center().y()]])
        draw_arrows(
            painter, middle, velocity[None] / speed * box.height(), line, box.height() / 2.6
        )


def lattice(canvas: Canvas, spacing: float) -> tuple[Floats, Floats]:
    """Places so many pixels apart. They are fixed to the earth, so arrows move with a pan."""
    shown, transform = canvas.shown, canvas.transform
    lon, lat = (
        step * np.arange(math.floor(low / step), math.ceil(high / step) + 1)
        for low, high, step in (
            (shown.left(), shown.right(), spacing / abs(transform.m11())),
            (shown.top(), shown.bottom(), spacing / abs(transform.m22())),
        )
    )
    lon, lat = (each.ravel() for each in np.meshgrid(lon, lat))
    return lon, lat


def _draw_grid(canvas: Canvas, wind: Wind, time: float) -> None:
    lon, lat = lattice(canvas, _SPACING)
    covered = wind.covers(lon, lat)
    lon, lat = lon[covered], lat[covered]
    arrows = _PIXELS_PER_SPEED * wind.at(time, lon, lat)
    arrows *= _LONGEST / np.maximum(np.hypot(*arrows.T), _LONGEST)[:, None]
    canvas.arrows(canvas.pixels(lon, lat), arrows, pen(canvas.colours.wind, 2.4), head=9)


def _draw_badge(canvas: Canvas, text: str, velocity: Floats | None) -> None:
    """In the lower left corner, above the scale bar."""
    painter, colours = canvas.painter, canvas.colours
    metrics = painter.fontMetrics()
    height = 1.9 * metrics.height()
    indent = 7 if velocity is None else height + 2
    top = canvas.box.bottom() - metrics.height() - 24 - height
    box = QRectF(canvas.box.left() + 7, top, indent + metrics.horizontalAdvance(text) + 8, height)
    background, ink = colours.tones["caution"] if velocity is None else (colours.base, colours.ink)
    painter.fillRect(box, theme.faded(background, 230))
    if velocity is not None:
        vane = QRectF(box.left() + 5, top + 5, height - 10, height - 10)
        draw_vane(painter, vane, velocity, colours.wind)
    painter.setPen(QColor(ink))
    painter.drawText(box.adjusted(indent, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
    canvas.taken.append(box)
