"""The window over days: files arriving, corrections, and things going wrong."""

import errno
import os
import sys
import threading
import time
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QTimer

from hfr_desk.core.times import HOUR
from hfr_desk.deployment.log import log_path, start_log
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.radar.lluv_writer import write_lluv
from hfr_desk.gui.application import report_errors_in
from hfr_desk.gui.panels.corrections import CorrectionsDialog
from hfr_desk.gui.workers import finish_writing
from tests import oceans
from tests.formats.test_coastlines import BNA


def release(operator):
    operator.click_map(42.12, 3.36)
    operator.until(lambda: operator.window.releases.rows)
    operator.settle()
    return operator.window.releases.rows[0].drift


def test_a_new_file_updates_everything_but_the_view(operator, folder):
    operator.open(folder)
    window, first = operator.window, release(operator)
    window.map.view.zoom(0.5)
    operator.click(window.timeline.back)
    view, shown = window.map.view.box.viewRect().center(), window.currents.time
    for file in oceans.small(7).files()[-2:]:
        write_lluv(file, folder)
    operator.until(lambda: len(window.session.snapshot.files) == 14)
    operator.settle()
    later = window.releases.chosen_drift
    assert window.currents.forecast.field.times[0] == later.as_of == first.as_of + HOUR
    assert window.currents.time == shown
    assert (window.map.view.box.viewRect().center() - view).manhattanLength() < 1e-6


def test_live_data_that_stop_go_stale_and_a_vanished_folder_is_said_to_be(operator, tmp_path):
    scenario = oceans.small(3)
    start = time.time() // HOUR * HOUR - 2 * HOUR
    replace(scenario, ocean=replace(scenario.ocean, start=start)).write(tmp_path / "in")
    operator.open(tmp_path / "in")
    window = operator.window
    assert window.banner.age.text().startswith("Live.")
    (tmp_path / "in").rename(tmp_path / "out")
    window.session.simulated_clock = start + 50 * HOUR
    operator.until(lambda: "cannot be reached" in window.banner.problems.text())
    assert window.banner.age.text().startswith("STALE. No usable data for 48 h")
    assert "Silent" in window.site_panel.table.topLevelItem(0).text(1)
    operator.click_map(42.12, 3.36)
    operator.until(lambda: "48 h after the data" in window.drift_panel.question.text())
    window.drift_panel.time.setText("47 h ago")
    assert "stale-data" in [each.code for each in release(operator).cautions]
    (tmp_path / "out").rename(tmp_path / "in")
    operator.until(lambda: not window.banner.problems.isVisible())


def test_the_demo_plays_as_a_live_feed(operator):
    window = operator.window
    operator.click(window.welcome.buttons[window.menus.actions["live"]])
    operator.until(lambda: window.currents.observed)
    count = len(window.currents.observed)
    window.live_demo.step()
    operator.until(lambda: len(window.currents.observed) > count >= 12)
    assert window.banner.simulated.isVisible()
    assert window.banner.age.text().startswith("Live.")
    assert window.currents.time == window.currents.observed[-1]


def test_corrections_are_made_in_the_window_and_undone(operator, small, tmp_path):
    operator.open(small)
    window, session = operator.window, operator.window.session
    operator.menu("area")
    for lat, lon in ((42.1, 3.3), (42.1, 3.4), (42.2, 3.4), (42.2, 3.3)):
        operator.click_map(lat, lon)
    operator.click(window.map.editor.apply)
    assert np.array(session.settings.corrections.excluded_areas[0])[2] == pytest.approx(
        [3.4, 42.2], abs=0.003
    )
    operator.settle()
    operator.menu("hour")
    assert session.snapshot.now == oceans.START + 4 * HOUR

    operator.menu("Site details")
    page = window.site_page
    assert len(page.cells.data) > 100
    operator.until(
        lambda: len(page.trends["forward_power", "reflected_power"].listDataItems()) == 2
    )
    page.turn.setValue(5)
    operator.click(page.apply)
    page.used.click()
    operator.settle()
    assert {file.site.name for file in session.snapshot.files} == {"ROSA"}
    operator.menu("Files")
    assert window.files_page.count.text() == "5 of 12 files are in use."

    operator.menu("corrections")
    dialog = operator.dialog(CorrectionsDialog)
    for _ in range(4):
        operator.click(dialog.undo)
    dialog.accept()
    operator.settle()
    assert len(session.snapshot.files) == 12
    assert not window.releases.rows


