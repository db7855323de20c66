import pytest

from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import course
from hfr_desk.core.positions import parse_position


@pytest.mark.parametrize(
    ("display", "text"),
    [
        (Display(), "42.1250°N 3.5000°W"),
        (Display("nautical"), "42°07.50'N 003°30.00'W"),
        (Display("nautical", notation="degrees"), "42.1250°N 3.5000°W"),
        (Display(notation="seconds"), "42°07'30\"N 003°30'00\"W"),
    ],
)
def test_a_position_is_written_in_the_chosen_notation_and_read_back(display, text):
    assert display.position(42.125, -3.5) == text
    for lat, lon in ((-33.999999, 151.2), (0.00001, -0.4), (70.51234, 183.98765)):
        read_lat, read_lon = parse_position(display.position(lat, lon))
        assert course(lon, lat, read_lon, read_lat)[2] < 30
