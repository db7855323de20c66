import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.core.releases import Release
from hfr_desk.project import saver
from hfr_desk.project.lock import InUseError, lock
from hfr_desk.project.project import Project, load_project, save_project
from hfr_desk.project.store import open_project, save_work


def named(name):
    return Project(releases=(Release(name, 42, 3, 1e9),))


@pytest.fixture
def path(tmp_path):
    save_project(named("saved"), tmp_path / "spill.hfrdesk")
    return (tmp_path / "spill.hfrdesk").resolve()


@pytest.fixture
def windows():
    savers = saver.Saver(), saver.Saver()
    yield savers
    for each in savers:
        each.close()


@pytest.mark.parametrize("as_folder", [False, True])
def test_a_second_window_is_told_and_neither_loses_work(path, windows, as_folder):
    inputs = [path.parent if as_folder else path]
    first, second = (each.adopt(open_project(inputs)) for each in windows)
    assert not first.warnings
    assert "already open in another window" in second.warnings[0]
    assert str(second.path) in second.warnings[0]
    for window, name in zip(windows, "ab", strict=True):
        window.want(named(name))
        window.flush()
    assert [load_project(each.store[0])[0] for each in (first, second)] == [named("a"), named("b")]
    with pytest.raises(HfrError, match="open in another window"):
        windows[1].save_as(first.store[0], second.path)
    assert not windows[0].adopt(open_project(inputs)).warnings
    windows[0].close()
    assert windows[1].adopt(open_project(inputs)).store == first.store


HOLDER = """
import pathlib, sys
from hfr_desk.project.lock import lock
held = lock(pathlib.Path(sys.argv[1]))
print(flush=True)
input()
"""


def test_a_crash_frees_the_lock(path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDER, path], **pipes) as holder:
        holder.stdout.readline()
        with pytest.raises(InUseError):
            lock(path)
        holder.kill()
    lock(path).close()


def test_remove_undo_close_keeps_the_undo_on_a_slow_disk(path, windows, monkeypatch):
    window, started, go_on = windows[0], threading.Event(), threading.Event()
    before = window.adopt(open_project([path])).project

    def slow(project, paths):
        started.set()
        go_on.wait()
        save_work(project, paths)

    monkeypatch.setattr(saver, "save_work", slow)
    window.want(replace(before, releases=()))
    worker = threading.Thread(target=window.flush)
    worker.start()
    started.wait()
    window.want(before)
    with pytest.raises(HfrError, match="does not answer"):
        window.flush(patience=0)
    go_on.set()
    window.flush()
    worker.join()
    assert load_project(path)[0] == before
