import json
import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from hfr_desk.api import Deployment
from hfr_desk.cli.main import main
from hfr_desk.core.errors import AmbiguityError
from hfr_desk.core.report import Chart
from hfr_desk.formats.reports.text import summary
from hfr_desk.gui import theme
from hfr_desk.gui.analysis.page import AnalysisPage
from hfr_desk.gui.session import Session
from tests import sample_report
from tests.oceans import SMALL_SEA
from tests.reports.test_outfall import SOUTH_BAY, write_profile


@pytest.fixture
def page(operator, small):
    """On a session of its own, which spares the tests a forecast."""
    session = Session(operator.window)
    page = AnalysisPage(session)
    page.setParent(operator.window, Qt.WindowType.Window)
    page.session = session
    page.resize(990, 630)
    page.show()
    session.open([small], remember=False)
    operator.until(lambda: session.snapshot.files)
    operator.click(page.questions.buttons["decompose"])
    operator.until(lambda: page.where.map.placed)
    yield page
    session.close()
    theme.use(theme.DAY)


def run(operator, page, button=None):
    operator.click(button or page.run)
    operator.until(lambda: not page.session.lanes.busy)


def test_a_clicked_point_is_analysed_browsed_exported_and_adopted(
    operator, page, monkeypatch, tmp_path
):
    sample_report.stand_in(monkeypatch)
    view, browser = page.where.map, page.browser
    operator.bot.mouseClick(
        view.viewport(), Qt.MouseButton.LeftButton, pos=view.pixel(*SMALL_SEA[::-1])
    )
    run(operator, page)
    assert browser.result.report.values["place"] == pytest.approx(SMALL_SEA, abs=0.02)
    assert all(
        each in browser.words.toPlainText()
        for each in (sample_report.WORDS, "SIMULATED", "Caution: Mind")
    )
    for numbers in (True, False):
        browser.numbers.setChecked(numbers)
        for _ in range(browser.choice.count()):
            operator.click(browser.next)
            page.grab()
    assert page.minimumSizeHint().width() < 900 and page.minimumSizeHint().height() < 600

    browser.choice.setCurrentIndex(1)
    theme.use(theme.NIGHT)
    assert browser.view.grab().toImage().pixelColor(2, 2).name() == theme.NIGHT.base
    operator.choose(tmp_path / "plot.png")
    operator.click(page.export_part)
    operator.until(lambda: "Saved" in page.notice.text())
    picture = QImage(str(tmp_path / "plot.png")).scaled(1, 1, mode=Qt.SmoothTransformation)
    assert picture.pixelColor(0, 0).lightness() > 200 and theme.colours() is theme.NIGHT

    assert not page.stale.isVisible()
    run(operator, page, page.adopt)
    assert page.session.settings.maps.length_x == 7500 and page.stale.isVisible()


def test_a_run_may_be_mistyped_refused_asked_about_or_cancelled(operator, page, monkeypatch):
    distance = page.forms["decompose"].editors["gauge-km"]
    operator.bot.keyClicks(distance, "far")
    run(operator, page)
    assert "cannot be 'far'" in page.notice.text()
    distance.setText("120")
    run(operator, page)
    assert "needs 26 hours" in page.notice.text() and not page.export_all.isEnabled()
    assert page.session.settings.decomposition.gauge_distance == 120e3

    def ask(snapshot, place, progress):
        if snapshot.settings.decomposition.gauge_unit == "ask":
            raise AmbiguityError("Which unit?", {"m": "Metres", "ft": "Feet"}, "gauge-unit")
        return sample_report.sample()

    sample_report.stand_in(monkeypatch, ask)
    run(operator, page)
    operator.until(lambda: page.notice.choices["ft"].isVisible())
    run(operator, page, page.notice.choices["ft"])
    assert page.browser.result and page.forms["decompose"].given["gauge-unit"] == "ft"

    def endless(snapshot, place, progress):
        while True:
            progress("Pondering", 0.5)
            time.sleep(0.01)

    sample_report.stand_in(monkeypatch, endless)
    operator.click(page.run)
    operator.until(lambda: page.session.lanes.report == ("Pondering", 0.5))
    run(operator, page, page.cancel)
    assert "cancelled" in page.notice.text() and not page.cancel.isEnabled()


def test_an_outfall_is_chosen_by_its_question_and_every_door_gives_one_answer(
    operator, page, small, tmp_path, capsys
):
    operator.click(page.back)
    questions = page.questions
    assert questions.states["outfall"].text() == "Needs your input"
    assert questions.states["decompose"].text() == "Not enough data"
    assert (
        "Needs 26 h seen by two radars. This record has 6 h" in questions.needs["decompose"].text()
    )
    operator.click(questions.buttons["outfall"])
    assert not page.where.area.isVisible()
    run(operator, page)
    assert "Click a point" in page.notice.text()

    profile = write_profile(tmp_path / "profile.csv", [0, 0, 6, 6, 0])
    flags = SOUTH_BAY | {"profile": profile, "exposure-life": 2, "exposure-particles": 5}
    editors = page.forms["outfall"].editors | page.forms["exposure"].editors
    editors |= {"lat": page.where.latitude, "lon": page.where.longitude}
    flags |= dict(zip(("lat", "lon"), SMALL_SEA, strict=True))
    for flag, value in flags.items():
        editors[flag].setText(str(value))
    run(operator, page)
    assert "reaches the surface in 60%" in page.browser.words.toPlainText()
    page.grab()
    run(operator, page, page.next_step)
    assert isinstance(page.browser.part, Chart) and not page.next_step.isVisible()
    assert not page.stale.isVisible()

    flags["map-exposure"] = "on"
    words = [f"--{flag}={value}" for flag, value in flags.items()]
    assert main(["analyze", "outfall", str(small), *words, "--json"]) == 0
    shown = summary(page.browser.result.report)
    assert json.loads(capsys.readouterr().out) == shown
    assert Deployment(small).analyze("outfall", **flags).to_json() == shown

    write_profile(profile, [0, 0, 0])
    page.session.refresh(force=False)
    operator.until(page.stale.isVisible)
