"""Currents as CF NetCDF, which GNOME and OpenDrift read."""

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, Seen
from hfr_desk.formats.writing.account import currents_title
from hfr_desk.formats.writing.cf_file import MISSING, add_axes, cf_file

_EAST = "surface_eastward_sea_water_velocity"
_NORTH = "surface_northward_sea_water_velocity"


def write_currents(field: CurrentField, path: Path, netcdf3: bool = False) -> None:
    """`netcdf3` gives the classic format, uncompressed, which the desktop GNOME needs."""
    with cf_file(path, currents_title(field.notes), field.notes, netcdf3) as dataset:
        _fill(dataset, field)


def _fill(dataset: netCDF4.Dataset, field: CurrentField) -> None:
    dataset.grid_type = "REGULAR"
    add_axes(dataset, field.times, field.grid)

    def add(name: str, values: Floats | None, long_name: str, units: str, **more: Any) -> None:
        if values is not None:
            variable = dataset.createVariable(
                name, "f4", ("time", "lat", "lon"), "zlib", complevel=1, fill_value=MISSING
            )
            variable.setncatts({"long_name": long_name, "units": units} | more)
            variable[:] = np.ma.masked_invalid(field.masked(values))

    for axis_number, (name, direction, standard_name) in enumerate(
        (("water_u", "Eastward", _EAST), ("water_v", "Northward", _NORTH))
    ):
        add(
            name,
            field.velocity[..., axis_number],
            f"{direction} surface current",
            "m s-1",
            standard_name=standard_name,
            ancillary_variables=f"{name}_error",
        )
        add(
            f"{name}_error",
            np.sqrt(np.maximum(field.covariance[..., axis_number], 0)),
            f"Standard error of the {direction.lower()} surface current",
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
