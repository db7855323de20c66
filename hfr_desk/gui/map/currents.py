"""One slice of currents on the map: its colours, its arrows and its legend."""

import numpy as np
import shapely

from hfr_desk.core.field import CurrentField, Seen, largest_variance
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
_HATCHES = {
    Seen.ONE_DIRECTION: (fields.ONE_DIRECTION, "One radar direction"),
    Seen.NOT_AT_ALL: (fields.UNSEEN_KEY, "No radar: inferred"),
}


class CurrentLayers:
    def __init__(self, view: MapView) -> None:
        self.colours = view.add(fields.Colours(), 1)
        self.arrows = view.add(fields.Arrows(self.colours), 2)
        self.top_speed = 0.0

    def clear(self) -> None:
        self.colours.clear()
        self.arrows.show_field(None)

    def show(
        self, field: CurrentField, arrows: bool, uncertainty: bool, largest_gdop: float
    ) -> tuple[Scale, list[Entry]]:
        speed = np.linalg.norm(field.velocity[0], axis=-1)
        known = field.grid.covered & np.isfinite(speed)
        fast = max(float(np.quantile(speed[known], 0.98)), 0.05) if known.any() else 0.5
        # The scale holds still through playback unless it has become plainly wrong.
        if not 0.3 * self.top_speed < fast < 1.15 * self.top_speed:
            self.top_speed = round_up(1.1 * fast)
        if uncertainty and field.index is not None:
            scale, values = Scale("Uncertainty index", theme.colours().doubt, 1), field.index[0]
        elif uncertainty and field.gdop is not None:
            scale, values = Scale("GDOP", theme.colours().doubt, largest_gdop), field.gdop[0]
        else:
            scale = Scale("Speed, cm/s", theme.colours().speed, round(100 * self.top_speed))
            values = 100 * speed
        self.colours.show_values(field.grid.lon, field.grid.lat, values, scale)
        self.arrows.wanted = arrows
        self.arrows.show_field(field, self.top_speed)
        return scale, [entry for seen, entry in _HATCHES.items() if seen in field.seen[0][known]]


def current_in_words(frame: Frame | None, lon: float, lat: float) -> str:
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
    speed, error = 100 * np.hypot(u, v), 100 * np.sqrt(largest_variance(covariance))
    toward = round(float(np.degrees(np.arctan2(u, v)))) % 360
    return f"{speed:.0f} ± {error:.0f} cm/s toward {toward:03}°, {_VIEWS[Seen(round(seen))]}"
