import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from hfr_desk.core.errors import HfrError
from hfr_desk.core.oil import Spill, parse_amount
from hfr_desk.core.search import Search, SearchUnit
from hfr_desk.core.times import HOUR
from hfr_desk.formats.oils.table import find_oil
from hfr_desk.project.entries import read_release, release_entry
from hfr_desk.project.forecast_file import forecast_bytes, read_forecast
from tests.drift.seas import drift, field, release, sea, steady
from tests.oceans import START

SPILL = Spill(find_oil("light-crude"), parse_amount("1.2500 tonnes/h"), 280.15, START - HOUR)
OIL = release(kind="oil", spill=SPILL, until=START + HOUR)
CORNERS = (-150.0, 0.0), (-149.9, 0.0), (-149.9, 0.1)
PERSON = release(
    kind="person",
    search_unit=SearchUnit(5.0, 300.0, HOUR, START + HOUR),
    searched=(Search(CORNERS, START, START + HOUR, 0.6),),
)
SHIP = replace(
    release(moving=True, until=START + HOUR, passing=(START, START + HOUR)),
    outline="LINESTRING (-150 0, -149.9 0)",
)


@pytest.mark.parametrize("saved", [OIL, PERSON, SHIP])
def test_a_release_comes_back_whole(saved):
    assert read_release(json.loads(json.dumps(release_entry(saved)))) == saved


@pytest.mark.parametrize(
    "damage",
    [
        {"amount": "plenty"},
        {"water_temperature_k": 15},
        {"oil": release_entry(OIL)["oil"] | {"density_kg_m3": 0}},
        {"oil": release_entry(OIL)["oil"] | {"boiled_shares": [0.5, 0.2]}},
        {"search_unit": release_entry(PERSON)["search_unit"] | {"sweep_width_m": 0}},
        {"searched": [release_entry(PERSON)["searched"][0] | {"detection": 1}]},
        {"searched": [release_entry(PERSON)["searched"][0] | {"corners_lon_lat": []}]},
    ],
)
def test_values_that_would_give_nonsense_are_refused(damage):
    with pytest.raises(HfrError):
        read_release(release_entry(OIL) | damage)


def test_an_issued_forecast_keeps_its_budget_its_amounts_and_its_plan(tmp_path):
    coast, path = sea(shapely.box(3, -40, 20, 40)), tmp_path / "forecast.npz"
    pairs = []
    for start in (OIL, PERSON):
        made = drift(field(0.3, 0.0), coast, start, 3, steady(8, 0), particles=40, shore="slide")
        path.write_bytes(forecast_bytes(made))
        pairs.append((made, read_forecast(path)))
    (oil, oil_read), (person, person_read) = pairs
    assert np.array_equal(oil_read.budget.shares, oil.budget.shares)
    assert np.array_equal(oil_read.budget.mass, oil.budget.mass)
    assert oil_read.amount_text(oil_read.landfall) == oil.amount_text(oil.landfall) != ""
    assert oil_read.ashore_by(START + 3 * HOUR) == oil.landfall.chance > 0
    assert person_read.plan == person.plan is not None
    assert person_read.searched_success == person.searched_success > 0
