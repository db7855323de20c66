"""The noise of sites, from where their beams coincide; and turning a site's radials."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from hfr_desk.core.arrays import Floats
from hfr_desk.core.geodesy import course, offsets, travel
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials, Site, by_site
from hfr_desk.core.times import MINUTE
from hfr_desk.quality.evidence import Findings

_PARALLEL = np.cos(np.radians(30.0))
_LEAST_PAIRS = 40
_NEIGHBOURS = 4


@dataclass(frozen=True)
class SharedNoise:
    sites: tuple[str, str]
    noise: float
    """The RMS error of one radial, in m/s."""
    pairs: int


@dataclass(frozen=True)
class Comparison(Findings):
    noise: Sequence[SharedNoise] = ()

    def noise_of(self, site: str) -> list[str]:
        return [
            f"Noise {100 * each.noise:.1f} cm/s, from {each.pairs:,} pairs of radials shared with "
            f"{each.sites[1 - each.sites.index(site)]}."
            for each in self.noise
            if site in each.sites
        ]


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
    couples = _neighbours([own[-1].site for own in sites.values()])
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


def _neighbours(sites: Sequence[Site]) -> list[tuple[str, str]]:
    """Each site with its nearest few, so that a large network does not cost its size squared."""
    lon, lat = np.reshape([(site.lon, site.lat) for site in sites], (-1, 2)).T
    nearest = np.argsort(course(lon[:, None], lat[:, None], lon, lat)[2])[:, : _NEIGHBOURS + 1]
    couples = {(min(i, j), max(i, j)) for i, row in enumerate(nearest.tolist()) for j in row}
    return [(sites[i].name, sites[j].name) for i, j in sorted(couples) if i != j]


def _coincident(one: Radials, other: Radials) -> Floats:
    """|cos Δθ| and the squared disagreement, for nearly parallel radials of one place."""
    a, b = one.vectors, other.vectors
    here, there = (
        np.column_stack(offsets(one.site.lon, one.site.lat, v.lon, v.lat)) for v in (a, b)
    )
    distance, nearest = KDTree(there, balanced_tree=False).query(here)
    b = b[nearest]
    cosine = np.cos(np.radians(a.heading - b.heading))
    paired = (distance < max(one.resolution, other.resolution) / 2) & (np.abs(cosine) > _PARALLEL)
    squares = (a.velocity - np.sign(cosine) * b.velocity) ** 2
    return np.column_stack([np.abs(cosine), squares])[paired]
