"""What every analysis shares: its request, its verdict, its needs, and when it is out of date."""

import json
import os

import numpy as np
import pytest

from hfr_desk.api import Deployment
from hfr_desk.cli.main import main
from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import DAY, HOUR
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.reports.catalogue import ANALYSES
from hfr_desk.reports.needs import State, readiness
from hfr_desk.reports.run import AnalysisRequest, make_analysis
from hfr_desk.trust.record import about_record
from tests import sample_report


def test_a_request_is_checked_once_for_every_door():
    for given, words in [
        (("tides",), "no analysis 'tides'"),
        (("decompose", 42.0), "both --lat and --lon"),
        (("exposure",), "needs a source"),
    ]:
        with pytest.raises(HfrError, match=words):
            AnalysisRequest(*given)


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ({"A": range(100), "B": range(0, 100, 3)}, {}),
        ({"A": range(0, 99, 3)}, {}),
        ({"A": [*range(45), *range(55, 100)]}, {"data-gap": "note"}),
        ({"A": [*range(30), *range(70, 100)]}, {"data-gap": "caution"}),
        ({"A": [*range(10), *range(90, 100)]}, {"data-gap": "unreliable"}),
        ({"A": range(100), "B": range(60)}, {"site-silent": "caution"}),
        ({"A": range(100), "B": range(40, 100)}, {"site-silent": "caution"}),
    ],
)
def test_the_whole_record_is_judged_by_its_gaps_and_its_silent_sites(hours, expected):
    found = list(about_record({name: HOUR * np.array(own) for name, own in hours.items()}))
    assert {each.code: each.severity for each in found} == expected
    assert all(each.site == "B" for each in found if each.code == "site-silent")


def test_old_data_mislead_only_an_analysis_of_the_present(catalonia, monkeypatch):
    def stale(name):
        sample_report.stand_in(monkeypatch, name=name)
        report = make_analysis(catalonia, AnalysisRequest(name), clock=catalonia.now + DAY).report
        return report.trust, next(c.severity for c in report.cautions if c.code == "stale-data")

    assert stale("decompose") == ("caution", "note")
    assert stale("subsurface") == ("unreliable", "unreliable")


def test_a_result_is_out_of_date_when_one_of_its_own_inputs_changes(small, tmp_path, monkeypatch):
    sample_report.stand_in(monkeypatch)
    wind, gauge, other = (tmp_path / name for name in ("wind.csv", "gauge.csv", "other.csv"))
    for path in (wind, gauge, other):
        path.write_text("time,speed (m/s),direction from\n2021-06-01T00:00Z,5,270\n")
    words = {"wind": [str(wind)], "gauge-a": gauge}
    snapshot = Deployment(small, settings=words)._snapshot
    result, settings = make_analysis(snapshot, AnalysisRequest("decompose")), snapshot.settings

    def outdated(settings=settings, as_of=None):
        return result.outdated(snapshot.updated([small], settings, as_of), settings)

    assert not outdated()
    assert not outdated(settings.with_options({"samples": other, "ports": 3}))
    assert outdated(settings.with_options({"gauge-km": 5}))
    assert outdated(as_of=snapshot.now - HOUR)
    for path in (wind, gauge):
        before = path.stat().st_mtime_ns
        os.utime(path, ns=(before, before + 10**10))
        assert outdated()
        os.utime(path, ns=(before, before))
        assert not outdated()


def test_each_analysis_knows_whether_a_record_will_do(small, catalonia):
    def states(snapshot):
        return {name: readiness(each.needs(snapshot)) for name, each in ANALYSES.items()}

    short = states(Snapshot().updated([small], Settings()))
    assert short == dict.fromkeys(ANALYSES, State.LACKING) | {"outfall": State.TO_GIVE}
    ready = {name for name, state in states(catalonia).items() if state is State.MET}
    assert ready == {"exposure", "decompose", "covariance"}
    assert State.LACKING not in states(catalonia).values()


def test_one_real_site_gives_a_veering_to_the_right_with_its_interval(data, capsys):
    wind = data / "ground-truth" / "jfk-wind-2018.csv"
    words = ["analyze", "wind-response", data / "new-jersey", "--wind", wind, "--json"]
    assert main(list(map(str, words))) == 0
    found = json.loads(capsys.readouterr().out)
    low, high = found["veering_interval_deg"]
    assert 0 < low < found["veering_deg"] < high < 90 and high - low > 30
    assert found["meaningful"] and found["estimated_from"] == "radials"
    assert 1 < found["percent_of_wind_speed"] < 3.5
    assert found["trust"] == "caution" and "short-history" in [c["code"] for c in found["cautions"]]
