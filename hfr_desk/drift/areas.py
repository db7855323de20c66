"""Search areas: the smallest regions that hold a given share of an ensemble."""

import contourpy
import numpy as np
import shapely

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.geodesy import area, metres_per_degree, polygons
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.tracks import SearchArea, Status, Tracks

PROBABILITIES = (0.5, 0.9)
_LEAST_SPREAD = 3e-4
"""Degrees, about 30 m: a cloud that has all stopped at one place still has an area."""
_LEAST_HOLE = 0.05
"""A hole that is a smaller share of its area than this is the ensemble's chance, and is filled."""


class Clouds:
    """Kernel densities of many clouds of points at once, each in its own whitened frame."""

    def __init__(self, points: Floats, cells: int = 64) -> None:
        """`points` is (cloud, member, 2) in longitude and latitude."""
        count = points.shape[1]
        self._centre = points.mean(axis=1, keepdims=True)
        offsets = points - self._centre
        covariance = offsets.mT @ offsets / count + _LEAST_SPREAD**2 * np.eye(2)
        self._shape = np.linalg.cholesky(covariance).mT
        self._whitening = np.linalg.inv(self._shape)
        self._members = offsets @ self._whitening
        width = count ** (-1 / 6)  # Scott's rule.
        self._axis = np.linspace(-5.0, 5.0, cells)
        gaps = (self._members[..., None] - self._axis).astype(np.float32) / np.float32(width)
        kernels = np.exp(-np.minimum(gaps * gaps / 2, 30.0))
        self._density = kernels[:, :, 0].mT @ kernels[:, :, 1]
        # Without its own kernel, a member meets the density as a new point would.
        self._at_members = np.maximum(self._sample(self._members) - 1.0, 0.05)

    def holds(self, points: Floats, probability: float) -> Bools:
        """Whether each cloud's area holds that cloud's point, from (cloud, 2)."""
        return self._sample(self._whiten(points))[:, 0] >= self._level(probability)

    def reach(self, points: Floats, probability: float) -> Floats:
        """How many times wider each area, taken as an ellipse, must be to reach its point."""
        radius = np.quantile(np.linalg.norm(self._members, axis=2), probability, axis=1)
        # A small cloud's ellipse is fitted to its own members, so a new point seems further out.
        count = self._members.shape[1]
        distance = np.linalg.norm(self._whiten(points)[:, 0], axis=1) * np.sqrt(
            (count - 4) / (count + 1)
        )
        return distance / np.maximum(radius, 1.0)

    def sizes(self, probability: float) -> Floats:
        """Each area in square metres, land included."""
        cells = (self._density >= self._level(probability)[:, None, None]).sum(axis=(1, 2))
        east, north = metres_per_degree(self._centre[:, 0, 1])
        return cells * np.diff(self._axis[:2]) ** 2 * np.linalg.det(self._shape) * east * north

    def outlines(self, cloud: int = 0) -> list[shapely.MultiPolygon]:
        """One cloud's area for each of `PROBABILITIES`."""
        density, shapes = self._density[cloud].T, []
        contours = contourpy.contour_generator(self._axis, self._axis, density)
        for level in self._level(np.array(PROBABILITIES))[:, cloud]:
            parts = []
            level = min(level, 0.9 * density.max())
            for points, offsets in zip(*contours.filled(level, np.inf), strict=True):
                placed = points @ self._shape[cloud] + self._centre[cloud]
                shell, *holes = np.split(placed, offsets[1:-1])
                least = _LEAST_HOLE * shapely.Polygon(shell).area if holes else 0.0
                holes = [each for each in holes if shapely.Polygon(each).area > least]
                parts.extend(polygons(shapely.make_valid(shapely.Polygon(shell, holes))))
            shapes.append(shapely.MultiPolygon(parts))
        return shapes

    def _level(self, probability: float | Floats) -> Floats:
        return np.quantile(self._at_members, 1 - probability, axis=1)

    def _whiten(self, points: Floats) -> Floats:
        return (points[:, None] - self._centre) @ self._whitening

    def _sample(self, whitened: Floats) -> Floats:
        last = len(self._axis) - 1
        place = np.clip((whitened - self._axis[0]) / (self._axis[1] - self._axis[0]), 0, last)
        corner = np.minimum(place.astype(np.intp), last - 1)
        (i, j), (a, b) = np.moveaxis(corner, -1, 0), np.moveaxis(place - corner, -1, 0)
        cloud, density = np.arange(len(place))[:, None], self._density
        low = density[cloud, i, j] * (1 - a) + density[cloud, i + 1, j] * a
        high = density[cloud, i, j + 1] * (1 - a) + density[cloud, i + 1, j + 1] * a
        return low * (1 - b) + high * b


def cloud_at(particles: Tracks, time: float) -> Clouds:
    """Of the particles that have been released by then."""
    released = particles.status(time) != Status.NOT_RELEASED
    return Clouds(np.column_stack(particles.at(time))[None, released])


def search_areas(
    particles: Tracks, land: shapely.Geometry, progress: Progress = silent
) -> tuple[SearchArea, ...]:
    """The areas at each time after the release. A particle that stopped counts where it did."""
    shapely.prepare(land)
    areas = []
    for time in particles.times[1:].tolist():
        progress("", 1.0)
        shapes = cloud_at(particles, time).outlines()
        for probability, shape in zip(PROBABILITIES, shapes, strict=True):
            if land.intersects(shape):
                near = shapely.clip_by_rect(land, *shape.envelope.buffer(1e-3).bounds)
                near = shapely.union_all(polygons(shapely.make_valid(near)))
                shape = shapely.MultiPolygon(polygons(shape.difference(near)))
            areas.append(SearchArea(time, probability, shape, area(shape)))
    return tuple(areas)
