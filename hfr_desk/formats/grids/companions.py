"""NetCDF files that are whole only in pairs: u and v apart, or currents and their grid."""

import hashlib
import itertools
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any, TypeVar

import netCDF4

from hfr_desk.formats.grids.netcdf_grid import IncompleteError, floats, opened, said

Found = TypeVar("Found")


class _Pair:
    """Two open files, with as much of a `netCDF4.Dataset` as the readers of grids use."""

    def __init__(self, first: netCDF4.Dataset, second: netCDF4.Dataset) -> None:
        self.variables = {**second.variables, **first.variables}
        self.dimensions = {**second.dimensions, **first.dimensions}
        self._attributes = [*first.ncattrs(), *second.ncattrs()]

    def __getitem__(self, name: str) -> Any:
        return self.variables[name]

    def ncattrs(self) -> list[str]:
        return self._attributes


def read_each(
    files: Mapping[Path, Path | bytes],
    read: Callable[[Any, str], Found],
    naming: Callable[[Path], AbstractContextManager[None]],
) -> list[Found]:
    """What `read` makes of each file and its name, or of a pair where one file is not enough.

    Two files make a pair only if their times, places and levels are the same.
    """
    found, lacking, axes = [], {}, {}
    for path, file in files.items():
        with naming(path), opened(file) as dataset:
            try:
                found.append(read(dataset, path.name))
            except IncompleteError as error:
                lacking[path], axes[path] = error, _axes(dataset)
    for one, other in itertools.combinations(axes, 2):
        if all(axes[other].get(key, value) == value for key, value in axes[one].items()):
            with (
                naming(one),
                suppress(IncompleteError),
                opened(files[one]) as first,
                opened(files[other]) as second,
            ):
                found.append(read(_Pair(first, second), f"{one.name} and {other.name}"))
                lacking = {path: each for path, each in lacking.items() if path not in (one, other)}
    for path, lack in lacking.items():
        with naming(path):
            raise lack
    return found


def _axes(dataset: netCDF4.Dataset) -> dict[str, object]:
    """The size of each dimension, and a digest of each coordinate."""
    axes: dict[str, object] = {f"/{name}": len(each) for name, each in dataset.dimensions.items()}
    named = {n for each in dataset.variables.values() for n in said(each, "coordinates").split()}
    for name, each in dataset.variables.items():
        units = said(each, "units")
        places = name in dataset.dimensions or name in named or units.startswith("degree")
        if (places or " since " in units) and each.ndim <= 2 and each.dtype not in (str, "S1"):
            axes[name] = units, hashlib.sha256(floats(each).tobytes()).digest()
    return axes
