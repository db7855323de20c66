"""hfr-desk analyze wind-response, from a simulated NetCDF of totals and a wind table."""

import json

import numpy as np
import pytest
import xarray as xr

from hfr_desk.cli.main import main
from hfr_desk.core.times import HOUR, iso
from hfr_desk.core.wind import blowing_from
from hfr_desk.simulation.weather import changeable_wind
from tests.analysis.wind_response.planted import record
from tests.oceans import START

HOURS = 400


def write_totals(path, current, lat):
    random = np.random.default_rng(0)
    noisy = current[:, None, None] + random.normal(0, 0.02, (len(current), 3, 3, 2)) @ [1, 1j]
    variables = {
        name: (("time", "lat", "lon"), part, {"standard_name": standard, "units": "m s-1"})
        for name, part, standard in (
            ("u", noisy.real, "surface_eastward_sea_water_velocity"),
            ("v", noisy.imag, "surface_northward_sea_water_velocity"),
        )
    }
    times = START + HOUR * np.arange(len(current))
    axes = {
        "time": ("time", times, {"units": "seconds since 1970-01-01"}),
        "lat": lat + 0.02 * np.arange(3),
        "lon": -150 + 0.02 * np.arange(3),
    }
    xr.Dataset(variables, axes).to_netcdf(path)
    return str(path)


def write_wind(path, wind):
    rows = [
        f"{iso(START + hour * HOUR)},{np.hypot(*each):.2f},{blowing_from(each):.1f}"
        for hour, each in enumerate(wind)
        if np.isfinite(each).all()
    ]
    path.write_text("\n".join(["time,speed (m/s),direction from (deg)", *rows]))
    return str(path)


@pytest.fixture
def analyze(tmp_path, capsys):
    def run(current, wind, *options, lat=33):
        words = ["analyze", "wind-response", write_totals(tmp_path / "totals.nc", current, lat)]
        if wind is not None:
            words += ["--wind", write_wind(tmp_path / "wind.csv", wind)]
        status = main([*words, "--json", "--response-lag-hours", "24", *options])
        printed = capsys.readouterr()
        return json.loads(printed.out) if status == 0 else None, printed.err

    return run


@pytest.mark.parametrize(
    ("lat", "veering", "point"), [(33, 42, []), (-33, -30, ["--lat", "-33", "--lon", "-150"])]
)
def test_the_planted_veering_in_either_hemisphere(analyze, lat, veering, point):
    values, said = analyze(*record(HOURS, veering, veering, lat=lat), *point, lat=lat)
    assert values["veering_deg"] == pytest.approx(veering, abs=5)
    assert values["meaningful"]
    assert "wrong way" not in said


def test_it_says_when_the_wind_is_reversed_or_explains_nothing(analyze):
    current, wind = record(HOURS, 42, 42)
    assert "against the wind" in analyze(current, -wind)[1]
    values, said = analyze(current, changeable_wind(HOURS, 5.0, 7))
    assert not values["meaningful"]
    assert "mean nothing" in said


def test_it_says_what_it_needs(analyze):
    current, wind = record(HOURS, 42, 42)
    assert "no wind is given" in analyze(current[:20], None)[1]
    assert "needs 120 hours" in analyze(current[:100], wind)[1]
    assert "needs 240 hours" in analyze(current[:200], wind, "--response-from", "totals")[1]
    assert "never changes" in analyze(current, np.full((HOURS, 2), 5.0))[1]
