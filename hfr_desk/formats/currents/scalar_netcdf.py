"""A map of one quantity as CF NetCDF, on the same axes as the currents."""

from pathlib import Path

import netCDF4
import numpy as np

from hfr_desk.core.scalar_map import ScalarMap
from hfr_desk.formats.writing.cf_file import MISSING, add_axes, cf_file


def write_scalar_map(layer: ScalarMap, path: Path) -> None:
    title = "SIMULATED: " * ("simulated" in layer.notes) + layer.title
    with cf_file(path, title, {"summary": layer.caption, **layer.notes}) as dataset:
        _fill(dataset, layer)


def _fill(dataset: netCDF4.Dataset, layer: ScalarMap) -> None:
    quantity = layer.quantity
    add_axes(dataset, np.array([layer.time]), layer.grid)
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
