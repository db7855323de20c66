import shutil

import numpy as np
import pytest
from hfr_desk.deployment.forecasting.forecasts import Forecaster

from hfr_desk.core.progress import silent
from hfr_desk.core.times import HOUR
from hfr_desk.deployment import forecast_cache
from hfr_desk.deployment.folders import cache_folder
from hfr_desk.deployment.forecasts import currents
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.forecast import stps
from hfr_desk.formats.wind.source import WindSource


def reopened(folder, settings=None):
    snapshot = Snapshot().updated([folder], settings or Settings())
    forecast_cache.recall(snapshot, silent)
    return snapshot


@pytest.fixture(scope="module")
def stored(small, tmp_path_factory):
    folder = shutil.copytree(small, tmp_path_factory.mktemp("cached") / "radials")
    snapshot = Snapshot().updated([folder], Settings())
    currents(snapshot, snapshot.now - 2 * HOUR, 12)
    forecast_cache.store(snapshot)
    return folder, snapshot


def test_a_forecast_comes_back_whole_without_being_worked_out(stored, monkeypatch):
    folder, first = stored
    monkeypatch.delattr(Forecaster, "field")
    again = reopened(folder, Settings().with_options({"particles": 5}))
    for start in (first.now, first.now - 2 * HOUR):
        before, after = currents(first, start, 12), currents(again, start, 12)
        assert before.notes == after.notes
        for name in ("times", "velocity", "covariance", "seen"):
            assert np.array_equal(getattr(before, name), getattr(after, name), equal_nan=True)


def test_it_is_not_used_once_anything_has_changed(stored, monkeypatch):
    folder, _ = stored
    assert reopened(folder).worked_out
    for settings in (Settings(wind=WindSource("N 5 kn")), Settings().with_options({"hours": 6})):
        assert not reopened(folder, settings).worked_out
    oldest = min(folder.rglob("*.ruv"))
    aside = oldest.rename(folder.parent / oldest.name)
    assert not reopened(folder).worked_out
    aside.rename(oldest)
    monkeypatch.setattr(forecast_cache, "_program", lambda: "upgraded")
    assert not reopened(folder).worked_out


def test_all_the_code_that_makes_a_forecast_is_watched_for_changes():
    assert {stps.__file__, forecast_cache.__file__} <= dict(forecast_cache._program()).keys()


def test_a_damaged_cache_is_passed_over(stored):
    path = max((cache_folder() / "forecasts").iterdir(), key=lambda each: each.stat().st_mtime)
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    assert not reopened(stored[0]).worked_out
    path.write_bytes(whole)
