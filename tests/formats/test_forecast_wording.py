"""Wind in the words of marine forecasts. The forecasts are made up."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hfr_desk.core.display import KNOT, Display
from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.core.wind import blowing_from
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind.growing import pinned
from hfr_desk.formats.wind.typed import parse_wind
from tests.fingerprints import fingerprint

MIDNIGHT = parse_time("2023-03-04T00:00")  # A Saturday.


def typed(text, now=8, local="+01:00"):
    return parse_wind(text, Answers(), MIDNIGHT + now * HOUR, local)


def at(wind, *hours):
    """'direction/knots' at hours UTC, or '-' where it is not known."""
    velocity = wind.series(MIDNIGHT + HOUR * np.array(hours), 0, 0)
    return " ".join(
        "-" if np.isnan(speed) else f"{round(way) % 360}/{speed:.0f}" if speed else "calm"
        for way, speed in zip(blowing_from(velocity), np.hypot(*velocity.T) / KNOT, strict=True)
    )


@pytest.mark.parametrize(
    "change",
    [
        "shifting to SW", "backing to the south-west", "backing towards SW", "becoming SW'ly",
        "wind shifts to the southwest", "turning to 225", "coming round to SW", "BECMG SW",
        "shifting from NW to SW", "changing gradually to SW", "then to SW", "increasing to SW",
        "back to SW", "giving way to SW", "followed by SW", "rotating to SW", "-> SW",
    ],
)  # fmt: skip
def test_to_after_a_change_gives_where_the_new_wind_comes_from(change):
    plain = typed("0600 NW 15 kn; 1800 SW 20 kn")
    assert fingerprint(typed(f"0600 NW 15 kn; 1800 {change} 20 kn")) == fingerprint(plain)
    assert at(typed(f"NW 15 kn, {change} 20 kn at 18:00"), 17.9, 18) == "315/15 225/20"


@pytest.mark.parametrize(
    ("text", "hour", "before", "after"),
    [
        ("NW 15 kn shifting to SW at 6 pm", 18, "315/15", "225/15"),
        ("wind shifting from NW to SW 15 kn at 1800", 18, "315/15", "225/15"),
        ("NW 15 kn increasing to 20 to 30 by 1800 local", 17, "315/15", "315/25"),
        ("W 10 kt, becoming NW and increasing to 20 kt this evening", 17, "270/10", "315/20"),
        ("W 10 kt, veering and increasing to NW 25 kt in 6 hours", 14, "270/10", "315/25"),
        ("Wind west 15 knots diminishing to light late overnight.", 26, "270/15", "calm"),
        ("NW 15 kn until 1800, then SW 20", 18, "315/15", "225/20"),
        ("NW 15 kn, SW 20 kn in the afternoon", 11, "315/15", "225/20"),
        ("NW 15 kn, backing SW between 1500 and 1700", 16, "315/15", "225/15"),
        ("NW 15 kn; Sunday 0600 S 10", 30, "315/15", "180/10"),
        ("31015G25KT BECMG 27020KT 18Z", 18, "310/15", "270/20"),
        ("NW 15 kn, rain, veering N at 1800. Swell W 6 ft, becoming NW.", 18, "315/15", "0/15"),
        ("S 10 kt in the morning, becoming variable", 11, "180/10", "calm"),
    ],
)
def test_a_change_comes_at_its_time_and_keeps_what_it_does_not_mention(text, hour, before, after):
    assert at(typed(text), hour - 0.5, hour) == f"{before} {after}"


@pytest.mark.parametrize(
    ("text", "wind"),
    [
        ("SW 5 to 7, occasionally gale 8 later. Moderate or rough. Rain. Good.", "225/24"),
        ("NW 15 kn, 25 at times", "315/15"), ("NW winds to 10 kt", "315/5"),
        ("NW 15 kt with gusts up to 30 kt. Gusts to 40 kt in the afternoon.", "315/15"),
        ("variable winds less than 5 kt", "calm"), ("fresh to strong southwesterly", "225/21"),
        ("Winds: S/W around 15 knots. Seas: 1 to 2 metres.", "225/15"),
    ],
)  # fmt: skip
def test_what_is_not_the_mean_wind_is_left_out(text, wind):
    assert typed(text).constant
    assert at(typed(text), 8) == wind


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("NW 15 kn shifting to SW", ["225/15", "225/15", "315/15"]),
        ("NW 15 kn, backing SW 20 later. Rain.", ["225/20", "225/20", "315/15"]),
        ("NW 15 kn; 1200 to SW 20", ["225/20", "45/20"]),
    ],
)
def test_what_is_ambiguous_is_asked_and_each_answer_reads(text, answers):
    with pytest.raises(AmbiguityError) as caught:
        typed(text)
    assert [at(typed(each), 15) for each in caught.value.choices] == answers


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("W 10 kt increasing later", "what it changes to"), ("cyclonic force 6", "a direction"),
        ("NW 15 kn veering 30 degrees at 1800", "by that angle or to it"),
        ("NW 15 kn increasing by 10 kn at 1800", "not a wind"),
        ("NW 15 kn in the north, SW 20 kn in the south", "place to place"),
        (".TODAY...N 5 kt.\n$$\n.TODAY...S 5 kt.", "marine forecast.*several sea areas"),
    ],
)  # fmt: skip
def test_what_cannot_be_known_is_refused(text, cause):
    with pytest.raises(HfrError, match=cause):
        typed(text)


@pytest.mark.parametrize("words", ["going to SW 20 kn", "gradually to SW 20 kn", "20 kn to SW"])
def test_a_bare_to_is_asked_about_wherever_it_stands(words):
    with pytest.raises(AmbiguityError) as caught:
        typed(f"NW 15 kn; 12:00 {words}")
    assert [at(typed(each), 15) for each in caught.value.choices] == ["225/20", "45/20"]


def test_a_forecast_change_is_to_come_and_a_line_of_its_own_may_be_past():
    assert at(typed("NW 15 kn shifting to SW at 03:00", now=12), 12, 27) == "315/15 225/15"
    assert at(typed("NW 15 kn\n03:00 SW 15 kn", now=12), 2, 12) == "315/15 225/15"


def test_a_part_of_the_day_needs_the_local_zone():
    with pytest.raises(AmbiguityError) as caught:
        typed("NW 15 kn, backing SW this afternoon", local="")
    assert caught.value.flag == "table-zone"


COASTAL = """PZZ000-042300-
Waters out to 10 nm-
300 AM PST Sat Mar 4 2023

