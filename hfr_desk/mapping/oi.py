"""Optimal interpolation straight from radials (Kim 2009, sections 3.2.2 and 3.2.4)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.field import largest_variance
from hfr_desk.core.geodesy import Projection
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Vectors
from hfr_desk.mapping.estimate import Estimate
from hfr_desk.mapping.settings import MapSettings
from hfr_desk.mapping.weights import RADAR_NOISE, error_variance, signal_variance

_LENGTH_IN_CELLS = 6.0
"""A judgement: about 10 km for a 13 MHz radar, near the scales of Kim and others (2007)."""
_TILE = 1.5
_REACH = 3.0
_GAP = 1.5
"""In decorrelation lengths: a tile's side, the reach of its data and the widest gap that is filled.
Judgements: the correlation is 0.05 at that reach, and 0.2 across that gap."""
_MOST_PER_SITE = 200
"""It bounds the time, which grows as the cube of a tile's radials."""
_RIM = 16
"""The number of points round a circle at which its flux and its circulation are summed."""


@dataclass(frozen=True)
class Correlation:
    """The prior of OI: the correlation's shape and lengths in metres, and the radials' noise."""

    shape: str
    length_x: float
    length_y: float
    noise: float = RADAR_NOISE
    cell: float = np.inf
    """The radars' range cell."""

    @classmethod
    def chosen(cls, settings: MapSettings, cell: float) -> "Correlation":
        usual = _LENGTH_IN_CELLS * cell
        x, y = settings.length_x or usual, settings.length_y or usual
        return cls(settings.correlation, x, y, settings.noise, cell)

    def __call__(self, distance: Floats) -> Floats:
        """Eq. 3.37 or 3.38, for a distance in decorrelation lengths."""
        return np.exp(-(distance**2) if self.shape == "gaussian" else -distance)

    @property
    def lengths(self) -> Floats:
        return np.array([self.length_x, self.length_y])

    @property
    def tile(self) -> Floats:
        """Its sides in metres. Long scales must not widen it, or its radials would be thinned."""
        return _TILE * np.minimum(self.lengths, _LENGTH_IN_CELLS * self.cell)


