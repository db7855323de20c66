import json
import tomllib

import pytest

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.oil import parse_amount, parse_water_temperature
from hfr_desk.core.resources import resource
from hfr_desk.formats.oils.table import built_in_oils, find_oil


def measured(value, unit):
    return {"value": value, "unit": unit}


def record(product="Crude Oil NOS", cuts=((20, 212), (60, 572)), viscosity="cP"):
    sixty = measured(59, "F")
    physical = {
        "densities": [{"density": measured(0.9, "g/mL"), "ref_temp": sixty}],
        "dynamic_viscosities": [{"viscosity": measured(45, viscosity), "ref_temp": sixty}],
    }
    cuts = [{"fraction": measured(f, "%"), "vapor_temp": measured(t, "F")} for f, t in cuts]
    sample = {"physical_properties": physical, "distillation_data": {"cuts": cuts}}
    return {"metadata": {"name": "Ølje", "product_type": product}, "sub_samples": [sample]}


def saved(folder, content, encoding="utf-8"):
    (folder / "oil.json").write_text(json.dumps(content, ensure_ascii=False), encoding)
    return str(folder / "oil.json")


def test_the_built_in_oils_have_the_figures_of_their_records(data):
    table = tomllib.loads(resource("oils.toml").read_text(encoding="utf-8"))
    assert len(table) == 9
    for code, ours in built_in_oils().items():
        theirs = find_oil(data / "reference" / "oils" / f"{table[code]['record']}.json")
        assert ours.name.lower() in theirs.name.lower()
        assert ours.boiled == pytest.approx(theirs.boiled, abs=6e-4)
        assert (ours.density, ours.viscosity, ours.crude) == pytest.approx(
            (theirs.density, theirs.viscosity, theirs.crude), rel=5e-3
        )


def test_a_record_is_read_in_its_own_units_and_wrapping(tmp_path):
    oil = find_oil(saved(tmp_path, {"data": {"attributes": record()}}, "utf-16"))
    assert (oil.name, oil.crude) == ("Ølje", True)
    assert (oil.density, oil.viscosity) == pytest.approx((900, 50e-6))
    line = [min(0.2 + (kelvin - 373.15) / 500, 1) for kelvin in (310, 353, 483, 563, 650, 800, 950)]
    assert oil.boiled == pytest.approx(line)


def test_a_crude_without_cuts_gets_a_curve_from_its_gravity(tmp_path):
    assert 0.15 < find_oil(saved(tmp_path, record(cuts=()))).boiled[2] < 0.3


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (record("Distillate Fuel Oil", ()), "no distillation cuts"),
        (record(cuts=((60, 212), (20, 572))), "do not rise"),
        (record(viscosity="SSU"), "the unit 'SSU'"),
        ([1, 2], "not one oil's JSON record"),
    ],
)
def test_a_record_that_cannot_be_used_is_named(tmp_path, content, words):
    with pytest.raises(HfrError, match=rf"oil\.json.*{words}"):
        find_oil(saved(tmp_path, content))


@pytest.mark.parametrize(
    ("text", "kilograms"),
    [
        ("100 m3", 80_000),
        ("2,5m³", 2000),
        ("5 000 Litres", 4000),
        ("1,250,000 l", 1e6),
        ("1.2340 t", 1234),
        ("30 tonnes", 30_000),
        ("10 bbl", 1271.9),
        ("420 gallons", 1271.9),
        ("10 m3/h", 16_000),
        ("120 barrels per day", 1271.9),
        ("50 l/min", 4800),
    ],
)
def test_amounts_and_rates_over_two_hours(text, kilograms):
    amount = parse_amount(text)
    assert amount.mass(800.0, 7200.0) == pytest.approx(kilograms, rel=1e-4)
    assert parse_amount(str(amount)) == amount


def test_doubtful_amounts_and_temperatures_are_refused():
    for text in ("100", "-5 m3", "0 t", "lots", "1e30 m3", "5 m", "10-20 m3"):
        with pytest.raises(HfrError, match="The amount cannot be"):
            parse_amount(text)
    with pytest.raises(AmbiguityError, match=r"'1500 bbl' or '1\.5 bbl'"):
        parse_amount("1,500 bbl")
    with pytest.raises(HfrError, match="write F after"):
        parse_water_temperature("59")
    same = [parse_water_temperature(text) for text in ("15", "15,0 °C", "59F")]
    assert same == pytest.approx([288.15] * 3)
