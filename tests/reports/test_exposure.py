"""The exposure analysis, from simulated radials to its report."""

import json
from dataclasses import replace

import numpy as np
import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import HOUR, iso
from hfr_desk.reports.run import AnalysisRequest, make_analysis
from hfr_desk.simulation.ocean import Stream
from tests import oceans
from tests.oceans import START, place

SOURCE = place(0.5, 0)[::-1]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Northward along a straight coast at 1.1 km an hour. Hours 7 to 10 are missing."""
    radar = {"resolution": 4e3, "reach": 28e3, "silent_hours": (7, 8, 9, 10)}
    scenario = oceans.straight_coast([Stream(0.3, 0)], 14, **radar)
    scenario = replace(scenario, ocean=replace(scenario.ocean, coastal_width=100.0))
    snapshot = oceans.opened(scenario, tmp_path_factory.mktemp("stream"))

    def analysed(source=SOURCE, **options):
        options = {"exposure_life": 3, "exposure_particles": 20, "exposure_bin": 500} | options
        flags = {name.replace("_", "-"): value for name, value in options.items()}
        settings = snapshot.settings.with_options(flags)
        request = AnalysisRequest("exposure", *(source or ()))
        return make_analysis(replace(snapshot, settings=settings), request).report

    return analysed


def span(first, last):
    return f"{iso(START + first * HOUR)}/{iso(START + last * HOUR)}"


def test_the_shore_downstream_is_exposed_and_the_gap_is_owned(run):
    report = run(source_active=span(-9, 3.5), alongshore="northward")
    values = json.loads(json.dumps(report.values, allow_nan=False))
    assert (values["mapped_hours"], values["gap_hours"], values["particles"]) == (8, 5, 80)
    shore = {name: np.array(each) for name, each in values["shoreline"].items()}
    north = 111 * (shore["lat_deg"][shore["sek_percent"] > 25] - SOURCE[0])
    assert (north.min(), north.max()) == pytest.approx((0, 3.2), abs=0.7)
    assert shore["ssek_percent"] == pytest.approx(shore["sek_percent"] * 4 / 8, abs=1e-3)
    assert "Gaps in the data took 5 h" in " ".join(report.warnings)


def test_samples_meet_the_whole_plume_and_only_where_it_is_known(run, tmp_path):
    rows = [(hour, km, km > 0) for hour in (1, 4, 5, 8, 12) for km in (-3, 1.5)] + [(4, 90, True)]
    (path := tmp_path / "samples.csv").write_text(
        "time,lon,lat,contaminated\n"
        + "".join(
            f"{iso(START + h * HOUR)},{x},{y},{d}\n" for h, km, d in rows for x, y in [place(0, km)]
        )
    )
    report = run(samples=path, exposure_dates=span(4, 24))
    found = report.values["roc"]
    assert (found["area"], found["contaminated"], found["clean"], found["left_out"]) == (1, 2, 2, 7)
    assert found["best_threshold_particles"] == pytest.approx(20 / 1.08, rel=0.6)
    assert report.values["particles"] == 4 * 20
    reasons = [row[-1][:10] for row in report.parts[-1].rows[::2]]
    assert reasons == ["outside th", "", "", "at a time ", "within a p", "not at the"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"source": None}, "needs a source"),
        ({"source": place(-1, 0)[::-1]}, "is on land"),
        ({"exposure_life": 72}, "at least 24 h .* is 6 h"),
        ({"exposure_months": "1-5"}, "no data in the chosen"),
        ({"alongshore": "southward"}, "never on while the alongshore current ran southward"),
    ],
)
def test_refusals(run, options, words):
    with pytest.raises(HfrError, match=words):
        run(**options)
