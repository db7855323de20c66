from dataclasses import replace

import numpy as np
import pytest
import shapely

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.geodesy import course, travel
from hfr_desk.core.radials import Radials, Site, Vectors
from hfr_desk.deployment.maps import MapRequest, make_map
from hfr_desk.mapping.angular import filled_in_bearing
from tests import oceans

SITE = Site("EDGE", -40.0, 179.99)
SEA = Coastline(shapely.MultiPolygon(), (179, -41, 181, -39))
CURRENT = np.array([0.4, -0.2])


def rings(*bearings):
    bearing = np.concatenate(bearings).astype(float)
    distance = np.repeat(20e3 + 2e3 * np.arange(len(bearings)), [len(each) for each in bearings])
    lon, lat, heading = travel(SITE.lon, SITE.lat, bearing, distance)
    zeros = np.zeros(len(lon), int)
    vectors = Vectors(lon, lat, 0 * lon, heading, 0.02 + zeros, zeros)
    return Radials(SITE, 0.0, replace(vectors, velocity=vectors.look @ CURRENT), zeros, 2e3)


def test_gaps_of_up_to_15_degrees_are_filled_within_their_own_range_cell():
    file = rings([352, 7, 12, 17, 27, 47, 52, 57], [62, 67, 72], [82])
    added = filled_in_bearing(file, SEA).vectors[np.arange(len(file), len(file) + 3)]
    bearing, _, distance = course(SITE.lon, SITE.lat, added.lon, added.lat)
    assert len(filled_in_bearing(file, SEA)) == len(file) + 3
    assert sorted(bearing) == pytest.approx([2, 22, 357])
    assert distance == pytest.approx(20e3)
    assert added.velocity == pytest.approx(added.look @ CURRENT, abs=1e-4)


def test_land_and_files_without_rings_are_not_filled():
    file = rings([10, 15, 20, 30, 35])
    islet = shapely.Point(*travel(SITE.lon, SITE.lat, 25.0, 20e3)[:2]).buffer(0.005)
    assert len(filled_in_bearing(file, replace(SEA, land=shapely.MultiPolygon([islet])))) == 5
    x, y = 0.02 * np.indices((10, 10)).reshape(2, -1)
    square = Vectors(SITE.lon + 0.1 + x, SITE.lat + y, *np.zeros((4, 100), int))
    for other in (replace(file, kind="elliptical"), replace(file, vectors=square)):
        assert filled_in_bearing(other, SEA) is other


@pytest.fixture(scope="module")
def gappy(tmp_path_factory):
    plain = oceans.opened(oceans.small(1, gaps=0.4), tmp_path_factory.mktemp("gappy"), False)
    plain = replace(plain, settings=plain.settings.with_options({"radius-km": 3}))
    filling = plain.settings.with_options({"angular-interpolation": "on"})
    return plain, replace(plain, settings=filling)


@pytest.mark.parametrize("method", ["uwls", "wls", "oi", "oma"])
def test_filled_radials_change_the_map_but_are_no_new_information(gappy, method):
    plain, filled = (make_map(each, MapRequest(method)) for each in gappy)
    known = np.isfinite(plain.velocity[..., 0])
    assert np.abs(filled.velocity - plain.velocity)[known].max() > 1e-3
    assert (filled.covariance[known] == plain.covariance[known]).all()
    assert np.array_equal(filled.seen, plain.seen, equal_nan=True)
    assert "Angular interpolation in maps: on" in filled.notes["map_settings"]
    if method.endswith("wls"):
        gained = np.isfinite(filled.velocity[..., 0]) & ~known
        assert gained.any()
        assert (filled.covariance > make_map(gappy[0], MapRequest("oi")).covariance)[gained][
            :, :2
        ].all()
