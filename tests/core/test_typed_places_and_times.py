import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.positions import parse_latitude, parse_position
from hfr_desk.core.times import iso, parse_time, parse_time_near


@pytest.mark.parametrize(
    "text",
    [
        "42.125, -3.5", "42.125 -3.5", "42.125,-3.5", "42,125; -3,5", "42,125 -3,5",
        "42,125, −3,5", "(42.125, -3.5)", "42.125\t-3.5", "42.125N 3.5W", "42.125°N, 3.5°W",
        "N42.125 W3.5", "3.5W 42.125N", "w 3.5 n 42.125", "42.125N3.5W", "42.125 N -3.5 W",
        "42 07.5 N 3 30.0 W", "42 07,5 N 003 30,0 W", "N 42° 07.5' W 003° 30.0'",
        "42 07.5 -3 30.0", "42-07.5N 003-30.0W", "42°07′30″N 3°30′00″W", "42º07’30”N/3º30’W",
        "42°07'30''N 3°30'0''W", "42:07:30N 3:30:00W", "42 07 30, -3 30 00", "42 07 30 -3 30 0",
        "4207.5N 00330.0W", "420730N 0033000W", "N4207.5 W00330.0", "42°07'.5N 3°30'.0W",
        "lat 42.125 lon -3.5", "Longitude: -3.5, Latitude: 42.125", "geo:42.125,-3.5",
        "42 deg 7.5 min north 3 deg 30 min west", "\uff14\uff12.125, -3.5", "4207.5,N,00330.0,W",
    ],
)  # fmt: skip
def test_a_position_in_every_usual_form(text):
    assert parse_position(text) == pytest.approx((42.125, -3.5))


def test_whole_degrees_and_the_south():
    assert parse_position("42, 3") == (42, 3)
    assert parse_position("-0 30, -0 15") == (-0.5, -0.25)
    assert parse_position("33 52 S 151 12 E") == pytest.approx((-33 - 52 / 60, 151.2))


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("42,5,3", {(42.5, 3), (42, 5.3)}),
        ("42.30.36 N 3 E", {(42.51, 3), (42.506, 3)}),
        ("-42.5 N 3.5 E", {(42.5, 3.5), (-42.5, 3.5)}),
        ("42.5 N +3.5 W", {(42.5, 3.5), (42.5, -3.5)}),
        ("42 07.5", {(42, 7.5)}),
        ("42,5", {(42, 5)}),
        ("-122.5, 37.8", {(37.8, -122.5)}),
    ],
)
def test_an_ambiguous_position_is_questioned_with_choices_that_are_not(text, places):
    with pytest.raises(AmbiguityError) as caught:
        parse_position(text)
    assert {parse_position(choice) for choice in caught.value.choices} == places


def test_an_ambiguous_latitude_is_questioned():
    with pytest.raises(AmbiguityError) as caught:
        parse_latitude("42.30.36")
    assert {parse_latitude(choice) for choice in caught.value.choices} == {42.51, 42.506}


@pytest.mark.parametrize(
    "text", ["", "42.5", "42 07.5 N", "42N 3S", "95N 3E", "42 61 N 3 E", "42.5 (3.5)", "nan, nan"]
)
def test_what_is_no_position_is_refused(text):
    with pytest.raises(HfrError, match="is not a position"):
        parse_position(text)


@given(st.text("0123456789  .,°'-NSEW", max_size=16))
def test_any_typing_gives_a_position_a_question_or_a_message(text):
    try:
        found = [parse_position(text)]
    except AmbiguityError as error:
        found = [parse_position(choice) for choice in error.choices]
    except HfrError:
        return
    assert found
    assert all(abs(lat) <= 90 and abs(lon) <= 360 for lat, lon in found)


NEAR = parse_time("2023-03-04T02:00")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("04:20", "04T04:20"), ("0420Z", "04T04:20"), ("4.20 utc", "04T04:20"),
        ("04:20 local", "04T03:20"), ("04:20+02:00", "04T02:20"), ("0420 UTC-3", "04T07:20"),
        ("23:30", "03T23:30"), ("09:00", "03T09:00"), ("9 pm", "03T21:00"), ("2400", "04T00:00"),
        ("2023-03-01T04:20", "01T04:20"), ("2023-03-09 04:20 local", "09T03:20"),
        ("2023-03-01T04:20-05:00", "01T09:20"), ("2023-03-01 04:20 UTC", "01T04:20"),
    ],
)  # fmt: skip
def test_a_time_of_day_is_placed_near_now_and_rather_before(text, expected):
    assert iso(parse_time_near(text, NEAR, "Europe/Oslo")) == f"2023-03-{expected}:00Z"


@pytest.mark.parametrize("text", ["", "25:00", "04:61", "13 pm", "4", "soon", "04:20 local"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(HfrError, match=r"is not a time|no zone is set"):
        parse_time_near(text, NEAR)


def test_the_hour_that_the_clocks_repeat_is_questioned():
    with pytest.raises(AmbiguityError) as caught:
        parse_time_near("02:30 local", parse_time("2023-10-29T06:00"), "Europe/Oslo")
    assert list(caught.value.choices) == ["2023-10-29T00:30:00Z", "2023-10-29T01:30:00Z"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Now", "04T23:30"), ("2 h ago", "04T21:30"), ("1 hour 15 min ago", "04T22:15"),
        ("yesterday 22:00", "03T22:00"), ("today at 04:20", "04T04:20"),
        ("2400 yesterday", "04T00:00"), ("yesterday 22:00 local", "04T21:00"),
        ("tomorrow 09:00+02:00", "06T07:00"),
    ],
)  # fmt: skip
def test_times_told_from_the_present(text, expected):
    now = parse_time("2023-03-04T23:30")
    assert iso(parse_time_near(text, now, "Europe/Oslo")) == f"2023-03-{expected}:00Z"
    with pytest.raises(HfrError, match="not a time"):
        parse_time_near(text, now, "Europe/Oslo", ahead=0)


@pytest.mark.parametrize("text", ["yesterday", "ago", "2 ago", "today 2023-03-01T04:20"])
def test_half_a_time_is_refused(text):
    with pytest.raises(HfrError, match="not a time"):
        parse_time_near(text, NEAR)
