"""The outfall analysis, from a table of profiles and simulated radials to its report."""

import json
from dataclasses import replace

import numpy as np
import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import HOUR, iso
from hfr_desk.formats.reports.text import summary
from hfr_desk.reports.run import AnalysisRequest, make_analysis
from hfr_desk.reports.saving import only_part, save_report
from hfr_desk.simulation.ocean import Stream
from tests import oceans
from tests.oceans import START, place

SOURCE = place(3, 0)[::-1]
SOUTH_BAY = {"outfall-depth": 28, "ports": 60, "port-spacing": 3.66, "discharge": 0.88}
DEPTHS = np.arange(0, 29, 4)


def write_profile(path, steps, start=START, wide=False):
    """An hour for each step of temperature across a thermocline at 10 m."""
    rows = [
        (iso(start + hour * HOUR), 13 + step * (1 - np.tanh((DEPTHS - 10) / 3)) / 2)
        for hour, step in enumerate(steps)
    ]
    if wide:
        lines = ["time," + ",".join(f"T {depth} m (F)" for depth in DEPTHS)]
        lines += [",".join([time, *map(str, 32 + 1.8 * own)]) for time, own in rows]
    else:
        lines = ["time,depth (m),temperature (C)"]
        lines += [f"{time},{z},{t}" for time, own in rows for z, t in zip(DEPTHS, own, strict=True)]
    path.write_text("\n".join(lines))
    return path


@pytest.fixture(scope="module")
def stream(tmp_path_factory):
    """Nine hours of 20 cm/s northward."""
    scenario = oceans.straight_coast([Stream(0.2, 0)], 9, resolution=4e3, reach=28e3)
    scenario = replace(scenario, ocean=replace(scenario.ocean, coastal_width=100.0))
    return oceans.opened(scenario, tmp_path_factory.mktemp("stream"))


@pytest.fixture
def run(stream, tmp_path):
    def analysed(steps, source=SOURCE, start=START, wide=False, name="outfall", **options):
        profile = write_profile(tmp_path / "profile.csv", steps, start, wide)
        flags = SOUTH_BAY | {"profile": profile, "exposure-life": 3, "exposure-particles": 10}
        flags |= {name.replace("_", "-"): value for name, value in options.items()}
        snapshot = replace(stream, settings=stream.settings.with_options(flags))
        return make_analysis(snapshot, AnalysisRequest(name, *source))

    return analysed


def codes(result):
    return {each.code: each.severity for each in result.report.cautions}


@pytest.mark.parametrize("wide", [False, True])
def test_it_surfaces_in_mixed_water_and_is_trapped_under_a_thermocline(run, wide):
    result = run([0, 0, 0, 6, 6, 6, 6, 0], wide=wide)
    found = json.loads(json.dumps(summary(result.report), allow_nan=False))
    assert found["surfacing_fraction"] == 0.5
    series = {name: np.array(each) for name, each in found["series"].items()}
    assert series["surfaces"].tolist() == [True] * 3 + [False] * 4 + [True]
    assert (series["rise_height_m"][:3] == 28).all()
    assert 28 - series["rise_height_m"][3:7] == pytest.approx(np.full(4, 12), abs=3.5)
    assert series["current_m_s"].mean() == pytest.approx(0.2, abs=0.04)
    assert found["surfacing_spells"][0] == [iso(START - HOUR / 2), iso(START + 2.5 * HOUR)]
    section = result.report.parts[0]
    assert section.curves[0].y == pytest.approx(28 - series["rise_height_m"], abs=0.01)
    assert section.values[0, 3] == pytest.approx(19, abs=0.02)


def test_a_profile_of_currents_replaces_the_radars(run, tmp_path):
    rows = [f"{iso(START + h * HOUR)},{z},3,4" for h in range(3) for z in (2, 26)]
    (path := tmp_path / "adcp.csv").write_text(
        "\n".join(["time,depth (m),u (cm/s),v (cm/s)", *rows])
    )
    slow, fast = run([0] * 3, current_profile=path), run([0] * 3)
    assert slow.report.values["series"]["current_m_s"] == pytest.approx([0.05] * 3)
    assert slow.report.values["median_dilution"] < fast.report.values["median_dilution"] / 1.5
    assert "surface-current" in codes(fast) and "surface-current" not in codes(slow)


@pytest.mark.parametrize(
    ("where", "why"),
    [({"start": START - 900 * HOUR}, "other days"), ({"source": place(90, 0)[::-1]}, "outside")],
)
def test_without_a_current_it_assumes_still_water_and_says_so(run, where, why):
    result = run([0, 6], map_exposure="on", **where)
    assert result.report.values["surfacing_fraction"] == 0.5
    assert codes(result)["no-current"] == codes(result)["no-exposure"] == "caution"
    assert why in next(each.text for each in result.report.cautions if each.code == "no-current")


def test_particles_are_released_only_while_it_surfaces(run, tmp_path):
    steps = [0, 0, 6, 6, 0, 6]
    result = run(steps, map_exposure="on")
    found = result.report.values["exposure"]
    assert (found["mapped_hours"], found["active_hours"], found["particles"]) == (6, 3, 30)
    assert run([6] * 6, map_exposure="on").report.values["exposure"] is None

    number = [part.title for part in result.report.parts].index("When the plume surfaces")
    save_report(only_part(result, number + 1), tmp_path / "spells.csv")
    again = run(steps, name="exposure", source_file=tmp_path / "spells.csv").report.values
    assert again["cek_area_km2"] == found["cek_area_km2"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"source": ()}, "needs a source"),
        ({"source": place(-2, 0)[::-1]}, "is on land"),
        ({"ports": None, "discharge": None}, r"\(--ports\), discharge \(--discharge\)"),
        ({"outfall_depth": 90}, "span at most 28 m of the 90 m"),
        ({"effluent_density": 1030}, "not clearly lighter"),
        ({"profile": "absent.csv"}, r"absent\.csv cannot be opened"),
    ],
)
def test_refusals(run, options, words):
    with pytest.raises(HfrError, match=words):
        run([0, 0], **options)


def test_a_profile_that_is_upside_down_is_doubted(run):
    assert codes(run([-6, -6]))["unstable-profile"] == "caution"
    assert "unstable-profile" not in codes(run([0, 6]))