...SMALL CRAFT ADVISORY IN EFFECT THIS EVENING...

.TODAY...S winds 5 to 15 kt, rising to 20 kt
in the afternoon. Wind waves 2 ft. W swell 7 ft at 11 seconds.
.TONIGHT...SW winds 25 kt with gusts to 35 kt, veering to NW after
midnight. Rain likely.
.SUN AND SUN NIGHT...N winds 20 kt, becoming NE 10 kt.
.MON...Tropical storm conditions possible.
$$"""


def test_a_bulletin_counts_its_periods_from_its_issue_and_in_its_zone():
    wind = typed(COASTAL, now=12, local="")
    assert at(wind, 10, 11, 19.5, 20, 26, 31.5, 32) == "- 180/10 180/10 180/20 225/25 225/25 315/25"
    assert at(wind, 38, 49.5, 50, 62, 63) == "0/20 0/20 45/10 45/10 -"
    assert "From 'mon' on it is not understood" in wind.source
    with pytest.raises(HfrError, match=r"marine forecast.*Tropical storm"):
        typed(COASTAL, now=50)


def test_soon_and_later_count_from_the_time_of_issue():
    wind = typed(
        "Issued at 0500 UTC on Saturday 4 March 2023\n"
        "Southwest 6, increasing gale 8 soon, veering northwest 4\nlater. Rough. Showers. Good."
    )
    assert at(wind, 5, 13.5, 14, 17, 29, 30) == "225/24 225/24 225/37 315/13 315/13 -"


@pytest.mark.parametrize("now", [8, 12, 15, 23])
def test_a_line_that_is_added_leaves_the_hours_before_it_as_they_were(now):
    wind = typed("NW 15 kn\n12:00 SE 20 kn", now)
    assert at(wind, -20, 6, 11.95, 12, 40) == "315/15 315/15 315/15 135/20 135/20"
    longer = typed("NW 15 kn\n12:00 SE 20 kn\n22:00 S 30\n09:00 W 5", now)
    assert at(longer, 6, 12, 21.95, 22, 33) == "315/15 135/20 135/20 180/30 270/5"


def test_now_keeps_its_meaning_once_it_is_pinned():
    text = pinned("NW 15 kn\nNow S 10 kn, veering W in 2 h", MIDNIGHT + 9 * HOUR)
    assert at(typed(text, now=40), 8.9, 9, 11) == "315/15 180/10 270/10"


@pytest.mark.parametrize(
    ("text", "shown"),
    [("N 15 kn", "15 kn"), ("N 7.5 m/s", "7.5 m/s"), ("N 30 km/h", "30 km/h"), ("N F5", "force 5")],
)
def test_a_wind_is_shown_in_the_unit_in_which_it_was_typed(text, shown):
    wind = typed(text)
    assert wind.speed_text(np.hypot(*wind.velocity.ravel()), Display()) == shown


WORDS = (
    "NW 15 kn|SW|20|veering|to|then|later|at 1800|until|tonight|Tonight:|this afternoon|,|;|."
    "|occasionally|gusts 30|in 3 h|now|Sunday|and|calm|1200-1800|at first|seas 2 ft|noon"
    "|\n400 AM EST Sat Mar 4 2023\n|\n.TODAY..."
)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.sampled_from(WORDS.split("|")), max_size=8))
def test_any_wording_gives_a_wind_or_a_message(words):
    try:
        wind = typed("N 5 kn " + " ".join(words))
    except HfrError:
        return
    assert np.isfinite(wind.velocity).all()
    assert (np.diff(wind.times) > 0).all()
