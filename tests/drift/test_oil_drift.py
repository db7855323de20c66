"""Oil in a whole drift, on a sea whose answers are known."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from hfr_desk.core.errors import HfrError
from hfr_desk.core.oil import ZERO_CELSIUS, Spill, parse_amount
from hfr_desk.core.oil_text import budget_records, oil_figures
from hfr_desk.core.times import HOUR
from hfr_desk.drift.run import check_release
from hfr_desk.formats.oils.table import find_oil
from tests.drift.seas import codes, drift, field, on_globe, release, sea, steady
from tests.drift.test_threat_and_truth import COAST, at
from tests.oceans import START

STILL = field(0.0, 0.0)


def spill(oil="diesel", amount="100 tonnes", celsius=15.0, **details):
    kelvin = celsius and ZERO_CELSIUS + celsius
    described = Spill(oil and find_oil(oil), amount and parse_amount(amount), kelvin)
    return release(kind="oil", spill=described, **details)


@pytest.mark.parametrize("shore", ["strand", "slide"])
def test_the_words_the_budget_and_the_areas_agree_on_the_share_ashore(shore):
    result = drift(STILL, sea(COAST), spill(None), wind=steady(4, 2), particles=200, shore=shore)
    share = result.landfall.chance
    assert 0.2 < share < 0.8
    assert f"{share:.0%} ({100 * share:.0f} tonnes) " in result.summary
    assert result.landfall.mass == pytest.approx(1e5 * share)
    assert sum(each.arrival.mass for each in result.shore) == pytest.approx(1e5 * share)
    ashore = [result.ashore_by(time) for time in result.particles.times]
    assert result.budget.share("ashore") == pytest.approx(ashore)
    assert ashore[-1] == share


def test_the_amounts_on_the_stretches_and_in_the_particles_add_up_to_the_budget():
    farm = at("farm", 2.0, 0.0, 9000.0)
    result = drift(STILL, sea(COAST), spill(), wind=steady(6, 0), places=[farm], particles=200)
    budget = result.budget
    ashore = 1e5 * budget.share("ashore")[-1]
    assert sum(each.arrival.mass for each in result.shore) == pytest.approx(ashore, rel=1e-5)
    assert 0 < ashore < 0.9e5 * result.landfall.chance
    assert f"with {ashore / 1e5:.0%} of the oil" in result.summary
    assert result.places[0].arrival.mass == pytest.approx(1e5)  # It starts inside, still fresh.
    left = 1 - budget.share("evaporated") - budget.share("dispersed")
    assert budget.mass.sum(axis=1) == pytest.approx(1e5 * left, rel=1e-5)
    for hour in budget_records(budget):
        assert sum(v for key, v in hour.items() if key.endswith("_pct")) == pytest.approx(100)
    assert oil_figures(result, START) == [("Oil afloat", "100% (100 tonnes)")]


def test_a_rate_releases_only_what_has_leaked_and_its_young_oil_is_fresher():
    leak = spill(amount="10 t/h", until=START + 20 * HOUR)
    budget = drift(STILL, sea(), leak, wind=steady(5, 0), particles=120).budget
    assert budget.released == pytest.approx(1e4 * np.arange(13))
    assert (np.diff(budget.remaining[-1]) > 0).all()
    with pytest.raises(HfrError, match=r"is a rate.*--until"):
        check_release(spill(amount="10 t/h"), sea())


def test_oil_outside_coverage_is_not_put_on_the_rest_of_the_slick():
    slick = spill().over(on_globe(shapely.box(42, 0, 46, 1)))
    assert drift(STILL, sea(), slick, hours=1, particles=5).budget.released == pytest.approx(
        0.75e5, rel=0.01
    )


@pytest.mark.parametrize(
    ("start", "wind", "expected"),
    [
        (spill(), steady(5, 0), set()),
        (release(kind="oil"), steady(5, 0), set()),
        (spill(None), steady(5, 0), {"oil-assumed"}),
        (spill(celsius=None), steady(5, 0), {"oil-assumed"}),
        (spill(), None, {"oil-assumed"}),
        (spill("gasoline"), steady(5, 0), {"oil-gone"}),
        (spill("heavy-crude"), steady(20, 0), {"oil-in-gale"}),
        (spill(backward=True, delay=12 * HOUR), steady(5, 0), {"oil-unused"}),
    ],
)
def test_doubts_about_the_budget(start, wind, expected):
    result = drift(STILL, sea(), start, wind=wind, particles=3)
    assert {code for code in codes(result) if code.startswith("oil")} == expected


@pytest.mark.parametrize(
    ("details", "title"),
    [
        ({"kind": "oil"}, "Share"),
        ({"radius": 500.0}, "Share"),
        ({}, "Chance"),
        ({"kind": "person", "radius": 500.0}, "Chance"),
    ],
)
def test_a_share_is_called_a_chance_only_for_one_object(details, title):
    result = drift(STILL, sea(), release(**details), hours=1, particles=3)
    assert result.release.share_title == title
    assert result.notes["threat"].startswith(f"A {title.lower()} is")


def test_a_slick_that_is_seen_again_keeps_its_age():
    first, later = spill("light-crude"), START + 3 * HOUR
    whole, rest = (
        drift(STILL, sea(), start, hours, steady(9, 0), particles=2).budget
        for start, hours in ((first, 6), (replace(first.seen_again(later), time=later), 3))
    )
    assert rest.shares == pytest.approx(whole.shares[3:], abs=1e-6)
    leak = spill(amount="10 t/h", until=START + 8 * HOUR).seen_again(later).spill
    assert (str(leak.amount), leak.spilled) == ("30 tonnes", START + 1.5 * HOUR)
