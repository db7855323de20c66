"""A result follows every input, however much of it was kept from before."""

import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest
import shapely

from hfr_desk.core.releases import Release
from hfr_desk.deployment.cache import CACHE, Cache
from hfr_desk.deployment.digest import digest
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.wind.source import WindSource
from tests import oceans


def ends(snapshot):
    release = Release("", *oceans.SMALL_SEA, snapshot.now, kind="oil")
    particles = make_drift(snapshot, DriftRequest(release)).particles
    return np.array([particles.lon[-1], particles.lat[-1]])


def write_coast(path, edition):
    land, island = oceans.small().ocean.coastline.land, shapely.box(3.27, 42, 3.35, 42.07)
    path.write_text(shapely.to_geojson(shapely.union(land, island) if edition else land))
    return Settings().corrected(coastline=str(path))


def write_wind(path, edition):
    rows = (f"2021-06-01T{hour:02}:00Z,8,{(45, 270)[edition]}" for hour in range(20))
    path.write_text("time,speed (m/s),direction (from)\n" + "\n".join(rows))
    return Settings(wind=WindSource(path=str(path)))


@pytest.mark.parametrize(("write", "name"), [(write_coast, "a.geojson"), (write_wind, "a.csv")])
def test_an_edited_file_gives_what_a_fresh_start_does(small, tmp_path, write, name):
    settings = write(tmp_path / name, 0).with_options({"particles": 50})
    before = Snapshot().updated([small], settings)
    old = ends(before)
    write(tmp_path / name, 1)
    assert np.array_equal(ends(before), old)  # A snapshot holds its inputs as they were.
    new = ends(before.updated([small], settings))
    CACHE.clear()
    assert not np.array_equal(new, old)
    assert np.array_equal(new, ends(Snapshot().updated([small], settings)))


@dataclass(frozen=True, eq=False)
class Values:
    array: np.ndarray
    name: str = ""


def test_keys_follow_the_content_of_every_argument():
    calls, keep = [], Cache()

    def step(values, scale=1, progress=None):
        calls.append(scale)

    for values in (Values(np.ones(2)), Values(np.ones(2)), Values(np.ones(2), "other")):
        keep(step, values, progress=lambda *_: None)
    keep(step, Values(np.ones(2)), scale=2)
    keep(step, Values(np.ones((2, 1))))
    assert calls == [1, 1, 2, 1]
    with pytest.raises(TypeError, match="no digest"):
        digest(object())


def test_importing_one_module_loads_few_others():
    code = "import sys, hfr_desk.core.times; print(sum('hfr_desk' in m for m in sys.modules))"
    assert int(subprocess.check_output([sys.executable, "-c", code])) < 10
