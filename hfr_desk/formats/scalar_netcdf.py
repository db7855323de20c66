"""A map of one quantity as CF NetCDF, on the same axes as the currents."""

from pathlib import Path

import netCDF4
import numpy as np

from hfr_desk.core.scalar_map import ScalarMap
from hfr_desk.formats.cf_file import MISSING, TIME_UNITS, cf_file


def write_scalar_map(layer: ScalarMap, path: Path) -> None:
    title = "SIMULATED: " * ("simulated" in layer.notes) + layer.title
    with cf_file(path, title, {"summary": layer.caption, **layer.notes}) as dataset:
        _fill(dataset, layer)


def _fill(dataset: netCDF4.Dataset, layer: ScalarMap) -> None:
    quantity = layer.quantity
    for name, values, standard_name, units, axis in (
        ("time", np.array([layer.time]), "time", TIME_UNITS, "T"),
        ("lat", layer.grid.lat, "latitude", "degrees_north", "Y"),
        ("lon", layer.grid.lon, "longitude", "degrees_east", "X"),
    ):
        dataset.createDimension(name, len(values))
        coordinate = dataset.createVariable(name, "f8", (name,))
        coordinate.setncatts({"standard_name": standard_name, "units": units, "axis": axis})
        coordinate.long_name = standard_name.capitalize()
        coordinate[:] = values
    dataset["time"].calendar = "standard"
    for suffix, modifier, meaning, numbers in (
        ("", "", quantity.meaning, layer.values),
        ("_error", " standard_error", f"Standard error of {quantity.name}", layer.error),
    ):
        if numbers is not None:
            variable = dataset.createVariable(
                quantity.name + suffix, "f4", ("time", "lat", "lon"), "zlib", fill_value=MISSING
            )
            variable.setncatts({"long_name": meaning, "units": quantity.si_unit})
            if quantity.standard_name:
                variable.standard_name = quantity.standard_name + modifier
            variable[0] = np.ma.masked_invalid(numbers * quantity.to_si)
    if layer.error is not None:
        dataset[quantity.name].ancillary_variables = f"{quantity.name}_error"
