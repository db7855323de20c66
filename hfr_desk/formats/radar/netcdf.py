"""NetCDF with radials or with a grid of total currents, by CF's standard names."""

import warnings
from collections.abc import Iterator

import numpy as np
import xarray as xr

from hfr_desk.core.errors import FormatError, IncompleteFileError
from hfr_desk.core.geodesy import circular_mean, wrap
from hfr_desk.core.radials import Radials, Site
from hfr_desk.core.totals import cell_size, totals_as_radials
from hfr_desk.formats import limits
from hfr_desk.formats.netcdf import LOCK, from_memory
from hfr_desk.formats.ocean.recognition import refuse_model
from hfr_desk.formats.radar.netcdf_flags import vector_flags
from hfr_desk.formats.radar.netcdf_radials import radials_in
from hfr_desk.formats.radar.netcdf_values import averaging, find, site_code, speed, table


def read_netcdf(data: bytes, results_too: bool = True) -> list[Radials]:
    """One `Radials` for each time in the file. Our own results count only if asked for."""
    try:
        with LOCK, from_memory(data) as source:
            refuse_model(source)
            if any(variable.size > limits.GRID_VALUES for variable in source.variables.values()):
                raise FormatError(
                    f"It has a variable of over {limits.GRID_VALUES:,} values. "
                    "Keep only the area and the days that you need."
                )
            with warnings.catch_warnings(action="ignore"):
                store = xr.backends.NetCDF4DataStore(source)
                dataset = xr.open_dataset(store, decode_cf=False).load()
    except (OSError, RuntimeError, ValueError, IndexError, AttributeError) as error:
        raise IncompleteFileError(
            "The NetCDF file is cut short or damaged. If it is not still arriving, copy it again."
        ) from error
    if not results_too and str(dataset.attrs.get("software")).startswith("HFR Desk"):
        return []
    radial = find(dataset, "radial")
    return list(_totals(dataset) if radial is None else radials_in(dataset, radial))


def _totals(dataset: xr.Dataset) -> Iterator[Radials]:
    east, north = find(dataset, "east"), find(dataset, "north")
    if east is None or north is None or set(east.dims) != set(north.dims):
        raise FormatError(
            "It has no eastward and northward sea-water velocity on one grid. "
            "Use a file of currents with CF standard names, or load it as wind or drifters "
            "(--wind, --drifters)."
        )
    parts = speed(east), speed(north)
    flagged = vector_flags(dataset, (parts[0] ** 2 + parts[1] ** 2) ** 0.5)
    times, lon, lat, (u, v, flags) = table(dataset, [*parts, flagged])
    site = Site(site_code(dataset, "TOTALS"), float(np.median(lat)), circular_mean(lon))
    lon, simulated = wrap(lon, site.lon), "simulated" in dataset.attrs
    size, span = cell_size(lon, lat), averaging(dataset)
    for time, *velocity, flag in zip(times, u, v, flags, strict=True):
        yield totals_as_radials(
            site, time, lon, lat, np.column_stack(velocity), flag, simulated, size, span
        )
