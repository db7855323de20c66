import gc
import random
import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import QObject

from hfr_desk.deployment.log import log_path, start_log
from hfr_desk.gui.application import collect_on_main_thread_only
from hfr_desk.gui.crashes import CrashLog
from tests.gui.walk import Walk

_DIES = """
import faulthandler
from hfr_desk.gui.crashes import CrashLog
log = CrashLog()
log.note(["radials"], "2 releases")
faulthandler._sigsegv()
"""


@pytest.fixture
def frozen(operator):
    """Collections are quick, since they pass over what exists already."""
    gc.freeze()
    yield
    operator.window.close()
    gc.garbage.clear()
    gc.unfreeze()


def test_a_native_crash_is_logged_and_told_once_at_the_next_start(tmp_path, monkeypatch):
    monkeypatch.setenv("HFR_DESK_HOME", str(tmp_path))
    start_log()
    running = CrashLog()
    assert subprocess.run([sys.executable, "-c", _DIES], check=False).returncode
    after = CrashLog()
    (run,) = after.last_runs
    assert run.in_words().startswith("HFR Desk crashed last time. Recovered for radials: 2 rel")
    assert 'File "<string>", line 6' in log_path().read_text(encoding="utf-8")
    after.close()
    running.close()
    later = CrashLog()
    later.close()
    assert not later.last_runs


def test_a_collection_on_a_worker_frees_no_qt_object(operator):
    collect_on_main_thread_only()
    freed_on, discarded = [], QObject()
    discarded.itself = discarded
    discarded.destroyed.connect(lambda: freed_on.append(threading.current_thread()))
    del discarded
    worker = threading.Thread(target=gc.collect, args=(0,))
    worker.start()
    worker.join()
    assert any(type(each) is QObject for each in gc.garbage)
    gc.garbage.clear()
    gc.collect(1)
    assert freed_on == [threading.main_thread()]


def test_outlines_are_drawn_and_dropped_with_collections_between(operator, frozen):
    """With pyqtgraph's own outlines, moving the mouse while drawing made a collection crash."""
    operator.menu("plan")
    view, editor, chance = operator.window.map.view, operator.window.map.editor, random.Random(0)
    view.frame((3.0, 42.0, 3.5, 42.4))
    for _ in range(5):
        editor.begin("Slick", (), print)
        for _ in range(4):
            lat, lon = chance.uniform(42, 42.4), chance.uniform(3, 3.5)
            operator.bot.mouseMove(view.viewport(), view.pixel(lon, lat))
            operator.click_map(lat, lon)
            operator.bot.wait(15)
        assert len(editor.corners) == 4
        editor.end()
        gc.collect()


def test_a_short_random_walk_with_collections_on_the_workers(operator, small, tmp_path, frozen):
    collect_on_main_thread_only()
    operator.open(small)
    walk = Walk(operator.window, [small], tmp_path, seed=1)
    walk.run(60)
    assert walk.errors == []
    assert walk.collections
