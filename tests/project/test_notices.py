from dataclasses import replace

from hfr_desk.core.display import Display
from hfr_desk.core.times import HOUR
from hfr_desk.core.tracks import Arrival
from hfr_desk.project.notices import forecast_moved
from tests.formats.drifts import CALM, START, made_up


def news(later):
    return forecast_moved(made_up(), later, Display())


def test_a_move_is_news_from_half_a_kilometre():
    assert news(made_up(lat=42.004)) == ""
    assert news(made_up(lat=42.018)).startswith(
        "Spill: New data moved the forecast. The position for 21:00 UTC moved 2.0 km to the north."
    )


def test_a_landfall_that_comes_and_a_new_verdict_are_news_without_a_move():
    assert "First landfall is at 20:00" in news(
        replace(made_up(), landfall=Arrival(0.2, START + 2 * HOUR))
    )
    assert news(replace(made_up(), landfall=Arrival(0.002, START + 2 * HOUR))) == ""
    assert news(made_up(cautions=(CALM,))) == "Spill: The verdict went from good to caution."
