"""An incident over hours: one clock, news, issued forecasts, and work that is never lost."""

import threading
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from hfr_desk.core.incident import Heading
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.formats.radar.lluv_writer import write_lluv
from hfr_desk.gui import saving
from hfr_desk.gui.drift.release_dialog import ReleaseDialog
from hfr_desk.gui.drift.time_dialog import TimeDialog
from hfr_desk.gui.drift.truth import SightingDialog
from hfr_desk.gui.workers import finish_writing
from hfr_desk.project import saver
from hfr_desk.project.project import load_project
from tests import oceans
from tests.oceans import START

NOW = START + 6 * HOUR + 20 * MINUTE


def go_live(operator, folder):
    session = operator.window.session
    session.opened.connect(lambda: setattr(session, "simulated_clock", NOW))
    operator.open(folder)
    session.change(settings=session.settings.with_options({"particles": 80}))
    operator.settle()
    return operator.window


def click(operator, lat, lon):
    operator.click_map(lat, lon)
    operator.settle()
    return operator.window.releases.chosen_drift


def show_time(operator, text):
    operator.menu("time")
    dialog = operator.dialog(TimeDialog)
    dialog.time.setText(text)
    operator.click(dialog.ok)
    operator.settle()
    return dialog


def test_the_cloud_the_currents_the_headline_and_the_timeline_show_one_time(operator, small):
    window = go_live(operator, small)
    result, whole = window.drift_panel.result, window.map.framing.bounds
    drift = click(operator, 42.12, 3.36)
    assert (drift.release.time, window.currents.now) == (NOW, NOW)
    assert drift.particles.times[-1] >= NOW + 12 * HOUR
    assert window.map.framing.bounds != whole

    def shown():
        (slice_time,) = window.currents.frame.field.times
        texts = result.headline.text()[3:8], window.timeline.clock.text()[11:16]
        return window.map.drifts.time, slice_time, *texts

    assert shown() == (START + 19 * HOUR, START + 19 * HOUR, "19:00", "19:00")
    assert window.incident.valid_at is None
    at_end = result.figures["90% area"]
    show_time(operator, "14:10")
    then = START + 14 * HOUR + 10 * MINUTE
    assert shown() == (then, then, "14:10", "14:10")
    assert window.incident.valid_at == then
    assert {area.time for area in window.map.drifts.exact[drift].areas} > {then}
    assert result.figures["90% area"] != at_end
    whole = window.map.framing.bounds
    show_time(operator, "08:00")
    operator.menu("drift")
    assert window.map.framing.bounds[3] - window.map.framing.bounds[1] < 0.9 * (whole[3] - whole[1])
    show_time(operator, "03:00")
    assert "outside this forecast" in result.headline.text()
    assert "Position" not in result.figures
    assert "The timeline runs from" in show_time(operator, "2021-06-03 03:00").question.text()


def test_new_data_are_noticed_and_the_next_forecast_supersedes_the_last(operator, folder, tmp_path):
    window = go_live(operator, folder)
    session, panel, incident = window.session, window.drift_panel, window.incident
    click(operator, 42.12, 3.36)
    operator.menu("export", tmp_path / "1.gpx")
    assert (panel.export.text(), incident.outlined) == ("Export forecast 1 again…", ())

    session.simulated_clock = NOW + 3 * HOUR
    turned = oceans.small(9)
    turned = replace(turned, ocean=replace(turned.ocean, flows=[oceans.Stream(0.25, 60)]))
    for file in turned.files()[-6:]:
        write_lluv(file, folder)
    operator.until(lambda: "New data moved the forecast" in panel.incident.log.toPlainText())
    operator.until(lambda: session.snapshot.now == START + 8 * HOUR)
    operator.settle()
    assert window.banner.news.isVisible()
    assert window.currents.time == START + 22 * HOUR, "the timeline follows the run's end"
    assert (panel.export.text(), len(incident.outlined)) == ("Export forecast 2…", 1)

    operator.menu("sighted")
    for corner in ((42.15, 3.33), (42.17, 3.33), (42.17, 3.36)):
        operator.click_map(*corner)
    operator.click(window.map.editor.apply)
    operator.click(operator.dialog(SightingDialog).ok)
    operator.settle()
    operator.click(panel.truth.restart)
    operator.settle()
    (restart,) = (row.release for row in window.releases.shown)
    assert (restart.name, restart.time) == ("Overflight", NOW + 3 * HOUR)
    assert restart.geometry.area > 0
    assert "Overflight at 09:20 UTC was" in panel.result.changes.text()
    operator.click(panel.result.compare)
    assert window.currents.time == START + 19 * HOUR, "the end of forecast 1"
    assert window.map.drifts.key()[-1][1] == "90% area of forecast 1"

    log = session.project.log
    for _ in range(3):
        operator.menu("undo")
    assert not session.project.releases
    assert (len(session.project.issued), session.project.log[: len(log)]) == (1, log)


