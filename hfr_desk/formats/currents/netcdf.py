"""Currents as an xarray Dataset, and as CF NetCDF, which GNOME, OpenDrift and GDAL read."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, Seen
from hfr_desk.formats.writing.account import flagged, verdict_attributes
from hfr_desk.formats.writing.cf_file import cf_dataset, grid_axes, on_grid, write_dataset

if TYPE_CHECKING:
    import xarray

_COMPONENTS = (("water_u", "eastward"), ("water_v", "northward"))


def write_currents(field: CurrentField, path: Path, netcdf3: bool = False) -> None:
    """`netcdf3` gives the classic format, uncompressed, which the desktop GNOME needs."""
    write_dataset(as_dataset(field), path, "NETCDF3_CLASSIC" if netcdf3 else "NETCDF4_CLASSIC")


def as_dataset(field: CurrentField) -> "xarray.Dataset":
    """The currents and their errors on (time, lat, lon); NaN over land and outside the domain."""
    variables = {}

    def add(name: str, values: Floats | None, long_name: str, units: str, **more: Any) -> None:
        if values is not None:
            shown = field.masked(values)
            known = np.where(np.isfinite(shown), shown, np.nan)
            variables[name] = on_grid(known, long_name, units, **more)

    for axis, (name, direction) in enumerate(_COMPONENTS):
        standard_name = f"surface_{direction}_sea_water_velocity"
        add(
            name,
            field.velocity[..., axis],
            f"{direction.capitalize()} surface current",
            "m s-1",
            standard_name=standard_name,
            ancillary_variables=f"{name}_error",
        )
        add(
            f"{name}_error",
            np.sqrt(np.maximum(field.covariance[..., axis], 0)),
            f"Standard error of the {direction} surface current",
            "m s-1",
            standard_name=f"{standard_name} standard_error",
        )
    add("water_uv_covariance", field.covariance[..., 2], "Covariance of the two errors", "m2 s-2")
    add("uncertainty_index", field.index, "Uncertainty index: 0 known, 1 unknown", "1")
    add("gdop", field.gdop, "Geometric dilution of precision", "1")
    add(
        "radar_view",
        field.seen,
        "How well the radars see the place",
        "1",
        flag_values=np.array(list(Seen), "f4"),
        flag_meanings=" ".join(level.name.lower() for level in Seen),
    )
    axes = grid_axes(field.times, field.grid)
    title, verdict = flagged("Surface currents from HF radar", field), verdict_attributes(field)
    return cf_dataset(variables, axes, title, field.notes, grid_type="REGULAR", **verdict)
