"""One slice of currents on the map: its colours, its arrows and its legend."""

import numpy as np
import pyqtgraph as pg
import shapely
from PySide6.QtGui import QBrush

from hfr_desk.core.display import Display
from hfr_desk.core.field import CurrentField, Seen, largest_variance
from hfr_desk.core.scalar_map import ScalarMap
from hfr_desk.gui import theme
from hfr_desk.gui.currents import Frame
from hfr_desk.gui.map import fields
from hfr_desk.gui.map.legend import Entry, Scale, round_up
from hfr_desk.gui.map.view import MapView

_VIEWS = {
    Seen.WELL: "seen well",
    Seen.ONE_DIRECTION: "seen from one direction only",
    Seen.NOT_AT_ALL: "not seen by any radar",
}


class CurrentLayers:
    def __init__(self, view: MapView) -> None:
        self.colours = view.add(fields.Colours(), 1)
        self.arrows = view.add(fields.Arrows(self.colours), 2)
        self.top_speed = 0.0
        self._view = view
        self._shown: tuple[object, tuple[Scale, list[Entry]]] | None = None

    def clear(self) -> None:
        self._shown = None
        self.colours.clear()
        self.arrows.show_field(None)

    def show(
        self,
        field: CurrentField,
        arrows: bool,
        uncertainty: bool,
        largest_gdop: float,
        scalar: ScalarMap | None = None,
    ) -> tuple[Scale, list[Entry]]:
        """A `scalar` takes the place of the speed's colours. Returns the legend."""
        asked = (
            field,
            arrows,
            uncertainty,
            largest_gdop,
            scalar,
            theme.colours(),
            self._view.display,
        )
        if self._shown is None or self._shown[0] != asked:
            self._shown = asked, self._show(field, arrows, uncertainty, largest_gdop, scalar)
        scale, entries = self._shown[1]
        return scale, list(entries)

    def _show(
        self,
        field: CurrentField,
        arrows: bool,
        uncertainty: bool,
        largest_gdop: float,
        scalar: ScalarMap | None,
    ) -> tuple[Scale, list[Entry]]:
        colours, (unit, size) = theme.colours(), self._view.display.current_unit
        speed = np.linalg.norm(field.velocity[0], axis=-1)
        known = field.grid.covered & np.isfinite(speed)
        fast = max(float(np.quantile(speed[known], 0.98)), 0.05) if known.any() else 0.5
        # The scale holds still through playback unless it has become plainly wrong.
        if not 0.3 * self.top_speed < fast < 1.15 * self.top_speed:
            self.top_speed = round_up(1.1 * fast)
        grid, sure, entries = field.grid, None, fields.hatch_key(field, colours)
        if scalar:
            grid, values, sure = scalar.grid, scalar.values, scalar.distinct
            title = f"{scalar.title}, {scalar.unit}"
            ramp = colours.signed if scalar.signed else colours.doubt
            ends = scalar.quantity.ends if scalar.signed else ("", "")
            if ends[0] == "gathers":  # So that red is where material gathers, on every layer.
                ramp = pg.ColorMap(None, ramp.getColors()[::-1])
            scale = Scale(title, ramp, scalar.limits[1], scalar.limits[0], ends)
            if scalar.error is not None:
                faint = theme.faded(ramp.map(1.0, "qcolor").name(), 80)
                entries.append((QBrush(faint), "Faded: less than its error"))
        elif uncertainty and field.index is not None:
            scale, values = Scale("Uncertainty index", colours.doubt, 1), field.index[0]
        elif uncertainty and field.gdop is not None:
            scale, values = Scale("GDOP", colours.doubt, largest_gdop), field.gdop[0]
        else:
            scale = Scale(f"Speed, {unit}", colours.speed, round_up(self.top_speed / size))
            values = speed / size
        self.colours.show_values(grid.lon, grid.lat, values, scale, sure)
        self.arrows.wanted = arrows
        self.arrows.show_field(field, self.top_speed)
        return scale, entries


def current_in_words(
    frame: Frame | None, lon: float, lat: float, display: Display | None = None
) -> str:
    """The current at a place, its error and how well it is seen; nothing where there is none."""
    if frame is None or not frame.area.domain.water.intersects(shapely.Point(lon, lat)):
        return ""
    field = frame.field
    (u, v), covariance, (seen,) = (
        field.grid.interpolate(values[0], np.array([lon]), np.array([lat]))[0]
        for values in (field.velocity, field.covariance, field.seen)
    )
    if not np.isfinite(u):
        return ""
    speed, error = (
        (display or Display()).current(float(each))
        for each in (np.hypot(u, v), np.sqrt(largest_variance(covariance)))
    )
    toward = round(float(np.degrees(np.arctan2(u, v)))) % 360
    return f"{speed.split()[0]} ± {error} toward {toward:03}°, {_VIEWS[Seen(round(seen))]}"


def scalar_in_words(scalar: ScalarMap | None, lon: float, lat: float) -> str:
    if scalar is None:
        return ""
    layers = [scalar.values] if scalar.error is None else [scalar.values, scalar.error]
    here = scalar.grid.interpolate(np.stack(layers, axis=-1), np.array([lon]), np.array([lat]))[0]
    numbers = " ± ".join(f"{each:.{int(scalar.limits[1] < 20)}f}" for each in here)
    return f"{scalar.title}: {numbers} {scalar.unit}" if np.isfinite(here).all() else ""