def test_a_new_release_may_replace_one_that_was_issued(operator, small, tmp_path):
    window = go_live(operator, small)
    click(operator, 42.12, 3.36)
    operator.menu("export", tmp_path / "1.gpx")
    click(operator, 42.15, 3.33)
    operator.click(window.drift_panel.question.choices["replace"])
    assert [row.release.name for row in window.releases.shown] == ["Release 2"]
    operator.menu("incident")
    kept = operator.told().split("kept in ")[1][:-1]
    assert not window.releases.rows and not window.session.project.issued
    assert len(load_project(Path(kept))[0].issued[0].drifts) == 1


def test_a_site_that_falls_silent_is_news_and_is_named_in_the_strip(operator, small):
    window = go_live(operator, small)
    window.session.simulated_clock = NOW + 9 * HOUR
    operator.until(lambda: "to Silent" in window.banner.news.text())
    assert "MEDA (silent)" in window.banner.age.text()
    assert window.banner.age.tone == "alarm"


def test_ticks_and_the_view_survive_and_a_second_window_works_on_a_copy(operator, small):
    first = go_live(operator, small)
    click(operator, 42.12, 3.36)
    click(operator, 42.15, 3.33)
    first.drift_panel.list.item(0).setCheckState(Qt.CheckState.Unchecked)
    operator.click(first.map.toolbar.layers["Radials"])
    show_time(operator, "12:00")
    first.map.view.zoom(0.5)
    bounds = first.map.framing.bounds

    operator.restart()
    operator.open(small)
    assert "already open in another window" in operator.told()
    operator.window.session.change(releases=())
    operator.window.close()
    first.close()

    operator.restart()
    window = go_live(operator, small)
    assert [row.release.name for row in window.releases.shown] == ["Release 2"]
    assert (len(window.releases.rows), window.map.toolbar.shows("Radials")) == (2, True)
    assert window.currents.time == START + 12 * HOUR
    assert window.map.framing.bounds == pytest.approx(bounds, abs=0.02)


def test_undo_while_drawing_takes_back_a_corner_and_editing_changes_only_what_was_edited(
    operator, small
):
    window = go_live(operator, small)
    oil = Release("A", 42.123456, 3.345678, NOW - 7.0, 1234.5678, kind="oil", downwind=0.0)
    window.releases.put(oil)
    operator.settle()
    operator.menu("slick")
    for corner in ((42.12, 3.33), (42.13, 3.33)):
        operator.click_map(*corner)
    operator.menu("undo")
    assert (len(window.map.editor.corners), window.session.project.releases) == (1, (oil,))
    window.map.editor.end()
    operator.menu("edit")
    dialog = operator.dialog(ReleaseDialog)
    dialog.name.setText("B")
    operator.click(dialog.ok)
    operator.settle()
    assert window.session.project.releases == (replace(oil, name="B"),)


@pytest.fixture
def share(operator, tmp_path, monkeypatch):
    """A project with one release, on a disk that answers only once the event is set."""
    session, answers, save = operator.window.session, threading.Event(), saver.save_work
    session.open([])
    operator.until(lambda: operator.window.started)
    session.change(releases=(Release("A", 42.1, 3.3, START),))
    session.save_as(tmp_path / "a.hfrdesk")
    operator.settle()
    monkeypatch.setattr(saver, "save_work", lambda *given: answers.wait() and save(*given))
    yield answers
    answers.set()
    finish_writing(30)


def test_remove_undo_close_keeps_the_undo_on_a_slow_disk(operator, share, tmp_path):
    operator.window.releases.remove()
    operator.window.session.undo()
    operator.window.close()
    assert not operator.window.isVisible()
    share.set()
    assert finish_writing(30)
    assert len(load_project(tmp_path / "a.hfrdesk")[0].releases) == 1


def test_closing_on_a_share_that_hangs_keeps_a_copy(operator, share, monkeypatch):
    monkeypatch.setattr(saving, "SLOW_SECONDS", 0.01)
    operator.window.session.change(heading=Heading("Ro/sas"))
    operator.window.close()
    found = []
    operator.until(lambda: found.extend(saving.untold_rescues()) or found)
    assert load_project(found[0])[0].heading.incident == "Ro/sas"
    assert not saving.untold_rescues()


def test_another_project_is_saved_while_the_last_ones_share_hangs(operator, share, monkeypatch):
    session, hanging = operator.window.session, threading.Event()
    monkeypatch.setattr(saving, "SLOW_SECONDS", 0.01)
    monkeypatch.setattr(saver, "save_work", lambda *_: hanging.set() or share.wait())
    session.change(heading=Heading("Old"))
    operator.until(hanging.is_set)
    saved = []
    monkeypatch.setattr(saver, "save_work", lambda project, _: saved.append(project.heading))
    session.open([])
    operator.until(lambda: session.path is None)
    assert "A copy with those changes is in" in operator.told()
    session.change(heading=Heading("New"))
    operator.until(lambda: Heading("New") in saved)
