"""Geometries from any coordinate system, brought to longitude and latitude."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyproj
import shapely

from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import wrap
from hfr_desk.formats.geometry.gdal import EXPORT


def crs_named(name: str) -> pyproj.CRS:
    try:
        return pyproj.CRS.from_user_input(name.replace("CRS:84", "OGC:CRS84"))
    except pyproj.exceptions.ProjError as error:
        raise FormatError("Its coordinate system is unknown. Export it in WGS84.") from error


def in_wgs84(geometries: Sequence[shapely.Geometry], crs: str | None) -> list[shapely.Geometry]:
    """In two dimensions. Longitudes pass 180 if the geometries together straddle it."""
    flat = shapely.force_2d(list(geometries))
    if not np.isfinite(shapely.get_coordinates(flat)).all():
        raise FormatError(f"It has coordinates that are not numbers. {EXPORT}")
    if crs:
        pyproj.network.set_network_enabled(False)  # Whatever PROJ_NETWORK says.
        try:
            transformer = pyproj.Transformer.from_crs(crs_named(crs), "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise FormatError("Its coordinate system is unknown. Export it in WGS84.") from error
        if not transformer.source_crs or not transformer.source_crs.is_geographic:
            size = np.ptp(np.reshape(shapely.total_bounds(flat), (2, 2)), axis=0).max()
            flat = shapely.segmentize(flat, size / 200 or 1)  # Straight edges become curves.
        flat = shapely.transform(flat, lambda p: np.column_stack(transformer.transform(*_axes(p))))
    points = shapely.get_coordinates(flat)
    if not (np.abs(points) <= (360, 90)).all():
        raise FormatError(
            "Its coordinates are not longitude and latitude. Keep the .prj file beside a "
            "shapefile, or export it in WGS84."
        )
    if np.ptp(wrap(points[:, 0], 180)) + 1 < min(np.ptp(points[:, 0]), 180):
        flat = shapely.transform(flat, lambda p: np.column_stack([wrap(p[:, 0], 180), p[:, 1]]))
    return list(flat)


def _axes(points: Any) -> Any:
    """pyproj mistakes an array of one element for a scalar."""
    return points.T.tolist() if len(points) == 1 else points.T
