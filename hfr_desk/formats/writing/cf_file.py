"""Starting a NetCDF file that follows the CF conventions."""

import errno
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

import netCDF4

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import Grid
from hfr_desk.formats.netcdf import LOCK
from hfr_desk.formats.writing.account import cautions, legible
from hfr_desk.formats.writing.atomic import replacing

TIME_UNITS = "seconds since 1970-01-01 00:00:00"
MISSING = -9999.0


@contextmanager
def cf_file(
    path: Path, title: str, notes: Mapping[str, str], netcdf3: bool = False
) -> Iterator[netCDF4.Dataset]:
    """An empty dataset with the notes as its attributes, which replaces `path` once filled."""
    software = notes.get("software", "HFR Desk")
    attributes = {
        "Conventions": "CF-1.8",
        "title": title,
        "comment": cautions(notes),
        "source": f"HF radar, processed by {software}",
        "history": f"Written by {software} {notes.get('written', '')}".strip(),
    } | {re.sub(r"\W", "_", name, flags=re.ASCII): text for name, text in notes.items()}
    kind: Literal["NETCDF3_CLASSIC", "NETCDF4_CLASSIC"]
    kind = "NETCDF3_CLASSIC" if netcdf3 else "NETCDF4_CLASSIC"
    with replacing(path) as scratch, LOCK:
        try:
            with netCDF4.Dataset(scratch, "w", format=kind) as dataset:
                dataset.setncatts(
                    {name: legible(text) for name, text in attributes.items() if text}
                )
                yield dataset
        except RuntimeError as error:  # HDF5 reports a full disk in its own words.
            raise OSError(errno.EIO, f"the disk may be full ({error})") from error


def add_axes(dataset: netCDF4.Dataset, times: Floats, grid: Grid) -> None:
    for name, values, standard_name, units, axis in (
        ("time", times, "time", TIME_UNITS, "T"),
        ("lat", grid.lat, "latitude", "degrees_north", "Y"),
        ("lon", grid.lon, "longitude", "degrees_east", "X"),
    ):
        dataset.createDimension(name, len(values))
        variable = dataset.createVariable(name, "f8", (name,))
        variable.setncatts({"standard_name": standard_name, "units": units, "axis": axis})
        variable.long_name = standard_name.capitalize()
        variable[:] = values
    dataset["time"].calendar = "standard"
