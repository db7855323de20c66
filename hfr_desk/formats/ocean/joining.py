"""A model's files as one series on one grid."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.ocean_model import OceanModel
from hfr_desk.core.times import stamp
from hfr_desk.formats import kinds
from hfr_desk.formats.grids.companions import read_each
from hfr_desk.formats.grids.grib import fields_of_files
from hfr_desk.formats.grids.netcdf_grid import Placement
from hfr_desk.formats.grids.packed import holds_grib, holds_netcdf, unpacked
from hfr_desk.formats.grids.sampling import Sampler
from hfr_desk.formats.ocean.excerpt import Excerpt, Window
from hfr_desk.formats.ocean.grib import currents_in
from hfr_desk.formats.ocean.netcdf import read_ocean_netcdf
from hfr_desk.formats.reading import naming

_WHAT = "model currents file"


def read_model(paths: Sequence[Path], window: Window) -> OceanModel:
    """Where files share a time, the one that begins later holds: it is the newer run."""
    parts = sorted(_excerpts(paths, window), key=lambda part: part.times[0])
    lon, lat = parts[-1].lon, parts[-1].lat
    slices: dict[float, Floats] = {}
    for part in parts:
        slices = {t: each for t, each in slices.items() if not part.times[0] <= t <= part.times[-1]}
        slices |= dict(zip(part.times.tolist(), _on_grid(part, lon, lat), strict=True))
    times = sorted(time for time, each in slices.items() if np.isfinite(each).any())
    velocity = np.array([slices[time] for time in times], np.float32)
    name = ", ".join(path.name for path in paths)
    missing = np.isnan(velocity.sum(axis=-1))
    if len(parts) > 1 and missing.mean(axis=0).min() > 0:
        raise HfrError(f"The files {name} share no water. Choose files of one model and one area.")
    # A flat that dries at low water is still water, with no current while it is dry.
    velocity[missing] = 0.0
    velocity[:, missing.mean(axis=0) >= 0.5] = np.nan
    span = " to ".join(dict.fromkeys(map(stamp, (times[0], times[-1]))))
    how = ", ".join(dict.fromkeys(phrase for part in parts for phrase in part.how))
    return OceanModel(np.array(times), lon, lat, velocity, name, f"{name}, {span}: {how}.")


def _excerpts(paths: Sequence[Path], window: Window) -> list[Excerpt]:
    grids, gribs = {}, {}
    for path in paths:
        with naming(path, _WHAT, "choose other currents"):
            file = unpacked(path)
            if holds_netcdf(file):
                grids[path] = file
            elif isinstance(file, bytes) and holds_grib(file):
                gribs[path] = file
            elif isinstance(file, bytes):
                kinds.refuse(file, "a model's currents")
                raise FormatError("It is neither NetCDF nor GRIB. Choose the model's own file.")
    parts = read_each(
        grids,
        lambda dataset, _: _near(read_ocean_netcdf(dataset, window), window),
        lambda path: naming(path, _WHAT, "choose other currents"),
    )
    if gribs:
        fields, _, remarks = fields_of_files(gribs, _WHAT)
        with naming(next(iter(gribs)), _WHAT):
            parts += [_near(part, window) for part in currents_in(fields, window, remarks)]
    return parts


def _near(part: Excerpt, window: Window) -> Excerpt:
    lon, lat = np.meshgrid(part.lon, part.lat)
    west, south, east, north = window.bounds or (-np.inf, -90, np.inf, 90)
    near = (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)
    if not np.isfinite(part.velocity[:, near]).any():
        raise FormatError("It has no currents near the radars. Use a file that covers them.")
    return part


def _on_grid(part: Excerpt, lon: Floats, lat: Floats) -> Floats:
    if np.array_equal(part.lon, lon) and np.array_equal(part.lat, lat):
        return part.velocity
    indices = {"lat": np.arange(len(part.lat)), "lon": np.arange(len(part.lon))}
    sample = Sampler(Placement(indices, part.lon, part.lat), lon, lat)
    return np.array(
        [np.dstack([sample(u), sample(v)]) for u, v in part.velocity.transpose(0, 3, 1, 2)]
    )
