"""A map of one quantity as an xarray Dataset and as CF NetCDF, on the same axes as the currents."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from hfr_desk.core.scalar_map import ScalarMap
from hfr_desk.formats.writing.account import flagged, verdict_attributes
from hfr_desk.formats.writing.cf_file import cf_dataset, grid_axes, on_grid, write_dataset

if TYPE_CHECKING:
    import xarray


def write_scalar_map(layer: ScalarMap, path: Path) -> None:
    write_dataset(as_dataset(layer), path)


def as_dataset(layer: ScalarMap) -> "xarray.Dataset":
    quantity, variables = layer.quantity, {}
    for suffix, modifier, meaning, values in (
        ("", "", quantity.meaning, layer.values),
        ("_error", " standard_error", f"Standard error of {quantity.name}", layer.error),
    ):
        if values is None:
            continue
        more = (
            {"standard_name": quantity.standard_name + modifier} if quantity.standard_name else {}
        )
        if not suffix and layer.error is not None:
            more["ancillary_variables"] = f"{quantity.name}_error"
        known = np.where(np.isfinite(values), values * quantity.to_si, np.nan)
        variables[quantity.name + suffix] = on_grid(known[None], meaning, quantity.si_unit, **more)
    title = flagged(layer.title, layer)
    axes = grid_axes(np.array([layer.time]), layer.grid)
    verdict = verdict_attributes(layer)
    return cf_dataset(variables, axes, title, layer.notes, summary=layer.caption, **verdict)
