from itertools import product

import pytest

from hfr_desk.core.cautions import Trust
from hfr_desk.core.display import Display
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.trust.standing import standing

NEWEST = parse_time("2023-03-04T12:00")


def strip(age=1, live=True, as_of=None, troubled=None, result=Trust.GOOD):
    return standing(NEWEST, NEWEST + age * HOUR, live, as_of, troubled or {}, result, Display())


def test_it_is_good_only_when_data_sites_and_result_all_are():
    choices = (-1, 1, 4), (True, False), (None, NEWEST), ({}, {"BEGU": "Fault"}), (None, *Trust)
    good = [each for each in product(*choices) if strip(*each).trust is Trust.GOOD]
    assert good == [(1, True, None, {}, Trust.GOOD)]


@pytest.mark.parametrize(
    ("given", "trust", "words"),
    [
        ({"troubled": {"BEGU": "Silent"}}, Trust.CAUTION, "Sites in doubt: BEGU (silent)."),
        ({"result": Trust.UNRELIABLE}, Trust.UNRELIABLE, "The forecast is UNRELIABLE."),
        ({"result": None}, None, "Live. The newest data are from 2023-03-04 12:00 UTC, 1 h ago."),
        ({"age": 5}, Trust.UNRELIABLE, "STALE. No usable data for 5 h"),
        ({"age": -2}, Trust.UNRELIABLE, "are 2 h in the future"),
    ],
)
def test_it_names_the_doubt(given, trust, words):
    assert strip(**given).trust is trust
    assert words in strip(**given).text
