"""When the map's view moves by itself, and to where. It stays once the operator has moved it."""

from collections.abc import Sequence

import numpy as np
import shapely
from PySide6.QtCore import QObject

from hfr_desk.core.coastline import Bounds
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR
from hfr_desk.core.tracks import Drift
from hfr_desk.gui.incident import Incident
from hfr_desk.gui.map.view import MapView

_MARGIN = 0.02
"""Degrees around what is zoomed to."""


class Framing(QObject):
    def __init__(self, view: MapView, incident: Incident) -> None:
        super().__init__(view)
        self._view, self._incident, self._releases = view, incident, incident.releases
        self.water: shapely.Geometry | None = None
        """The covered water, once there is a map."""
        self._on_drift: tuple[Bounds | None, Drift | None] = None, None
        """The view that was last fitted to a drift, and that drift."""
        self._releases.changed.connect(self._keep_drift_in_view)
        self._releases.added.connect(self._added)

    @property
    def bounds(self) -> Bounds | None:
        """What is in view, once there is a map."""
        return None if self.water is None else self._view.bounds

    def use_water(self, water: shapely.Geometry, saved: Bounds | None) -> None:
        """The view moves only for the first map, or for one on another coast."""
        before, self.water = self.water, water
        if before is None and saved and shapely.box(*saved).intersects(water.envelope):
            self._view.frame(saved, padding=0)
        elif before is None or not before.envelope.intersects(water.envelope):
            self.show_all()

    def show_all(self) -> None:
        if self.water is not None:
            self._view.subject = self.water.convex_hull
            self._view.frame(self.water.bounds)

    def show_point(self, lon: float, lat: float) -> None:
        self._view.frame((lon - _MARGIN, lat - _MARGIN, lon + _MARGIN, lat + _MARGIN))

    def show_drift(self) -> None:
        """With room around it, so that the coast and the next click's water stay in view."""
        if drift := self._releases.chosen_drift:
            extent = _extent([drift, *self._incident.outlined], self._releases.valid_at)
            self._view.subject = extent
            self._view.frame(extent.buffer(_MARGIN).bounds, padding=0.1)
            self._on_drift = self._view.framed, drift

    def _added(self, release: Release) -> None:
        """The view moves for a first forecast, and for one that starts out of sight."""
        west, south, east, north = self._view.bounds
        seen = west < wrap(release.lon, (west + east) / 2) < east and south < release.lat < north
        if len(self._releases.shown) == 1 or not seen:
            self.show_drift()

    def _keep_drift_in_view(self) -> None:
        (framed, before), drift = self._on_drift, self._releases.chosen_drift
        if framed and framed == self._view.framed and drift and drift is not before:
            self._on_drift = framed, drift
            if not shapely.box(*self._view.bounds).contains(
                _extent([drift], self._releases.valid_at)
            ):
                self.show_drift()


def _extent(drifts: Sequence[Drift], time: float | None) -> shapely.Polygon:
    """Of the best tracks and the search areas until just after a time, or else to their ends."""
    shapes = []
    for drift in drifts:
        track, sense = drift.best_track, drift.best_track.sense
        last = np.inf if time is None else sense * time + HOUR
        points = np.hstack([track.lon, track.lat])[sense * track.times <= last]
        shapes += [
            *shapely.points(points),
            *(a.shape for a in drift.areas if sense * a.time <= last),
        ]
    return shapely.box(*shapely.total_bounds(shapes))
