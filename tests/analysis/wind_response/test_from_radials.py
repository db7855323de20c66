"""The response from one simulated radar, whose planted veering is known."""

import pytest

from hfr_desk.analysis.wind_response.from_radials import study_radials
from hfr_desk.simulation.weather import changeable_wind
from tests.analysis.wind_response.planted import GAIN, one_radar


@pytest.mark.parametrize(("veering", "fan"), [(42, 120), (-30, 120), (42, 30)])
def test_a_fan_or_a_narrow_beam_gives_the_planted_response(veering, fan):
    found = study_radials(*one_radar(1200, veering, fan=fan, eddies=0.01), 48)
    assert not found.failed and not found.linear
    assert (found.axis is None) == (fan > 60)
    assert found.veering[0] == pytest.approx(veering, abs=10)
    assert found.interval[0] < veering < found.interval[1]
    assert found.estimate.gain()[0] == pytest.approx(GAIN, rel=0.25)


def test_an_unrelated_wind_is_not_believed():
    assert study_radials(one_radar(168, 42)[0], changeable_wind(168, 5.0, 7), 48).failed
