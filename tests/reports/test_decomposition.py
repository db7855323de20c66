from dataclasses import replace

import numpy as np
import pytest

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.progress import silent
from hfr_desk.core.times import iso
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.reports.columns import columns_of
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.sea_level import read_gauge
from hfr_desk.reports import decomposition
from tests.analysis.decomposition import seas

RECORD, PARTS, WIND = seas.planted(60, 4)


@pytest.fixture
def analyse(monkeypatch):
    def analyse(record=RECORD, wind=None, place=None, **options):
        given = {name.replace("_", "-"): value for name, value in options.items()}
        snapshot = Snapshot(settings=Settings().with_options(given), wind=wind)
        monkeypatch.setattr(decomposition, "hourly_record", lambda *_: record)
        return decomposition.analyse(snapshot, place, silent)

    return analyse


def first(hours):
    return replace(RECORD, times=RECORD.times[:hours], velocity=RECORD.velocity[:hours])


def write_gauge(path, headings, *columns):
    rows = zip(map(iso, RECORD.times), *columns, strict=True)
    path.write_text("\n".join([headings, *(",".join(map(str, row)) for row in rows)]))
    return path


def test_planted_shares_are_recovered(analyse):
    report = analyse(wind=Wind.uniform(RECORD.times, WIND, "simulated"))
    fractions = report.values["variance_fraction"]
    assert fractions == pytest.approx(seas.true_fractions(PARTS), abs=0.04)
    assert sum(fractions.values()) == pytest.approx(1)


@pytest.mark.parametrize(
    ("wind", "why"),
    [
        (None, "No wind record"),
        (Wind.uniform([], [5.0, 0.0], "typed"), "constant wind"),
        (Wind.uniform(RECORD.times[:30], WIND[:30], "short"), "needs 72 hours"),
    ],
)
def test_without_a_usable_wind_the_other_parts_stand(analyse, wind, why):
    report = analyse(first(400), wind)
    assert set(report.values["variance_fraction"]) == set(PARTS) - {"wind"}
    assert report.values["constituents"]["M2"]["minor_cm_s"] == pytest.approx(-10, abs=1)
    assert why in " ".join(report.warnings)


def test_a_wind_that_stops_early_is_said_to(analyse):
    report = analyse(first(400), Wind.uniform(RECORD.times[:200], WIND[:200], "half"))
    assert all(words in " ".join(report.warnings) for words in ("understated", "needs 30 days"))
    assert report.values["variance_fraction"]["wind"] > 0


def test_a_point_gets_what_the_map_shows_there(analyse):
    chart = next(part for part in analyse().parts if part.title == "Diurnal current")
    own = analyse(place=(RECORD.lat[2] + 0.002, RECORD.lon[2])).values
    assert own["rms_cm_s"]["diurnal"] == pytest.approx(chart.values[2], rel=1e-3)


@pytest.mark.parametrize("place", [None, (RECORD.lat[2], RECORD.lon[2])])
def test_the_chosen_units_are_shown_and_the_json_keeps_its_own(analyse, place):
    metric, nautical = (analyse(first(200), place=place, units=u) for u in ("metric", "nautical"))
    assert nautical.values == metric.values
    assert "cm/s" not in " ".join(nautical.findings) and " kn" in nautical.findings[0]
    for one, other in zip(metric.parts, nautical.parts, strict=True):
        for centimetres, knots in zip(columns_of(one), columns_of(other), strict=True):
            assert "cm" not in knots.heading
            if "cm/s" in centimetres.heading:
                size = 51.444 ** (1 + ("²" in knots.heading))
                expected = np.array(centimetres.values) / size
                assert knots.values == pytest.approx(expected, rel=0.02, abs=2e-4, nan_ok=True)


def test_a_record_that_is_too_short_or_too_sparse_says_what_is_needed(analyse):
    with pytest.raises(HfrError, match=r"needs 26 hours .* there are 1\d"):
        analyse(first(19))
    sparse = np.where(np.arange(len(RECORD.times))[:, None, None] % 6, np.nan, RECORD.velocity)
    with pytest.raises(HfrError, match="every 3 hours, and these come every 6"):
        analyse(replace(RECORD, velocity=sparse))


def test_flow_is_regressed_on_gauges_with_tides_and_air_pressure_taken_out(analyse, tmp_path):
    random, hours = np.random.default_rng(1), np.arange(len(RECORD.times))
    push, air = seas.band_noise(random, (len(hours), 2), -0.3, 0.3, 0.05).real.T
    record = replace(RECORD, velocity=RECORD.velocity + np.roll(push, 12)[:, None, None] * [0, -6])
    tide = np.cos(2 * np.pi * hours / 12.4206)
    a = 100 * (push - air + tide), 1013 + air * 1025 * 9.8 / 100
    gauges = {
        "gauge_a": write_gauge(tmp_path / "a.csv", "Time,Sea level (cm),Air pressure (hPa)", *a),
        "gauge_b": write_gauge(tmp_path / "b.csv", "time,level_m,baro", tide / 2, 0 * tide + 101),
    }
    found = analyse(record, gauge_km=200, **gauges).values["sea_level"]
    assert found["significant"] and found["slope_cm_s_per_cm"] == pytest.approx(6, rel=0.1)
    assert (found["lag_h"], found["direction_deg"]) == pytest.approx((12, 180), abs=5)
    assert found["friction_s_per_m"] == pytest.approx(1 / 6 / 200e3, rel=0.2)

    short = analyse(first(200), **gauges)
    assert short.values["sea_level"] is None and "needs 14 days" in short.warnings[-1]
    same = analyse(gauge_a=gauges["gauge_a"], gauge_b=gauges["gauge_a"])
    assert "two different gauges" in same.warnings[-1]
    with pytest.raises(HfrError, match="needs two gauges"):
        analyse(gauge_a=gauges["gauge_a"])


def test_a_gauge_without_a_unit_asks_and_its_missing_codes_are_gaps(tmp_path):
    levels = np.round(100 * np.sin(np.arange(len(RECORD.times))))
    levels[5:25] = -999
    path = write_gauge(tmp_path / "tide.csv", "Date Time, Water Level", levels)
    with pytest.raises(AmbiguityError, match=r"tide\.csv") as asked:
        read_gauge(path, Answers(), "ask")
    assert asked.value.flag == "gauge-unit"
    np.testing.assert_allclose(read_gauge(path, Answers(), "cm").level, levels[levels > -999] / 100)
    with pytest.raises(HfrError, match="Check the unit"):
        read_gauge(path, Answers(), "m")


def test_a_unit_said_twice_is_still_that_unit(tmp_path):
    path = tmp_path / "tide.csv"
    path.write_text("time,level (m),lat,lon\nUTC,m,,\n2023-03-12 06:00,0.35,41.3,2.1\n")
    gauge = read_gauge(path, Answers(), "ft")
    assert (gauge.level.tolist(), gauge.place) == ([0.35], (41.3, 2.1))
