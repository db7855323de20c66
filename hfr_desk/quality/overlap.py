"""Sites compared where they overlap: their noise, and whether an antenna's bearing is off."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from hfr_desk.core.arrays import Floats
from hfr_desk.core.geodesy import Projection, course, travel
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials, by_site
from hfr_desk.core.times import MINUTE

_PARALLEL = np.cos(np.radians(30.0))
_LEAST_PAIRS = 40


@dataclass(frozen=True)
class SharedNoise:
    sites: tuple[str, str]
    noise: float
    """The RMS error of one radial, in m/s."""
    pairs: int


def turned(file: Radials, degrees: float) -> Radials:
    """The file as it would be with its antenna bearing set `degrees` further clockwise."""
    if not degrees or file.kind != "radial":
        return file
    site, vectors = file.site, file.vectors
    bearing, _, distance = course(site.lon, site.lat, vectors.lon, vectors.lat)
    lon, lat, heading = travel(site.lon, site.lat, bearing + degrees, distance)
    return replace(file, vectors=replace(vectors, lon=lon, lat=lat, heading=heading))


def shared_noise(files: Sequence[Radials], progress: Progress = silent) -> list[SharedNoise]:
    """The noise of each pair of sites whose beams run along one line somewhere.

    For two radials of one place, ⟨(r₁ ∓ r₂)²⟩ = 2σ²(1 − |cos Δθ|) + 2γ² (Kim 2009, eq. 3.52).
    A straight line through the nearly parallel pairs gives γ as its intercept.
    """
    results = []
    sites = by_site([file for file in files if file.kind != "total" and len(file)])
    couples = list(combinations(sites, 2))
    for number, (first, second) in enumerate(couples):
        progress("Comparing the sites", number / len(couples))
        rows: list[Floats] = [np.empty((0, 2))]
        for one in sites[first]:
            other = min(sites[second], key=lambda file: abs(file.time - one.time))
            if abs(other.time - one.time) <= 30 * MINUTE:
                rows.append(_coincident(one, other))
        alignment, squares = np.concatenate(rows).T
        if len(squares) >= _LEAST_PAIRS and alignment.max() > 0.95:
            squares = np.minimum(squares, 25 * np.median(squares))
            design = np.column_stack([np.ones(len(squares)), 1 - alignment])
            intercept = np.linalg.lstsq(design, squares)[0][0]
            noise = float(np.sqrt(np.clip(intercept, 0.0, squares.mean()) / 2))
            results.append(SharedNoise((first, second), noise, len(squares)))
    return results


def _coincident(one: Radials, other: Radials) -> Floats:
    """|cos Δθ| and the squared disagreement, for nearly parallel radials of one place."""
    projection = Projection(one.site.lon, one.site.lat)
    a, b = one.vectors, other.vectors
    distance, nearest = KDTree(projection.to_plane(b.lon, b.lat)).query(
        projection.to_plane(a.lon, a.lat)
    )
    b = b[nearest]
    cosine = np.cos(np.radians(a.heading - b.heading))
    paired = (distance < max(one.resolution, other.resolution) / 2) & (np.abs(cosine) > _PARALLEL)
    squares = (a.velocity - np.sign(cosine) * b.velocity) ** 2
    return np.column_stack([np.abs(cosine), squares])[paired]
