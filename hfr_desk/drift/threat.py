"""Which stretches of shore and which places an ensemble reaches, and when."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.geodesy import course
from hfr_desk.core.releases import Place
from hfr_desk.core.tracks import Arrival, PlaceThreat, ShoreThreat
from hfr_desk.drift.advection import Leg
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.seeding import footprint

FURTHEST_INLAND = 2000.0
_UNKNOWN = Arrival(0.0, known=False)

Weigh = Callable[[Ints, Floats], float | None]
"""Gives the kilograms in some particles, each at its own time; None if that is not known."""


def _reach(place: Place, boundary: Boundary) -> shapely.Geometry:
    """The water in which a particle has arrived. For a place on land, its radius counts from the
    shore, since people mark the building and shorelines are some hundreds of metres out."""
    bare = footprint(replace(place, radius=0.0), boundary)
    own, nearest = shapely.get_coordinates(shapely.shortest_line(bare, boundary.water))
    gap = float(course(*own, *nearest)[2])
    inland = gap <= FURTHEST_INLAND and boundary.coastline.on_land(own[:1], own[1:])[0]
    return footprint(replace(place, radius=place.radius + gap * inland), boundary)


class Lookout:
    """Watches every step, since a particle can pass a place between two recorded hours.

    The best track, which follows the `count` particles of the ensemble, is not heeded.
    """

    def __init__(self, boundary: Boundary, places: Sequence[Place], count: int, sense: int) -> None:
        self._boundary, self._places, self._count, self._sense = boundary, places, count, sense
        self._shapes = np.array([_reach(place, boundary) for place in places], object)
        shapely.prepare(self._shapes)
        self._boxes = shapely.bounds(self._shapes).reshape(-1, 4)
        self._arrived = np.full((len(places), count + 1), np.nan)
        self._landings: list[tuple[Ints, Ints, Floats]] = []

    def __call__(self, leg: Leg) -> None:
        if len(leg.landed):
            self._landings.append((leg.landed, leg.landed_on, leg.landed_at))
        if not self._places:
            return
        low, high = np.minimum(leg.start, leg.end).T.copy(), np.maximum(leg.start, leg.end).T.copy()
        boxes = self._boxes
        within = (boxes[:, :2] <= high.max(axis=1)) & (boxes[:, 2:] >= low.min(axis=1))
        for number in np.flatnonzero(within.all(axis=1)).tolist():
            west, south, east, north = boxes[number]
            near = (low[0] <= east) & (high[0] >= west) & (low[1] <= north) & (high[1] >= south)
            steps = np.flatnonzero(near & np.isnan(self._arrived[number, leg.particles]))
            if len(steps):
                self._enter(number, leg, steps)

    def keep(self, particles: Ints) -> None:
        """Forget all other particles, and number these anew from 0."""
        numbers = np.full(self._count, -1)
        numbers[particles] = np.arange(len(particles))
        particle, segment, time = self._all_landings()
        kept = numbers[particle] >= 0
        self._landings = [(numbers[particle[kept]], segment[kept], time[kept])]
        self._arrived, self._count = self._arrived[:, [*particles, -1]], len(particles)

    @property
    def touched(self) -> Floats:
        """When each particle first met the shore; infinite if it never did."""
        particle, _, time = self._all_landings()
        landed, first = np.unique(particle, return_index=True)
        touched = np.full(self._count, np.inf)
        touched[landed] = time[first]
        return touched

    def landfall(self, weigh: Weigh | None = None) -> Arrival:
        """On any shore."""
        return self._arrival_of_all(self.touched, weigh)

    def shore(self, weigh: Weigh | None = None) -> tuple[ShoreThreat, ...]:
        """The likeliest first. A sliding particle counts once on each stretch that it touches.

        Its oil counts only where it first touches, so that the amounts add up to what is ashore.
        """
        particle, segment, time = self._all_landings()
        stretch = self._boundary.stretches[segment]
        first = np.unique(stretch * self._count + particle, return_index=True)[1]
        stretch, particle, time = stretch[first], particle[first], time[first]
        threats, landing = [], time == self.touched[particle]
        for each in np.unique(stretch).tolist():
            here = stretch == each
            mass = weigh(particle[here & landing], time[here & landing]) if weigh else None
            arrival = replace(self._arrival(particle[here], time[here], None), mass=mass)
            threats.append(ShoreThreat(self._boundary.stretch_line(each), arrival))
        return tuple(sorted(threats, key=lambda threat: -threat.arrival.chance))

    def places(self, weigh: Weigh | None = None) -> tuple[PlaceThreat, ...]:
        covered = shapely.intersects(self._shapes, self._boundary.water).tolist()
        return tuple(
            PlaceThreat(place, self._arrival_of_all(times, weigh) if inside else _UNKNOWN)
            for place, times, inside in zip(
                self._places, self._arrived[:, :-1], covered, strict=True
            )
        )

    def _arrival_of_all(self, times: Floats, weigh: Weigh | None) -> Arrival:
        """From a time for every particle, which is finite for those that arrive."""
        arriving = np.flatnonzero(np.isfinite(times))
        return self._arrival(arriving, times[arriving], weigh)

    def _arrival(self, particles: Ints, times: Floats, weigh: Weigh | None) -> Arrival:
        mass = weigh(particles, times) if weigh else None
        if not len(times):
            return Arrival(0.0, mass=mass)
        earliest = self._sense * float((self._sense * times).min())
        return Arrival(len(times) / self._count, earliest, float(np.median(times)), mass=mass)

    def _enter(self, number: int, leg: Leg, steps: Ints) -> None:
        """An entry is put at the middle of its step, or at its start if that was inside."""
        shape, start = self._shapes[number], leg.start[steps]
        inside = shapely.intersects_xy(shape, *start.T)
        lines = shapely.linestrings(np.stack([start, leg.end[steps]], axis=1))
        entered = inside | shapely.intersects(shape, lines)
        time = np.where(inside, leg.began[steps], (leg.began[steps] + leg.ended[steps]) / 2)
        self._arrived[number, leg.particles[steps[entered]]] = time[entered]

    def _all_landings(self) -> tuple[Ints, Ints, Floats]:
        """In the order of the run."""
        none = np.empty(0, int), np.empty(0, int), np.empty(0)
        particle, segment, time = map(np.concatenate, zip(none, *self._landings, strict=True))
        heeded = particle < self._count
        return particle[heeded], segment[heeded], time[heeded]
