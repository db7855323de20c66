import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfr_desk.core.display import KNOT
from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.times import HOUR, iso, parse_time
from hfr_desk.core.wind import blowing_from
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind.typed import parse_wind
from tests.fingerprints import fingerprint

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
        ("W to NW 15 kn", 292.5, 15 * KNOT), ("north or northwest 8 m/s", 337.5, 8),
        ("SW gale 8", 225, 18.917), ("SW gale", 225, 18.917),
        ("SW 7 to severe gale 9", 225, 18.917),
        ("SW gale 35 kn", 225, 35 * KNOT), ("now NW 8 m/s", 315, 8), ("270 8-10 m/s", 270, 9),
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
    assert fingerprint(typed("from W 8 m/s", wind_direction="to")) == fingerprint(usual)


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
    rows = [0, 12, -1]
    assert [iso(time)[8:16] for time in wind.times[rows]] == ["04T06:00", "04T12:00", "05T00:00"]
    assert polar(wind)[rows[:2]].ravel() == pytest.approx([225, 20 * KNOT, 270, 25 * KNOT])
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
        ("NW 150 kn", "stronger than"), ("from W to E 5 kn", "two directions"),
        ("SW 15 to gale", "stronger than"), ("1200-1800 N 5 kn; 1700-2000 S 5", "overlaps"),
        ("2023-03-04 06:00 N 5 kn; 2023-03-03 06:00 N 5", "out of order"),
        ("0600 N 5 kn; 0600 S 5", "same time"), ("2500 N 5 kn", "not a time"),
    ],
)  # fmt: skip
def test_what_is_no_wind_is_refused(text, cause):
    with pytest.raises(HfrError, match=cause):
        typed(text)


@pytest.mark.parametrize(
    ("clocks", "now", "first"),
    [
        ("1200 1800 0000", "05:00", "04T12:00"), ("1800 0600", "12:00", "04T18:00"),
        ("1200 0000 1200 0000", "08:00", "04T12:00"), ("0600 1800 0600 1800", "08:00", "04T06:00"),
        ("0000 0600", "22:00", "05T00:00"), ("0300 0900", "12:00", "04T03:00"),
        ("0000 1200", "12:00", "04T00:00"), ("2200", "12:00", "04T22:00"),
        ("1100", "12:00", "04T11:00"),
    ],
)  # fmt: skip
def test_a_forecast_is_placed_over_the_run_and_reports_before_it(clocks, now, first):
    text = "; ".join(f"{clock} N 5 m/s" for clock in clocks.split())
    assert iso(typed(text, parse_time(f"2023-03-04T{now}")).times[0])[8:16] == first


def after(wind, *hours):
    velocity = wind.series(NOW + HOUR * np.array(hours), 0, 0)
    return np.column_stack([blowing_from(velocity), np.hypot(*velocity.T)]).ravel()


@pytest.mark.parametrize("start", ["now ", "Now: "])
def test_the_first_line_may_be_for_now(start):
    wind = typed(f"{start}NW 15 m/s; 1800 W 25")
    assert wind.times[[0, -1]].tolist() == [NOW, NOW + 10 * HOUR]
    assert after(wind, 0, 10) == pytest.approx([315, 15, 270, 25])


@pytest.mark.parametrize(
    "text",
    [
        "1200-1800 NW 15 m/s; 1800-0600 W 25",
        "from 13:00 to 19:00 local NW 15 m/s; 19:00–07:00 W 25",
    ],
)
def test_a_period_holds_its_wind(text):
    wind = typed(text, local="+1")
    assert wind.times[[0, -1]].tolist() == [NOW + 4 * HOUR, NOW + 22 * HOUR]
    assert after(wind, 4, 9.5, 10, 22) == pytest.approx([315, 15] * 2 + [270, 25] * 2)


def test_between_lines_the_wind_turns_the_short_way_unless_it_reverses():
    assert after(typed("0800 SE 30 m/s; 1400 NE 25"), 3) == pytest.approx([90, 27.5])
    assert after(typed("0800 340 10 m/s; 1400 040 10"), 3) == pytest.approx([10, 10])
    assert after(typed("0800 calm; 1400 W 10 m/s"), 3) == pytest.approx([270, 5])
    assert after(typed("0800 N 10 m/s; 2000 S 10"), 6)[1] == pytest.approx(0, abs=1e-9)


def test_a_gap_of_over_a_day_is_not_bridged():
    wind = typed("0800 N 5 m/s; 0900 N 5; 1000 N 5; 2200 E 5; 2023-03-06 08:00 S 5")
    assert wind.known(NOW + HOUR * np.array([8, 30])).tolist() == [True, False]


WORDS = [
    "now",
    "gale",
    "1200-1800",
    "0600",
    "12:00",
    "NW",
    "270",
    "15",
    "kn",
    "force",
    ";",
    ",",
    "to",
    "calm",
    "local",
    "-",
]


@given(st.lists(st.sampled_from(WORDS), max_size=8))
def test_any_words_give_a_wind_or_a_message(words):
    try:
        wind = typed(" ".join(words), wind_unit="kn", zone="+1")
    except HfrError:
        return
    assert np.isfinite(wind.velocity).all()
    assert (np.diff(wind.times) > 0).all()