@dataclass(frozen=True, eq=False)
class _Tile:
    """Neighbouring points, and the radials that they share."""

    points: Ints
    sources: Floats
    """Where the radials are, in decorrelation lengths."""
    vectors: Vectors
    root: Floats
    """The Cholesky factor of C_dd (eq. 3.20)."""

    def solve(self, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        """C_dmᵀ C_dd⁻¹ r and C_dmᵀ C_dd⁻¹ C_dm, for two quantities' C_dm as (radial, point)."""
        columns = np.hstack([first, second, self.vectors.velocity[:, None]])
        solved = linalg.solve_triangular(self.root, columns, lower=True, check_finite=False)
        a, b, radials = np.split(solved, [len(self.points), 2 * len(self.points)], axis=1)
        explained = np.stack([a * a, b * b, a * b], axis=-1).sum(axis=0)
        return np.hstack([a.T @ radials, b.T @ radials]), explained


def interpolate(
    vectors: Vectors,
    lon: Floats,
    lat: Floats,
    correlation: Correlation,
    projection: Projection,
    progress: Progress = silent,
) -> Estimate:
    """û = C_dmᵀ C_dd⁻¹ r and P̂ = C_mm − C_dmᵀ C_dd⁻¹ C_dm (eq. 3.10 and 3.11).

    Neighbouring points share one solve. A point far from every radial is NaN, not zero.
    """
    targets, signal = projection.to_plane(lon, lat), signal_variance(vectors)
    velocity, covariance = np.full((len(lon), 2), np.nan), np.full((len(lon), 3), np.nan)
    for tile in _tiles(vectors, targets, correlation, projection, progress):
        distance = cdist(tile.sources, targets[tile.points] / correlation.lengths)
        model, look = signal * correlation(distance), tile.vectors.look
        velocity[tile.points], explained = tile.solve(model * look[:, :1], model * look[:, 1:])
        covariance[tile.points] = np.array([signal, signal, 0.0]) - explained
    return Estimate(velocity, covariance, np.clip(largest_variance(covariance) / signal, 0, 1))


def divergence_and_vorticity(
    vectors: Vectors,
    lon: Floats,
    lat: Floats,
    radius: float,
    correlation: Correlation,
    projection: Projection,
    progress: Progress = silent,
) -> tuple[Floats, Floats]:
    """Their means over a circle about each point, and their standard errors, both as (point, 2).

    The means are the flux through the rim and the circulation round it, over the area. Those are
    linear in the current, so eq. 3.10 and 3.11 give them with no map between (section 3.5). A
    value at a point would not do: under an exponential correlation its variance is infinite.
    """
    targets, signal = projection.to_plane(lon, lat), signal_variance(vectors)
    north = projection.north(lon, lat)
    angles = 2 * np.pi * np.arange(_RIM) / _RIM
    normals = np.column_stack([np.sin(angles), np.cos(angles)])
    rim, weight = radius * normals / correlation.lengths, 2 / (radius * _RIM)
    prior = signal * weight**2 * np.sum(correlation(cdist(rim, rim)) * (normals @ normals.T))
    values, variances = np.full((2, len(lon), 2), np.nan)
    for tile in _tiles(vectors, targets, correlation, projection, progress):
        centres = targets[tile.points] / correlation.lengths
        # As a complex number north + i·east, a product with a conjugate holds both components.
        pull = sum(
            correlation(cdist(tile.sources, centres + offset)) * np.exp(1j * angle)
            for offset, angle in zip(rim, angles, strict=True)
        )
        look = np.exp(1j * (np.radians(tile.vectors.heading)[:, None] + north[tile.points]))
        model = signal * weight * pull * look.conj()
        values[tile.points], explained = tile.solve(model.real, model.imag)
        variances[tile.points] = prior - explained[:, :2]
    return values, np.sqrt(np.maximum(variances, 0))


def _tiles(
    vectors: Vectors,
    targets: Floats,
    correlation: Correlation,
    projection: Projection,
    progress: Progress,
) -> Iterator[_Tile]:
    lengths, side = correlation.lengths, correlation.tile
    places = projection.to_plane(vectors.lon, vectors.lat)
    signal, noise = signal_variance(vectors), error_variance(vectors, correlation.noise)
    corners, tiles = np.unique(np.floor(targets / side), axis=0, return_inverse=True)
    for tile, corner in enumerate(corners):
        progress("Mapping the currents", tile / len(corners))
        arms = places - (corner + 0.5) * side
        near = np.flatnonzero(np.linalg.norm(arms / lengths, axis=1) < _REACH)
        if not len(near):
            continue
        used = near[_nearest(np.linalg.norm(arms[near] / side, axis=1), vectors.site[near])]
        sources, look = places[used] / lengths, vectors[used].look
        points = np.flatnonzero(tiles == tile)
        points = points[cdist(sources, targets[points] / lengths).min(axis=0) <= _GAP]
        data = signal * correlation(cdist(sources, sources)) * (look @ look.T)
        root = linalg.cholesky(data + np.diag(noise[used]), lower=True, check_finite=False)
        yield _Tile(points, sources, vectors[used], root)


def _nearest(distance: Floats, sites: Ints) -> Ints:
    """The radials that a tile uses. Each site has a quota, so a close one hides no other.

    The distance from the tile's centre is in lengths of its side.
    """
    chosen = []
    for site in np.unique(sites):
        own = np.flatnonzero(sites == site)
        own = own[np.argsort(distance[own], kind="stable")]
        # Where a site's cells are dense, thin them, or the quota would not span the tile.
        stride = int((distance[own] < 1).sum()) // _MOST_PER_SITE + 1
        chosen.append(own[::stride][:_MOST_PER_SITE])
    return np.concatenate(chosen)
