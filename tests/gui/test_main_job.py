import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from hfr_desk.core.times import HOUR
from hfr_desk.gui.panels.settings import SettingsDialog
from tests import oceans
from tests.records import read_currents, read_layer


def test_the_whole_job_by_mouse_on_real_radials(operator, data, tmp_path):
    window = operator.window
    operator.open(data / "catalonia" / "radials")
    assert window.banner.age.text().startswith("REPLAY")
    assert window.site_panel.table.topLevelItem(1).text(0) == "CREU"
    assert window.site_panel.skipped.text().startswith("2 files skipped")
    assert window.map.field.arrows.drawn > 100

    operator.click_map(42.1, 3.5)
    operator.until(lambda: window.releases.rows)
    result, now = window.drift_panel.result, window.session.snapshot.now
    assert result.headline.text().startswith("At 04:00 UTC on 8 Mar: ")
    assert (window.currents.time, result.mark.text()) == (now + 12 * HOUR, "UNRELIABLE")
    assert window.drift_panel.result.details.text().startswith("Typical 12 h error here: ")
    operator.click(window.timeline.play)
    assert window.currents.time == now
    operator.until(lambda: window.currents.time >= now + 2 * HOUR)
    assert "Forecast +" in window.timeline.clock.text()

    operator.choose(tmp_path / "spill")
    operator.click(window.drift_panel.export)
    operator.settle()
    crs, (track,), fields = read_layer(tmp_path / "spill.zip", "best_track")
    assert crs == "EPSG:4326"
    assert track.coords[0] == pytest.approx((3.5, 42.1), abs=0.01)
    assert fields["Exp_error"][0].startswith("Typical 12 h error here: ")
    assert len(read_layer(tmp_path / "spill.zip", "particles")[1]) == 13_000
    assert len(read_layer(tmp_path / "spill.zip", "search_area")[1]) == 24


def test_a_bad_place_gets_a_plain_message_and_no_release(operator, small):
    operator.open(small)
    panel = operator.window.drift_panel
    operator.click_map(42.1, 3.05)
    operator.until(lambda: "is on land" in panel.question.text())
    for text, words in (("43.9 8", "outside radar coverage"), ("forty 8", "is not a position")):
        panel.position.setText(text)
        operator.click(panel.go)
        operator.until(lambda words=words: words in panel.question.text())
    assert not operator.window.releases.rows
    assert not panel.export.isEnabled()


def test_a_typed_release_in_the_past(operator, small):
    operator.open(small)
    panel = operator.window.drift_panel
    operator.bot.keyClicks(panel.time, "01:20")
    operator.bot.keyClicks(panel.position, "42 06 N 3,35 E")
    operator.bot.keyClick(panel.position, Qt.Key.Key_Return)
    operator.until(lambda: operator.window.releases.rows)
    assert "Released: 42.1000°N 3.3500°E at 2021-06-01 01:20 UTC." in panel.result.details.text()
    operator.click(panel.remove)
    assert not operator.window.session.project.releases


def test_methods_layers_read_out_and_zoom(operator, small, tmp_path):
    operator.open(small)
    window, page = operator.window, operator.window.map
    assert window.banner.simulated.isVisible()
    operator.hover(page.view.viewport(), page.view.pixel(3.35, 42.12))
    operator.until(lambda: "cm/s toward" in window.statusBar().currentMessage())
    page.view.zoom(6)
    operator.settle()
    far = page.field.arrows.drawn
    operator.menu("all")
    assert page.field.arrows.drawn > 4 * far > 0
    for name in ("Radials", "Rejected"):
        operator.click(page.toolbar.layers[name])
    page.toolbar.colour.setCurrentText("Uncertainty")
    for method, title in (("oi", "Uncertainty index"), ("wls", "GDOP")):
        page.toolbar.method.setCurrentIndex(page.toolbar.method.findData(method))
        operator.settle()
        assert page.view.key.scale.title == title
    checked = window.session.snapshot.checked[-1]
    bad = np.flatnonzero(checked.failed)[0]
    assert "rejected: flagged by the radar" in page.read_out(
        checked.file.vectors.lon[bad], checked.file.vectors.lat[bad]
    )
    operator.click(window.timeline.back)
    operator.settle()
    operator.menu("map", tmp_path / "m.nc")
    operator.menu("forecast", tmp_path / "f.nc")
    values, notes = read_currents(tmp_path / "m.nc")
    assert (values["time"][0], notes["method"]) == (
        oceans.START + 4 * HOUR,
        "Weighted least squares (WLS)",
    )
    assert len(read_currents(tmp_path / "f.nc")[0]["time"]) == 13
    track = window.timeline.track
    operator.bot.mouseClick(track, Qt.MouseButton.LeftButton, pos=QPoint(track.width() - 5, 12))
    assert window.timeline.clock.text() == "2021-06-01 17:00 UTC\nForecast +12 h"


def test_dropping_a_folder_opens_it_and_it_is_offered_next_time(operator, small):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(small))])
    operator.window.dropEvent(
        QDropEvent(
            QPointF(),
            Qt.DropAction.CopyAction,
            dropped,
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
        )
    )
    operator.until(lambda: operator.window.currents.frame)
    operator.window.docks["sites"].close()
    operator.window.close()
    operator.restart()
    recent = operator.window.welcome.recent
    operator.bot.mouseClick(
        recent.viewport(),
        Qt.MouseButton.LeftButton,
        pos=recent.visualItemRect(recent.item(0)).center(),
    )
    operator.until(lambda: operator.window.currents.frame)
    assert [dock.isVisible() for dock in operator.window.docks.values()] == [False, True, False]


def test_settings_are_checked_and_take_effect(operator, small):
    operator.open(small)
    before = len(operator.window.session.snapshot.files[-1])
    operator.menu("settings")
    dialog = operator.dialog(SettingsDialog)
    dialog.editors["qc-speed-fail"].setText("fast")
    dialog.buttons.accepted.emit()
    assert "Q202 speed, fail cannot be 'fast'" in dialog.problem.text()
    dialog.editors["qc-speed-fail"].setText("12")
    dialog.editors["hours"].setText("3")
    dialog.buttons.accepted.emit()
    operator.settle()
    assert len(operator.window.session.snapshot.files[-1]) < before
    assert len(operator.window.currents.steps) == 6 + 3


def test_the_skill_page(operator, small):
    operator.open(small)
    page = operator.window.skill_page
    operator.menu("Forecast skill")
    operator.click(page.run)
    operator.until(lambda: page.skill)
    assert page.words.text().startswith("3 forecasts replayed")
    assert page.plots["separation_km"].listDataItems()[0].getData()[0].tolist() == [1, 2, 3]
    for tab in (1, 2):
        page.tabs.setCurrentIndex(tab)
        operator.settle()
    assert page.modes.arrows.drawn > 20
    assert "OMA differs from least squares" in page.agreement.words.text()
