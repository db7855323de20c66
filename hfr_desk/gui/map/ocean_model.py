"""An ocean model's water on the map: dotted, with thin arrows, outside the radars' own."""

import math

import numpy as np
import shapely
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QPainter, QPainterPath

from hfr_desk.core.ocean_model import OceanModel
from hfr_desk.core.times import DAY
from hfr_desk.gui import theme
from hfr_desk.gui.map.fields import ARROW_PIXELS
from hfr_desk.gui.map.layer import Canvas, Layer, outline, pen
from hfr_desk.gui.map.legend import Entry
from hfr_desk.gui.map.wind import lattice

_SPACING = 1.6 * ARROW_PIXELS
_DETAIL = 3e-4
"""Degrees, about 30 m."""


class ModelWater(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.picture: ModelPicture | None = None
        self._time, self._top_speed = 0.0, 1.0
        self._made_from: tuple[object, ...] = (None, None)

    def show_model(
        self,
        model: OceanModel | None,
        radar_water: shapely.Geometry | None,
        time: float,
        top_speed: float,
    ) -> None:
        """`top_speed` is that of the radars' arrows, so that both have one scale."""
        given = model, radar_water
        if any(new is not old for new, old in zip(given, self._made_from, strict=True)):
            self._made_from, self.picture = given, None
            if model and radar_water is not None:
                self.picture = ModelPicture(model, radar_water)
        self._time, self._top_speed = time, top_speed or 1.0
        self.update()

    @property
    def _shown(self) -> "ModelPicture | None":
        return self.picture if self.picture and self.picture.holds_at(self._time) else None

    def draw(self, canvas: Canvas) -> None:
        if picture := self._shown:
            picture.draw(canvas, self._time, self._top_speed)

    def key(self) -> list[Entry]:
        return model_key(theme.colours()) if self._shown else []

    def describe(self, lon: float, lat: float) -> str:
        if not (picture := self._shown) or not picture.water.intersects(shapely.Point(lon, lat)):
            return ""
        u, v = picture.model.at(self._time, np.array([lon]), np.array([lat]))[0]
        if not np.isfinite(u):
            return ""
        toward = round(math.degrees(math.atan2(u, v))) % 360
        return f"{self.display.current(math.hypot(u, v))} toward {toward:03}°, by the ocean model"


def model_key(colours: theme.Palette) -> list[Entry]:
    return [(_dots(colours), "Ocean model, not radar")]


class ModelPicture:
    """The model's water outside the radars'. The land is to be drawn over it."""

    def __init__(self, model: OceanModel, radar_water: shapely.Geometry) -> None:
        self.model, self.water = model, model.water(radar_water.centroid.x).difference(radar_water)
        shapely.prepare(self.water)
        self._path: QPainterPath = outline(self.water.simplify(_DETAIL))

    def holds_at(self, time: float) -> bool:
        return bool(self.model.lapse(np.array([time]))[0] <= DAY)

    def draw(self, canvas: Canvas, time: float, top_speed: float) -> None:
        painter = canvas.painter
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setRenderHint(QPainter.RenderHint.NonCosmeticBrushPatterns)
        canvas.shape(self._path, Qt.PenStyle.NoPen, _dots(canvas.colours))
        painter.restore()
        lon, lat = lattice(canvas, _SPACING)
        velocity = self.model.at(time, lon, lat)
        own = shapely.contains_xy(self.water, lon, lat) & np.isfinite(velocity[:, 0])
        vectors = velocity[own] * 1.2 * ARROW_PIXELS / top_speed
        vectors *= _SPACING / np.maximum(np.hypot(*vectors.T), _SPACING)[:, None]
        canvas.arrows(canvas.pixels(lon[own], lat[own]), vectors, pen(canvas.colours.muted, 1.1))


def _dots(colours: theme.Palette) -> QBrush:
    return QBrush(theme.faded(colours.muted, 120), Qt.BrushStyle.Dense7Pattern)
