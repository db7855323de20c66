import zipfile

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from hfr_desk.core.times import HOUR
from hfr_desk.gui.briefing.dialog import BriefingDialog
from hfr_desk.gui.drift.release_dialog import ReleaseDialog
from hfr_desk.gui.drift.threat import PlaceDialog
from hfr_desk.gui.drift.truth import SightingDialog
from hfr_desk.gui.drift.wind_dialog import WindDialog
from tests.oceans import START
from tests.records import read_layer


@pytest.fixture
def panel(operator, small):
    operator.open(small)
    session = operator.window.session
    session.change(settings=session.settings.with_options({"particles": 80}))
    operator.settle()
    return operator.window.drift_panel


def click(operator, lat, lon):
    operator.click_map(lat, lon)
    operator.settle()


def releases(operator):
    return operator.window.session.project.releases


def test_oil_gets_its_wind_and_threatens_a_marked_place(operator, panel, tmp_path):
    window = operator.window
    click(operator, 42.17, 3.2)
    panel.kind.setCurrentIndex(panel.kind.findData("oil"))
    operator.click(panel.go)
    operator.settle()
    assert "no-wind" in operator.cautions()

    operator.click(panel.wind)
    wind = operator.dialog(WindDialog)
    operator.bot.keyClicks(wind.focusWidget(), "E 20")
    operator.until(lambda: wind.question.choices)
    assert not wind.ok.isEnabled()
    operator.click(wind.question.choices["kn"])
    operator.until(wind.ok.isEnabled)
    assert wind.preview.topLevelItem(0).text(2) == "20 kn, 10.3 m/s"
    operator.click(wind.ok)
    operator.settle()
    assert "no-wind" not in operator.cautions()
    assert window.timeline.wind.isVisible()

    operator.menu("place")
    click(operator, 42.16, 3.14)
    place = operator.dialog(PlaceDialog)
    place.name.setText("<b>Sørøya")
    place.radius.setText("2,5")
    operator.click(place.ok)
    operator.settle()
    first, total, shore, *_ = panel.threat.table.rows
    assert (first[0], total[0], shore[0]) == ("<b>Sørøya", "Any shore", "L'Escala")
    assert window.releases.chosen_drift.places[0].arrival.chance > 0.2

    operator.menu("nautical")
    assert " NM " in panel.result.headline.text()
    operator.menu("briefing", tmp_path / "a.pdf")
    operator.click(operator.dialog(BriefingDialog).ok)
    operator.settle()
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_wind_file_is_followed_as_it_changes_and_missed_when_it_goes(operator, panel, tmp_path):
    path, session = tmp_path / "wind.csv", operator.window.session
    path.write_text("time,speed (m/s),direction\n2021-06-01 05:00,5,90\n")
    operator.menu("wind")
    wind = operator.dialog(WindDialog)
    operator.choose(path)
    operator.click(wind.load)
    operator.until(wind.ok.isEnabled)
    operator.click(wind.ok)
    operator.until(lambda: session.snapshot.wind)
    path.write_text(path.read_text() + "2021-06-01 06:00,6,90\n")
    operator.until(lambda: len(session.snapshot.wind.times) == 2)
    path.unlink()
    operator.until(lambda: "wind.csv" in operator.window.map.caption.text())
    assert panel.wind.text() == "Wind: unreadable…"