def test_the_domain_is_edited_and_a_coastline_loaded(operator, small, tmp_path):
    operator.open(small)
    window, editor = operator.window, operator.window.map.editor
    operator.menu("domain")
    assert len(editor.corners) > 4
    operator.click(editor.afresh)
    for lat, lon in ((42.0, 3.1), (42.0, 3.45), (42.25, 3.45), (42.25, 3.1)):
        operator.click_map(lat, lon)
    operator.click(editor.apply)
    operator.settle()
    assert window.currents.frame.area.domain.water.bounds[1:] == pytest.approx(
        (42.0, 3.45, 42.25), abs=0.003
    )
    (tmp_path / "land.bna").write_text(BNA[:80], "utf-8")
    operator.menu("coast", tmp_path / "land.bna")
    assert "land.bna is not usable" in operator.told()
    (tmp_path / "land.bna").write_text(BNA, "utf-8")
    operator.menu("coast", tmp_path / "land.bna")
    operator.click_map(42.15, 3.18)
    operator.until(lambda: "is on land" in window.drift_panel.question.text())


def test_forecasting_from_an_earlier_time(operator, small):
    operator.open(small)
    window = operator.window
    window.timeline.step(-2)
    operator.menu("as_of")
    assert window.currents.forecast.field.times[0] == oceans.START + 3 * HOUR
    operator.click(window.banner.back)
    operator.settle()
    assert window.currents.forecast.field.times[0] == oceans.START + 5 * HOUR


def test_sites_are_planned_before_there_are_data(operator):
    window, panel = operator.window, operator.window.planning
    operator.click(window.welcome.buttons[window.menus.actions["plan"]])
    operator.until(lambda: panel.active)
    operator.click_map(0.5, 0.5)
    assert not window.session.project.candidates, "a map of nowhere takes no click"
    panel.lat.setText("42.319")
    panel.lon.setText("3.316")
    operator.click(panel.place)
    operator.settle()
    assert panel.coverage.good_area == 0
    operator.click_map(41.967, 3.24)
    operator.settle()
    assert panel.coverage.good_area > 1000e6


@pytest.fixture
def endless_forecast(monkeypatch):
    """Forecasts run until they are cancelled. Gives the threads that they ran on."""
    threads = []

    def forecast(snapshot, request, progress, clock):
        threads.append(threading.get_ident())
        while True:
            progress("Forecasting", 0.5)
            time.sleep(0.01)

    monkeypatch.setattr("hfr_desk.gui.currents.make_forecast", forecast)
    return threads


def test_work_runs_off_the_windows_thread_and_can_be_cancelled(operator, small, endless_forecast):
    window = operator.window
    window.session.open([small])
    operator.until(lambda: endless_forecast and window.cancel.isVisible() and window.currents.frame)
    operator.click(window.cancel)
    operator.settle()
    assert threading.get_ident() not in endless_forecast
    assert "cancelled. Press F5" in window.banner.problems.text()
    window.menus.actions["refresh"].trigger()
    operator.until(lambda: len(endless_forecast) == 2)
    assert window.close(), "closing in mid-work stops the work and returns"
    operator.until(lambda: not window.session.lanes.busy)


def test_unexpected_errors_get_a_calm_dialog_and_the_window_lives_on(operator, small, monkeypatch):
    start_log()
    operator.open(small)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", sys.excepthook)
        report_errors_in(operator.window)
        QTimer.singleShot(0, lambda: [][0])
        operator.until(log_path().exists)
        operator.bot.wait(20)
        assert "IndexError" in operator.told()
        patch.setattr("hfr_desk.gui.releases.make_drift", lambda *_: 1 / 0)
        operator.click_map(42.12, 3.36)
        operator.settle()
        assert str(log_path()) in operator.told()
    assert "ZeroDivisionError" in log_path().read_text()
    assert release(operator).summary.startswith("In 12 h")


def test_a_full_disk_is_shown_until_the_work_is_saved(operator, small, tmp_path, monkeypatch):
    operator.open(small)
    operator.menu("save", tmp_path / "spill")
    saved = (tmp_path / "spill.hfrdesk").read_bytes()

    def refuse(_):
        raise OSError(errno.ENOSPC, "full")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", refuse)
        release(operator)
        operator.until(lambda: "not being saved" in operator.window.banner.problems.text())
        operator.menu("export", tmp_path / "a.zip")
        assert "the disk is full" in operator.told()
        assert (tmp_path / "spill.hfrdesk").read_bytes() == saved
    operator.until(lambda: not operator.window.banner.problems.isVisible())
    assert "Release 1" in (tmp_path / "spill.hfrdesk").read_text()


def test_a_share_that_hangs_holds_up_neither_another_folder_nor_closing(
    operator, small, tmp_path, monkeypatch
):
    answers, asked, updated = threading.Event(), threading.Event(), Snapshot.updated

    def look(snapshot, roots, *rest):
        if roots == (tmp_path,):
            asked.set()
            answers.wait()
        return updated(snapshot, roots, *rest)

    monkeypatch.setattr(Snapshot, "updated", look)
    window = operator.window
    window.session.open([tmp_path])
    operator.until(asked.is_set)
    window.session.open([small])
    operator.until(lambda: window.currents.observed)
    assert window.close()
    assert not finish_writing(0), "the worker still waits"
    answers.set()
