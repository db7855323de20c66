"""Choosing a format, sparing the inputs, and the currents' formats."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
import shapely

from hfr_desk.core.errors import HfrError
from hfr_desk.deployment import export
from hfr_desk.deployment.maps import MapRequest, make_map
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.wind.source import WindSource
from tests.formats.drifts import assorted, made_up
from tests.records import read_currents, read_layer


@pytest.fixture(scope="module")
def snapshot(small):
    return Snapshot().updated([small], Settings())


@pytest.fixture(scope="module")
def field(snapshot):
    return make_map(snapshot, MapRequest("oi"))


def test_an_unknown_ending_lists_the_known_ones(tmp_path):
    with pytest.raises(HfrError, match=r"end the name with \.zip .*\.gpx .* or \.pdf"):
        export.save_drifts([made_up()], tmp_path / "a.kml", Snapshot())


def test_inputs_are_never_replaced(tmp_path, small):
    radial = shutil.copy(next(small.rglob("*.ruv")), tmp_path / "radial.csv")
    wind, coast = tmp_path / "wind.csv", tmp_path / "coast.geojson"
    wind.write_text("wind")
    coast.write_text("coast")
    settings = Settings(wind=WindSource(path=str(wind))).corrected(coastline=str(coast))
    snapshot = replace(Snapshot().updated([radial], Settings()), settings=settings)
    (tmp_path / "sub").mkdir()
    for path in (radial, wind, coast):
        before = path.read_bytes()
        with pytest.raises(HfrError, match="one of the input files"):
            export.save_drifts([made_up()], tmp_path / "sub" / ".." / path.name, snapshot)
        assert path.read_bytes() == before


def test_exports_beside_the_radials_are_not_taken_for_data(tmp_path, snapshot, field, small):
    for ending in export.DRIFT_FORMATS.keys() - export.DRAWN:
        export.save_drifts(assorted(), tmp_path / f"drift{ending}", snapshot)
    for name, classic in (("a.nc", False), ("b.nc", True), ("c.zip", False)):
        export.save_currents(field, tmp_path / name, snapshot, classic)
    again = snapshot.updated([small, tmp_path], Settings())
    assert (len(again.files), again.faulty) == (len(snapshot.files), [])
    export.save_drifts(assorted(), tmp_path / "drift.nc", again)


def test_pictures_are_drawn_by_the_caller_from_dated_drifts(tmp_path, snapshot):
    calls = []
    export.save_drifts([made_up()], tmp_path / "a.PDF", snapshot, draw=lambda *a: calls.append(a))
    ((drifts, _, path, _),) = calls
    assert drifts[0].provenance.written > snapshot.now
    assert path.name == "a.PDF"
    with pytest.raises(HfrError, match="Use the window"):
        export.save_drifts([made_up()], tmp_path / "a.png", snapshot)


def test_the_three_formats_of_currents_agree(tmp_path, snapshot, field):
    for name, classic in (("4.nc", False), ("3.nc", True), ("a.zip", False)):
        export.save_currents(field, tmp_path / name, snapshot, classic)
    assert (tmp_path / "3.nc").read_bytes()[:4] == b"CDF\x01"
    (new, _), (old, notes) = read_currents(tmp_path / "4.nc"), read_currents(tmp_path / "3.nc")
    np.testing.assert_equal(old, new)
    assert notes["grid_type"] == "REGULAR"
    assert "SIMULATED" in notes["title"]
    crs, points, fields = read_layer(tmp_path / "a.zip", "currents")
    known = np.isfinite(old["water_u"][0])
    rows, columns = np.nonzero(known)
    assert crs == "EPSG:4326"
    assert shapely.get_x(points) == pytest.approx(old["lon"][columns])
    assert shapely.get_y(points) == pytest.approx(old["lat"][rows])
    assert fields["V"] == pytest.approx(old["water_v"][0, known], abs=1e-4)
    east = fields["Speed"] * np.sin(np.radians(fields["Direction"]))
    assert east == pytest.approx(old["water_u"][0, known], abs=1e-3)
    assert set(fields["Simulated"]) == {1}
