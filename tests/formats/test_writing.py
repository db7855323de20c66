"""Files on the way out: whole or not at all, under any name, and placed on the Earth."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pyproj
import pytest
import xarray as xr

from hfr_desk.core.errors import HfrError
from hfr_desk.formats.currents import netcdf as currents
from hfr_desk.formats.drift import netcdf as trajectories
from hfr_desk.formats.writing.atomic import replacing, together
from hfr_desk.formats.writing.scratch import scratch_beside
from tests import oceans
from tests.formats.drifts import assorted


def write(path, text):
    with replacing(path) as scratch:
        scratch.write_text(text)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_files_written_together_appear_only_at_the_end(tmp_path):
    a, b, cache = (tmp_path / name for name in ("a", "b", "cache"))
    a.write_text("old")
    with together([a, b]):
        for path in (a, a, b, cache):
            write(path, "new")
        assert (a.read_text(), b.exists(), cache.exists()) == ("old", False, True)
    assert contents(tmp_path) == {"a": "new", "b": "new", "cache": "new"}


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("step", ["writing", "replacing"])
def test_if_one_file_fails_none_is_replaced(tmp_path, monkeypatch, step, links):
    paths, replace = [tmp_path / name for name in "abc"], Path.replace
    write(paths[0], "old a")
    write(paths[2], "old c")

    def held_open(source, target):
        if target.name == "c":
            raise PermissionError(13, "in use")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held_open)
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", lambda *_: held_open(None, paths[2]))
    with pytest.raises(HfrError, match="Cannot write"), together(paths):
        for path in paths:
            write(path, "new")
        if step == "writing":
            write(tmp_path / "no folder" / "d", "new")
    assert contents(tmp_path) == {"a": "old a", "c": "old c"}


KILLED = """
import os, pathlib, sys
from hfr_desk.formats.writing.atomic import replacing
with replacing(pathlib.Path(sys.argv[1])):
    os._exit(0)
"""


def test_only_abandoned_partial_files_are_cleared(tmp_path):
    subprocess.run([sys.executable, "-c", KILLED, tmp_path / "a"], check=True)
    assert len(contents(tmp_path)) == 1
    busy, elsewhere = scratch_beside(tmp_path / "b").name, ".00000000-1-0123456789ab.partial"
    for name in (busy, elsewhere, "mine.partial", ".0123456789ab.partial"):
        (tmp_path / name).touch()
        if name != elsewhere:
            os.utime(tmp_path / name, (1e9, 1e9))
    write(tmp_path / "a", "new")
    assert set(contents(tmp_path)) == {"a", busy, elsewhere, "mine.partial"}


def read_back(path):
    return xr.load_dataset(path.read_bytes(), engine="netcdf4")


@pytest.mark.parametrize("netcdf3", [False, True])
def test_the_currents_file_is_the_dataset_and_names_its_crs(tmp_path, netcdf3):
    field, path = (
        oceans.uniform_field(0.25, -0.5, hours=1),
        tmp_path / "José Ødegård" / "mapa 海.nc",
    )
    path.parent.mkdir()
    currents.write_currents(field, path, netcdf3)
    saved = read_back(path)
    xr.testing.assert_identical(saved, currents.as_dataset(field))
    assert saved.time[1] == np.datetime64("2021-06-01T00:15")
    assert saved.time.encoding["units"] == "seconds since 1970-01-01 00:00:00"
    assert pyproj.CRS.from_cf(saved[saved.water_u.grid_mapping].attrs).to_epsg() == 4326


def test_the_trajectory_file_is_the_dataset(tmp_path):
    trajectories.write_trajectories(assorted(), tmp_path / "a.nc")
    xr.testing.assert_identical(read_back(tmp_path / "a.nc"), trajectories.as_dataset(assorted()))
