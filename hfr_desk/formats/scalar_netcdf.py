"""A map of one quantity as CF NetCDF, on the same axes as the currents."""

import errno
from pathlib import Path

import netCDF4
import numpy as np

from hfr_desk.core.scalar_map import ScalarMap
from hfr_desk.formats.atomic import replacing
from hfr_desk.formats.netcdf import LOCK

_MISSING = -9999.0


def write_scalar_map(layer: ScalarMap, path: Path) -> None:
    with replacing(path) as scratch, LOCK:
        try:
            with netCDF4.Dataset(scratch, "w", format="NETCDF4_CLASSIC") as dataset:
                _fill(dataset, layer)
        except RuntimeError as error:
            raise OSError(errno.EIO, f"the disk may be full ({error})") from error


def _fill(dataset: netCDF4.Dataset, layer: ScalarMap) -> None:
    quantity = layer.quantity
    dataset.setncatts(
        {
            "Conventions": "CF-1.8",
            "title": "SIMULATED: " * ("simulated" in layer.notes) + layer.title,
            "history": f"Written by {layer.notes.get('software', 'HFR Desk')}",
            "comment": layer.caption,
        }
        | {name: text for name, text in layer.notes.items() if text}
    )
    for name, values, standard_name, units, axis in (
        ("time", np.array([layer.time]), "time", "seconds since 1970-01-01 00:00:00", "T"),
        ("lat", layer.grid.lat, "latitude", "degrees_north", "Y"),
        ("lon", layer.grid.lon, "longitude", "degrees_east", "X"),
    ):
        dataset.createDimension(name, len(values))
        coordinate = dataset.createVariable(name, "f8", (name,))
        coordinate.setncatts({"standard_name": standard_name, "units": units, "axis": axis})
        coordinate[:] = values
    dataset["time"].calendar = "standard"
    for suffix, modifier, meaning, numbers in (
        ("", "", quantity.meaning, layer.values),
        ("_error", " standard_error", f"Standard error of {quantity.name}", layer.error),
    ):
        if numbers is not None:
            variable = dataset.createVariable(
                quantity.name + suffix, "f4", ("time", "lat", "lon"), "zlib", fill_value=_MISSING
            )
            variable.setncatts({"long_name": meaning, "units": quantity.si_unit})
            if quantity.standard_name:
                variable.standard_name = quantity.standard_name + modifier
            variable[0] = np.ma.masked_invalid(numbers * quantity.to_si)
    if layer.error is not None:
        dataset[quantity.name].ancillary_variables = f"{quantity.name}_error"
