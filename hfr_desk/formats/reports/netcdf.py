"""A report as NetCDF: each part has its own dimensions, and variables that bear its number."""

import errno
import json
import re
from numbers import Real
from pathlib import Path

import netCDF4
import numpy as np

from hfr_desk.core.report import Part, Report, Section
from hfr_desk.formats.netcdf import LOCK
from hfr_desk.formats.reports.columns import Column, columns_of
from hfr_desk.formats.reports.text import summary
from hfr_desk.formats.writing.atomic import replacing

_POSITIONS = {"Latitude": "degrees_north", "Longitude": "degrees_east"}


def write_report_netcdf(report: Report, path: Path) -> None:
    told = summary(report)
    attributes = {
        **report.notes,
        "title": report.title,
        "findings": "\n".join(report.findings),
        "warnings": "\n".join(report.warnings),
        "cautions": json.dumps(told["cautions"]),
        "values": json.dumps({name: told[name] for name in report.values}),
    }
    with replacing(path) as scratch, LOCK:
        try:
            with netCDF4.Dataset(scratch, "w") as dataset:
                dataset.setncatts({_name(k): _text(v) for k, v in attributes.items() if v})
                for number, part in enumerate(report.parts, 1):
                    _add_part(dataset, f"part{number:02}", part)
        except RuntimeError as error:  # HDF5 reports a full disk in its own words.
            raise OSError(errno.EIO, f"the disk may be full ({error})") from error


def _add_part(dataset: netCDF4.Dataset, prefix: str, part: Part) -> None:
    columns = columns_of(part)
    sizes = {prefix: len(columns[0].values) if columns else 0}
    if isinstance(part, Section):
        sizes = {f"{prefix}_y": len(part.y), f"{prefix}_x": len(part.x)}
    for dimension, size in sizes.items():
        dataset.createDimension(dimension, size)
    for column in columns:
        name = f"{prefix}_{_name(column.heading)}"
        while name in dataset.variables or name in dataset.dimensions:
            name += "_"
        values = _array(column).reshape(*sizes.values())
        if values.dtype == object:
            variable = dataset.createVariable(name, str, tuple(sizes))
        else:
            variable = dataset.createVariable(name, "f8", tuple(sizes), "zlib", fill_value=np.nan)
        variable[:] = values
        variable.setncatts({"long_name": _text(column.heading), "comment": _text(part.title)})
        if column.times:
            variable.units = "seconds since 1970-01-01 00:00:00"
        elif column.heading in _POSITIONS:
            variable.units = _POSITIONS[column.heading]


def _array(column: Column) -> np.ndarray:
    if isinstance(column.values, np.ndarray) or all(isinstance(v, Real) for v in column.values):
        return np.asarray(column.values, float)
    return np.array([_text(str(value)) for value in column.values], object)


def _name(words: str) -> str:
    return "_".join(re.findall(r"[a-z0-9]+", words.lower()))[:80] or "value"


def _text(text: str) -> str:
    """A file's name may hold bytes that are not Unicode."""
    return text.encode(errors="replace").decode()
