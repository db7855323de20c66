import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfr_desk.core.display import KNOT
from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.times import iso, parse_time
from hfr_desk.core.wind import blowing_from
from hfr_desk.formats.answers import Answers
from hfr_desk.formats.wind_typed import parse_wind

NOW = parse_time("2023-03-04T08:00")


def typed(text, now=NOW, local="", **answers):
    return parse_wind(text, Answers(**answers), now, local)


def polar(wind):
    velocity = wind.velocity.reshape(-1, 2)
    return np.column_stack([blowing_from(velocity), np.hypot(*velocity.T)])


@pytest.mark.parametrize(
    ("text", "direction", "speed"),
    [
        ("NW 15 kn", 315, 15 * KNOT), ("nw15kt", 315, 15 * KNOT), ("from 270 at 8 m/s", 270, 8),
        ("270° 7,5 m/s", 270, 7.5), ("270/15 kts", 270, 15 * KNOT), ("27015G25KT", 270, 15 * KNOT),
        ("270,15 kn", 270, 15 * KNOT), ("15 knots from the north-west", 315, 15 * KNOT),
        ("Wind south westerly, 36 km/h", 225, 10), ("towards 090 at 10 mph", 270, 4.4704),
        ("SSE 10 to 20 kn, gusting 30 kn", 157.5, 15 * KNOT), ("SW force 5", 225, 9.347),
        ("force 4 E", 90, 6.688), ("8 m/s 045", 45, 8), ("S 8 ms-1", 180, 8),
    ],
)  # fmt: skip
def test_a_constant_wind(text, direction, speed):
    wind = typed(text)
    assert wind.constant
    assert polar(wind)[0] == pytest.approx([direction, speed], abs=1e-3)


def test_a_west_wind_blows_east_unless_the_operator_says_otherwise():
    usual, turned = typed("W 8 m/s"), typed("W 8 m/s", wind_direction="to")
    assert usual.velocity.ravel() == pytest.approx([8, 0])
    assert turned.velocity.ravel() == pytest.approx([-8, 0])
    assert "comes from (by convention)" in usual.source
    assert "goes to (as set)" in turned.source
    assert typed("from W 8 m/s", wind_direction="to").digest == usual.digest


@pytest.mark.parametrize("text", ["calm", "0 kn", "force 0", "variable 3 kn"])
def test_a_calm(text):
    assert not typed(text).velocity.any()


@pytest.mark.parametrize(
    "text",
    [
        "0600 SW 20 knots; 1200 W 25; 0000 calm",
        "06:00 225 20\n12:00 270 25 kn\n24:00 calm\n",
        "0600Z SW 20 kn, 1200 veering W 25, 0000 calm",
        "0700 local SW 20 kn; 1 pm W 25; 0100 calm",
        "2023-03-04 06:00 SW 20 kn; 1200 W 25; 2023-03-05T00:00 calm",
    ],
)
def test_a_table_carries_its_unit_and_rolls_over_midnight(text):
    wind = typed(text, local="Europe/Oslo")
    assert [iso(time)[8:16] for time in wind.times] == ["04T06:00", "04T12:00", "05T00:00"]
    assert polar(wind)[:2].ravel() == pytest.approx([225, 20 * KNOT, 270, 25 * KNOT])
    assert "2023-03-04 06:00 UTC to 2023-03-05 00:00 UTC: speeds in knots" in wind.source


@pytest.mark.parametrize(
    ("now", "first"), [("04T01:00", "03T18:00"), ("04T17:00", "04T18:00"), ("04T23:00", "04T18:00")]
)
def test_a_table_is_placed_on_the_day_that_holds_the_present(now, first):
    wind = typed("1800 N 5 m/s; 0600 E 5", parse_time(f"2023-03-{now}"))
    assert iso(wind.times[0])[8:16] == first


@pytest.mark.parametrize(
    ("text", "flag"),
    [("NW 15", "wind-unit"), ("0600 N 5 kn; 0900 N 5 m/s; 1200 N 5", "wind-unit"),
     ("0600 local N 5 kn; 1200 N 6", "table-zone")],
)  # fmt: skip
def test_what_is_not_said_is_asked(text, flag):
    with pytest.raises(AmbiguityError) as caught:
        typed(text)
    assert caught.value.flag == flag
    assert polar(typed(text, wind_unit="m/s", zone="+1"))[-1, 1] > 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("force 5", "needs a direction"), ("variable 20 kn", "needs a direction"),
        ("15 270 kn", "stronger than"), ("N force 13", "stronger than"), ("400 5 kn", "not a wind"),
        ("NS 5 kn", "not a wind"), ("N 5 kn; S 5 kn", "needs a time"), ("windy", "not a wind"),
        ("2023-03-04 06:00 N 5 kn; 2023-03-03 06:00 N 5", "out of order"),
        ("0600 N 5 kn; 0600 S 5", "same time"), ("2500 N 5 kn", "not a time"),
    ],
)  # fmt: skip
def test_what_is_no_wind_is_refused(text, cause):
    with pytest.raises(HfrError, match=cause):
        typed(text)


WORDS = ["0600", "12:00", "NW", "270", "15", "kn", "force", ";", ",", "to", "calm", "local", "-"]


@given(st.lists(st.sampled_from(WORDS), max_size=8))
def test_any_words_give_a_wind_or_a_message(words):
    try:
        wind = typed(" ".join(words), wind_unit="kn", zone="+1")
    except HfrError:
        return
    assert np.isfinite(wind.velocity).all()
    assert (np.diff(wind.times) > 0).all()
