"""The water that a deployment covers, found from where its radials fall.

The shoreline goes through Shapely's functions, since its shapes' methods would stall the window.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import contourpy
import numpy as np
import shapely
from scipy import ndimage

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.coastline import Coastline, bounds_around
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import Grid
from hfr_desk.core.geodesy import Projection, circular_mean, metres_per_degree, polygons, wrap
from hfr_desk.core.radials import Radials, by_site, pool

_AVAILABILITY = 0.2
"""A cell counts as seen if a site has a vector there in this share of its files."""
_MESH_NODES = 2400
_GRID_NODES = 8000
_MOST_GRID_NODES = 500_000
_MOST_ISLANDS = 60
_LEAST_VECTORS = 10


@dataclass(frozen=True, eq=False)
class Domain:
    projection: Projection
    water: shapely.MultiPolygon
    """The covered water in longitude and latitude, bounded by the full-resolution shoreline."""
    open_edge: shapely.Geometry
    """The part of the boundary that is not shore, in the plane."""
    region: shapely.MultiPolygon
    """The water as the mesh sees it, in the plane: no inlet or islet finer than its spacing."""
    mesh_spacing: float
    resolution: float
    """The typical range cell of the radars, in metres."""
    sites: Floats
    """The radars, as (site, 2) in the plane."""


def typical_resolution(files: Sequence[Radials]) -> float:
    return float(np.median([own[-1].resolution for own in by_site(files).values()]))


def find_domain(
    files: Sequence[Radials], coastline: Coastline, outline: shapely.Polygon | None = None
) -> Domain:
    """The water that any one site sees often enough, or the water inside a drawn outline."""
    vectors = pool(files)
    if len(vectors) < _LEAST_VECTORS:
        raise HfrError(
            f"Only {len(vectors)} usable vectors lie on water, too few for a map. "
            "Check the sites' positions and status, or wait for more files."
        )
    centre = wrap(circular_mean(vectors.lon), (coastline.bounds[0] + coastline.bounds[2]) / 2)
    projection = Projection(round(float(centre), 1), round(float(np.median(vectors.lat)), 1))
    resolution = typical_resolution(files)
    lon, lat = wrap(vectors.lon, projection.lon), vectors.lat
    if outline is not None:
        corners = shapely.get_coordinates(outline)
        lon, lat = wrap(corners[:, 0], projection.lon), corners[:, 1]
    land = shapely.make_valid(
        projection.project(
            coastline.within(bounds_around(lon, lat, 20 * resolution)).segmentize(0.02)
        )
    )
    if outline is None:
        footprint = _footprint(files, projection, land, resolution)
    else:
        drawn = shapely.Polygon(np.column_stack([lon, lat])).segmentize(0.05)
        footprint = shapely.make_valid(projection.project(drawn))
    sample = slice(None, None, len(vectors) // 20_000 + 1)
    points = projection.to_plane(vectors.lon[sample], vectors.lat[sample])
    radars = {(file.site.lon, file.site.lat) for file in files if file.kind != "total"}
    sites = projection.to_plane(*np.reshape(sorted(radars), (-1, 2)).T)
    return domain_within(footprint, land, points, sites, projection, resolution)


def domain_within(
    footprint: shapely.Geometry,
    land: shapely.Geometry,
    observed: Floats,
    sites: Floats,
    projection: Projection,
    resolution: float,
) -> Domain:
    """The basins of water inside a footprint that hold observations. All are in the plane."""
    water = shapely.MultiPolygon(polygons(shapely.difference(footprint, land)))
    spacing = max(float(np.sqrt(water.area / _MESH_NODES / 0.866)), resolution / 2)
    basins = [
        basin
        for basin in polygons(_simplified(water, spacing))
        if basin.area > 12 * spacing**2
        and shapely.contains_xy(basin, *observed.T).sum() >= max(3, 0.002 * len(observed))
    ]
    if not basins:
        raise HfrError(
            "The vectors cover too little open water for a map. Check the sites' positions, "
            "the coastline and any drawn domain, or wait for more files."
        )
    region = shapely.MultiPolygon(basins)
    covered = region
    for _ in range(3):  # Small steps reach into coves without jumping a barrier into its lagoon.
        grown = shapely.buffer(shapely.simplify(covered, spacing / 20), spacing / 2, quad_segs=4)
        near = polygons(shapely.intersection(water, grown))
        covered = shapely.MultiPolygon([part for part in near if part.intersects(region)])
    on_globe = shapely.make_valid(projection.unproject(covered.segmentize(spacing)))
    open_edge = shapely.difference(footprint.boundary, land)
    water = shapely.MultiPolygon(polygons(on_globe))
    return Domain(projection, water, open_edge, region, spacing, resolution, sites)


def domain_grid(domain: Domain, spacing: float | None = None) -> Grid:
    """A regular grid over the domain, by default as fine as the radars' range cells."""
    if spacing is None:
        spacing = max(
            min(domain.resolution, 1.2 * domain.mesh_spacing),
            float(np.sqrt(domain.region.area / _GRID_NODES)),
        )
    west, south, east, north = domain.water.bounds
    lon_step, lat_step = (
        float(f"{spacing / metres:.2g}") for metres in metres_per_degree((south + north) / 2)
    )
    if (east - west) / lon_step * (north - south) / lat_step > _MOST_GRID_NODES:
        raise HfrError(
            f"A grid of {spacing / 1e3:g} km would have over {_MOST_GRID_NODES:,} points here. "
            "Choose a wider spacing."
        )
    lon = np.arange(np.floor(west / lon_step) - 2, np.ceil(east / lon_step) + 3) * lon_step
    lat = np.arange(np.floor(south / lat_step) - 2, np.ceil(north / lat_step) + 3) * lat_step
    lons, lats = np.meshgrid(lon, lat)
    covered = shapely.contains_xy(shapely.from_wkb(domain.water.wkb), lons, lats)
    # Water narrower than a cell holds no node, so the rim grows from the boundary as well.
    edge = shapely.get_coordinates(domain.water.boundary.segmentize(min(lon_step, lat_step) / 2))
    touched = covered.copy()
    rows, columns = (edge[:, 1] - lat[0]) / lat_step, (edge[:, 0] - lon[0]) / lon_step
    touched[np.rint(rows).astype(int), np.rint(columns).astype(int)] = True
    return Grid(lon, lat, covered, ndimage.binary_dilation(touched, np.ones((3, 3), bool)))


