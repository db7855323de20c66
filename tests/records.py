"""The real radar records, which are read where they lie, and ways to read exports back."""

import os
from pathlib import Path

import netCDF4
import numpy as np
import pyogrio.raw
import shapely

DATA = Path(os.environ.get("HFR_DESK_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


def read_layer(archive, name):
    """A shapefile as GDAL reads it: its CRS, its geometries and its fields by name."""
    about, _, shapes, fields = pyogrio.raw.read(f"/vsizip/{archive}/{name}.shp")
    return about["crs"], shapely.from_wkb(shapes), dict(zip(about["fields"], fields, strict=True))


def read_currents(path):
    """The variables of a NetCDF export with NaN for missing, and its global attributes."""
    with netCDF4.Dataset(path) as dataset:
        values = {name: np.ma.filled(each[:], np.nan) for name, each in dataset.variables.items()}
        return values, dataset.__dict__


def read_features(path, layer=None, **options):
    """Every feature that GDAL finds in a file, as its fields with its `shape` and `layer`."""
    if str(path).endswith(".csv"):  # Otherwise Windows' own code page is assumed.
        options["encoding"] = "utf-8"
    features = []
    for name in [layer] if layer else pyogrio.list_layers(path)[:, 0]:
        about, _, shapes, fields = pyogrio.raw.read(
            path, layer=name, datetime_as_string=True, **options
        )
        features += [
            dict(zip(about["fields"], values, strict=True), shape=shape, layer=name)
            for shape, *values in zip(shapely.from_wkb(shapes), *fields, strict=True)
        ]
    return features
