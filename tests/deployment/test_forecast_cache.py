import shutil

import numpy as np
import pytest

from hfr_desk.core.progress import silent
from hfr_desk.core.times import HOUR
from hfr_desk.deployment import digest, forecast_cache, forecasts
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.folders import cache_folder
from hfr_desk.deployment.forecasts import currents
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.wind.source import WindSource


def reopened(folder, settings=None):
    CACHE.clear()
    snapshot = Snapshot().updated([folder], settings or Settings())
    forecast_cache.recall(snapshot, silent)
    return snapshot


def is_recalled(folder, settings=None):
    reopened(folder, settings)
    return bool(forecast_cache.worked_out())


@pytest.fixture(scope="module")
def stored(small, tmp_path_factory):
    folder = shutil.copytree(small, tmp_path_factory.mktemp("cached") / "radials")
    snapshot = reopened(folder)
    field = currents(snapshot, snapshot.now - 2 * HOUR, 12)
    forecast_cache.store(snapshot)
    return folder, field


def test_a_forecast_comes_back_whole_without_being_worked_out(stored, monkeypatch):
    folder, before = stored
    monkeypatch.delattr(forecasts, "forecast_of")
    again = reopened(folder, Settings().with_options({"particles": 5}))
    after = currents(again, again.now - 2 * HOUR, 12)
    assert before.provenance == after.provenance
    for name in ("times", "velocity", "covariance", "seen"):
        assert np.array_equal(getattr(before, name), getattr(after, name), equal_nan=True)


def test_it_is_not_used_once_anything_has_changed(stored, monkeypatch):
    folder, _ = stored
    assert is_recalled(folder)
    assert not is_recalled(folder, Settings().with_options({"hours": 6}))
    assert not is_recalled(folder, Settings(wind=WindSource("N 5 kn")))
    oldest = min(folder.rglob("*.ruv"))
    aside = oldest.rename(folder.parent / oldest.name)
    assert not is_recalled(folder)
    aside.rename(oldest)
    monkeypatch.setattr(forecast_cache, "program", lambda: "upgraded")
    assert not is_recalled(folder)


def test_an_edit_anywhere_in_the_code_makes_it_another_program(tmp_path, monkeypatch):
    monkeypatch.setattr(digest, "PACKAGE", tmp_path)
    before = digest.program.__wrapped__()
    (tmp_path / "forecast").mkdir()
    (tmp_path / "forecast" / "terms.py").write_text("")
    assert digest.program.__wrapped__() != before


def test_a_damaged_cache_is_passed_over(stored):
    path = max((cache_folder() / "forecasts").iterdir(), key=lambda each: each.stat().st_mtime)
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    assert not is_recalled(stored[0])
    path.write_bytes(whole)
