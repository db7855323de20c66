import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QImage

from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.tracks import Status
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.gui import theme
from hfr_desk.gui.briefing import draw, tables
from tests.gui.scenes import eastward


@pytest.fixture
def brief(qapp, tmp_path):
    def text_of(drifts, **display):
        """The page's text, having checked that it is one A4 page with nothing beyond its edge."""
        draw(drifts, Snapshot(settings=Settings(display=Display(**display))), tmp_path / "a.pdf")
        (page,) = PdfReader(tmp_path / "a.pdf").pages
        assert [round(float(each)) for each in page.mediabox[2:]] == [595, 842]
        heights = []

        def visit(text, to_page, to_text, *_):
            if text.strip():
                heights.append(to_text[4] * to_page[1] + to_text[5] * to_page[3] + to_page[5])

        text = " ".join(page.extract_text(visitor_text=visit).split())
        assert 20 < min(heights) < 50
        return text

    return text_of


def test_the_page_has_all_that_a_coordinator_needs(brief, tmp_path):
    text = brief([eastward("Sørøya <b> =1+1", simulated="SIMULATED DATA.")])
    for words in (
        "Drift forecast: Sørøya <b> =1+1",
        "SIMULATED DATA.",
        "WARNING: NO WIND is given.",
        "the newest data were 70 min old",
        "Typical 12 h error here: 4.3 km",
        "90% search area",
        "01 Jun 18:00 42.1000°N 3.6200°E 10 km 090° 12 km²",
        "42.0450°N 3.6400°E 30% 01 Jun 15:00 01 Jun 16:00",
        "42.1450°N 3.6400°E under 1% 01 Jun 08:00",  # Unlikely, but the first to be reached.
        "2 more stretches",
        "Fish farm <i> 25% 01 Jun 09:00 01 Jun 10:00",
        "Not known, outside radar coverage (1): Far beach",
        "4 particles, seed 7",
    ):
        assert words in text
    (record,) = PdfReader(tmp_path / "a.pdf").attachments["how-it-was-made.txt"]
    assert "map_settings: Grid spacing: 2 km" in record.decode()


def test_two_days_are_listed_hour_by_hour_in_the_operators_units(brief):
    text = brief([eastward(hours=48)], units="nautical", zone="+02:00")
    assert text.count("42°06.00'N") == 49
    assert "03 Jun 06:00 08:00 42°06.00'N 003°58.80'E 21 NM 090°" in text


def test_a_backward_run_over_the_date_line(brief):
    text = brief([eastward(sense=-1, lon=179.95, lat=-18.5)])
    assert "Traced back: Spill" in text
    assert "90% source area" in text
    assert "Latest, UTC" in text
    assert text.index("01 Jun 05:00") < text.index("31 May 18:00 18.5000°S 179.9300°W")


@pytest.mark.parametrize("count", [3, 25])
def test_many_wordy_releases_fit_or_are_owned_up_to(brief, count):
    text = brief(
        [eastward("W" * 300, warnings=f"NO WIND is given. Own warning {n}.") for n in range(count)]
    )
    assert text.count("NO WIND is given.") == 1
    assert "[2] Own warning 1." in text
    assert ("the text and the warnings are for the first" in text) == (count == 25)


def test_a_track_that_stops_gives_no_positions_after():
    drift = eastward()
    track = replace(drift.best_track, fate=[Status.ASHORE], stopped=drift.best_track.born + 5400)
    rows = tables.positions(replace(drift, best_track=track), Display(), 1)
    assert [row[:2] for row in rows[2:4]] == [
        ["01 Jun 07:30", "42.1000°N 3.5150°E"],
        ["01 Jun 08:00", "Ashore"],
    ]


def test_the_picture_is_the_same_by_night_and_from_a_worker(qapp, tmp_path):
    drifts = [eastward("Sørøya <b>")]
    draw(drifts, Snapshot(), tmp_path / "day.png")
    theme.use(theme.NIGHT)
    try:
        with ThreadPoolExecutor() as pool:
            pool.submit(draw, drifts, Snapshot(), tmp_path / "night.PNG").result()
    finally:
        theme.use(theme.DAY)
    picture = QImage(str(tmp_path / "night.PNG"))
    assert picture == QImage(str(tmp_path / "day.png"))
    assert picture.text("Title") == "Drift forecast: Sørøya <b>"
    assert "drift_method: 4 particles, seed 7." in picture.text("Release 1")


def test_a_file_that_cannot_be_written_is_named(qapp, tmp_path):
    with pytest.raises(HfrError, match="folder does not exist"):
        draw([eastward()], Snapshot(), tmp_path / "gone" / "a.pdf")


def test_qt_starts_with_fonts_and_no_display(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    code = "from hfr_desk.gui.headless import ensure_application as start; start(); start()"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