def _footprint(
    files: Sequence[Radials], projection: Projection, land: shapely.Geometry, resolution: float
) -> shapely.Geometry:
    """Join the cells that are seen into an area, bridging gaps and reaching the shore."""
    sites = [_often_seen(own, projection) for own in by_site(files).values()]
    points = np.concatenate(sites)
    # Beams 5° apart leave gaps that widen with range, so the bridging grows with a site's size.
    extent = np.median([np.ptp(own, axis=0).max() for own in sites if len(own)])
    bridge = float(max(2.0 * resolution, 0.05 * extent))
    low, high = points.min(axis=0) - 4 * bridge, points.max(axis=0) + 4 * bridge
    cell = max(resolution / 2, float((high - low).max()) / 600)
    x, y = np.arange(low[0], high[0], cell), np.arange(low[1], high[1], cell)
    seen = np.zeros((len(y), len(x)), bool)
    columns, rows = np.rint((points - low) / cell).astype(int).T
    seen[rows, columns] = True

    def grown(mask: Bools, metres: float) -> Bools:
        return ndimage.distance_transform_edt(~mask) <= metres / cell if mask.any() else mask

    def closed(mask: Bools) -> Bools:
        return ~grown(~grown(mask, bridge), bridge)

    solid = closed(grown(seen, resolution / 2))
    body = grown(~grown(~solid, resolution), resolution)
    body = body if body.any() else solid
    ashore = shapely.contains_xy(land, *np.meshgrid(x, y))
    filled = ndimage.binary_fill_holes(closed(body | ashore) & grown(body, 2 * bridge))
    smooth = ndimage.gaussian_filter(filled.astype(float), 1.5)
    rings = contourpy.contour_generator(x, y, smooth).lines(0.3)
    shapes = [shapely.make_valid(shapely.Polygon(ring)) for ring in rings if len(ring) > 3]
    return shapely.union_all(shapes).simplify(cell / 4)


def _often_seen(files: Sequence[Radials], projection: Projection) -> Floats:
    """The centres of the cells where one site's files often have a vector."""
    size = files[-1].resolution
    cells = []
    for file in files:
        place = np.rint(projection.to_plane(file.vectors.lon, file.vectors.lat) / size)
        numbers = np.sort(
            place.astype(np.int32, order="C").view(np.int64).ravel()
        )  # Both indices in one.
        cells.append(numbers[np.diff(numbers, prepend=numbers[:1] - 1) != 0])
    unique, counts = np.unique(np.concatenate(cells), return_counts=True)
    often = unique[counts >= min(_AVAILABILITY * len(files), counts.max(initial=0))]
    return often.view(np.int32).reshape(-1, 2) * size


def _simplified(water: shapely.MultiPolygon, spacing: float) -> shapely.Geometry:
    """The water without the islets, inlets and wiggles that a mesh of this spacing cannot hold."""
    parts = []
    for part in water.geoms:
        islands = sorted(map(shapely.Polygon, part.interiors), key=lambda island: -island.area)
        kept = [
            island.exterior
            for island in islands[:_MOST_ISLANDS]
            if island.area > spacing**2 or island.convex_hull.length > 5 * spacing
        ]
        parts.append(shapely.simplify(shapely.Polygon(part.exterior, kept), spacing / 20))
    shrunk = shapely.buffer(shapely.union_all(parts), -0.45 * spacing, quad_segs=4)
    return shapely.simplify(shapely.buffer(shrunk, 0.4 * spacing, quad_segs=4), 0.15 * spacing)