def test_a_release_is_dragged_edited_and_undone(operator, panel):
    view, bot = operator.window.map.view, operator.bot
    click(operator, 42.1, 3.3)
    (first,) = releases(operator)

    def drag(lat, lon):
        start, end = (
            view.pixel(releases(operator)[0].lon, releases(operator)[0].lat),
            view.pixel(lon, lat),
        )
        bot.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=start)
        bot.mouseMove(view.viewport(), end)
        bot.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, pos=end)
        operator.settle()

    drag(42.1, 3.08)
    assert (releases(operator), "is on land" in panel.question.text()) == ((first,), True)
    drag(42.15, 3.35)
    (moved,) = releases(operator)
    assert (moved.lat, moved.lon) == pytest.approx((42.15, 3.35), abs=0.003)

    operator.click(panel.edit)
    dialog = operator.dialog(ReleaseDialog)
    for box, text in (
        (dialog.name, "=1+1"),
        (dialog.numbers["radius"], "1"),
        (dialog.until, "08:00"),
    ):
        box.setText(text)
    operator.click(dialog.backward)
    operator.click(dialog.ok)
    operator.settle()
    assert "cannot be run backward" in dialog.question.text()
    operator.click(dialog.backward)
    operator.click(dialog.ok)
    operator.settle()
    (edited,) = releases(operator)
    assert (edited.name, edited.radius, edited.until) == ("=1+1", 1000, START + 8 * HOUR)

    for step, expected in (("undo", moved), ("undo", first), ("redo", moved)):
        operator.menu(step)
        assert releases(operator) == (expected,)
        assert operator.window.releases.chosen.current


def test_a_line_and_a_slick_are_drawn_and_exported_together(operator, panel, tmp_path, monkeypatch):
    editor = operator.window.map.editor
    corners = (42.1, 3.3), (42.15, 3.3), (42.15, 3.36)
    for shape, count in (("line", 2), ("slick", 3)):
        operator.menu(shape)
        for corner in corners[:count]:
            click(operator, *corner)
        operator.click(editor.apply)
        operator.settle()
    assert [each.geometry.geom_type for each in releases(operator)] == ["LineString", "Polygon"]
    operator.menu("reshape")
    assert len(editor.corners) == 3

    def pick_hourly(parent, title, start, kinds):
        return str(tmp_path / "a"), next(each for each in kinds.split(";;") if "each hour" in each)

    monkeypatch.setattr(QFileDialog, "getSaveFileName", pick_hourly)
    operator.menu("export")
    assert len(read_layer(tmp_path / "a.zip", "best_track")[1]) == 2
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        assert sum(name.endswith(".shp") for name in archive.namelist()) > 24


def test_an_ambiguous_position_is_questioned(operator, panel):
    panel.position.setText("42,1,3")
    operator.click(panel.go)
    assert len(panel.question.choices) == 2
    assert not operator.window.releases.pending
    operator.click(list(panel.question.choices.values())[1])
    operator.settle()
    assert "42.1000°N 3.0000°E is on land" in panel.question.text()


def test_drifters_are_scored_and_one_click_restarts_from_the_latest_fix(operator, panel, tmp_path):
    panel.time.setText("01:00")
    click(operator, 42.1, 3.3)
    track = operator.window.releases.chosen_drift.best_track
    fixes = zip(range(1, 5), track.lat[::6, 0], track.lon[::6, 0], strict=False)
    rows = "".join(f"Buoy,2021-06-01 0{hour}:00,{lat},{lon}\n" for hour, lat, lon in fixes)
    (tmp_path / "d.csv").write_text(f"name,time,lat,lon\n{rows}")
    operator.menu("drifters", tmp_path / "d.csv")
    truth = panel.truth
    assert [row[1:] for row in truth.table.rows] == [("0.0 km", "1.00", "inside 50%")] * 3

    operator.click(truth.sighting)
    sighting = operator.dialog(SightingDialog)
    sighting.position.setText("42 12 N 3 24 E")
    sighting.time.setText("04:40")
    operator.click(sighting.ok)
    operator.settle()
    operator.click(truth.restart)
    operator.settle()
    restarted = releases(operator)[-1]
    assert (restarted.name, restarted.lat, restarted.time) == ("Buoy", 42.2, START + 16_800)


def test_where_material_gathers_is_a_layer_that_can_be_saved(operator, panel, tmp_path):
    page = operator.window.map
    page.toolbar.colour.setCurrentIndex(page.toolbar.colour.findData("gathering"))
    operator.settle()
    assert page.view.key.scale.bottom < 0
    assert page.caption.isVisible()
    operator.menu("map", tmp_path / "g.nc")
    assert b"gathering" in (tmp_path / "g.nc").read_bytes()
