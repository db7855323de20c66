import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import Projection, area, course, metres_per_degree, travel
from hfr_desk.core.positions import parse_latitude, parse_longitude
from hfr_desk.core.times import iso, parse_time


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("42.125", 42.125),
        ("42,125", 42.125),
        ("−0 30", -0.5),
        ("42 07.5 N", 42.125),
        ("S42°07′30″", -42.125),
        ("42°7'30\" s", -42.125),
    ],
)
def test_latitudes_as_people_type_them(text, degrees):
    assert parse_latitude(text) == pytest.approx(degrees)


@pytest.mark.parametrize("text", ["", "91", "42 E", "42 61", "42.5 10", "nan", "4e1"])
def test_a_doubtful_latitude_is_refused(text):
    with pytest.raises(HfrError, match="is not a latitude"):
        parse_latitude(text)


@given(st.text("0123456789 .,°'\"-+NSEW", max_size=14))
def test_any_typing_gives_a_longitude_or_a_message(text):
    try:
        assert abs(parse_longitude(text)) <= 360
    except HfrError as error:
        assert "write" in str(error).lower()


def test_times_are_utc_unless_they_carry_an_offset():
    assert iso(parse_time("2023-03-04T18:30")) == "2023-03-04T18:30:00Z"
    assert iso(parse_time("2023-03-04 18:30+02:00")) == "2023-03-04T16:30:00Z"
    with pytest.raises(HfrError, match="not a time"):
        parse_time("04/03/2023")


@pytest.mark.parametrize("lat", [-60.0, 0.0, 71.0])
def test_the_length_of_a_degree_is_that_of_the_ellipsoid(lat):
    east, north = metres_per_degree(lat)
    assert east * 1e-3 == pytest.approx(course(0, lat, 1e-3, lat)[2], rel=1e-6)
    assert north * 1e-3 == pytest.approx(course(0, lat - 5e-4, 0, lat + 5e-4)[2], rel=1e-6)
    assert area(shapely.box(0, lat - 0.05, 0.1, lat + 0.05)) == pytest.approx(
        east * north / 100, 1e-4
    )


def test_longitudes_stay_continuous_across_180_degrees():
    lon, lat, _ = travel(179.9, -16.0, 90.0, 50e3)
    assert lon == pytest.approx(180.367, abs=1e-3)
    plane = Projection(179.9, -16.0)
    assert plane.to_globe(plane.to_plane(lon - 360, lat)) == pytest.approx((lon, lat))


def test_true_north_leans_toward_the_central_meridian():
    lean = np.degrees(Projection(23.0, 71.0).north(np.array([25.0]), np.array([71.0])))
    assert lean == pytest.approx(-2 * np.sin(np.radians(71)), abs=0.01)
