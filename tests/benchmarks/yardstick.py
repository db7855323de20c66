"""The yardstick, a plain forecaster that lies beside the real records, run from where it lies."""

import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from tests.records import DATA, read_currents

FOLDER = DATA.parent / "yardstick"


def forecast(paths, out):
    """Latitudes, longitudes and (hour, lat, lon, 2) currents. An existing `out` is used again."""
    if not out.exists():
        with tempfile.TemporaryDirectory() as folder:
            for path in paths:
                shutil.copy(path, folder)
            script = [sys.executable, "-B", FOLDER / "yardstick.py"]
            alone = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # Its threads only slow it.
            subprocess.run([*script, "forecast", folder, "--out", out], check=True, env=alone)
    values, _ = read_currents(out)
    return values["lat"], values["lon"], np.stack([values["water_u"], values["water_v"]], axis=-1)


@cache
def radials(path: Path):
    """A file's unflagged vectors, by the yardstick's reader: lon, lat, east, north and speed."""
    spec = importlib.util.spec_from_file_location("lluv", FOLDER / "lluv.py")
    reader = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(reader)
    return reader.read(path).good()


def errors(lat, lon, currents, later):
    """A forecast less the radials of (lead hour, path) pairs; NaN outside its field."""
    found = []
    for lead, path in later:
        rows = radials(path)
        field = RegularGridInterpolator((lat, lon), currents[lead], bounds_error=False)
        found.append(np.vecdot(field(rows[:, 1::-1]), rows[:, 2:4]) - rows[:, 4])
    return np.concatenate(found)
