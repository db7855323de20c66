import pytest

from hfr_desk.core.display import Display
from hfr_desk.core.towns import towns_within, vicinity


def test_a_place_is_named_by_the_nearest_coastal_town():
    towns = towns_within((2.0, 41.0, 4.0, 43.0))
    assert towns[0].name == "Barcelona"
    assert "Girona" not in [town.name for town in towns]  # It lies 30 km inland.
    beach, offshore, far = vicinity(42.05, 3.21), vicinity(42.07, 3.4), vicinity(41.0, 6.0)
    assert beach.in_words(Display()) == "near L'Estartit"
    assert offshore.in_words(Display("nautical")) == "9 NM east of L'Estartit"
    assert far is None


def test_longitudes_run_on_past_the_date_line():
    apia = [
        next(town for town in towns_within((west, -15, west + 20, -13)) if town.name == "Apia")
        for west in (170, -190)
    ]
    assert [town.lon for town in apia] == pytest.approx([188.23, -171.77], abs=0.01)
    assert towns_within((-140, -50, -130, -40)) == []
