import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QImage

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.incident import PLAIN, Bulletin, Heading
from hfr_desk.core.times import HOUR
from hfr_desk.core.tracks import Status
from hfr_desk.deployment.export import as_sent
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.gui import theme
from hfr_desk.gui.briefing import draw, tables
from hfr_desk.project import issuing
from hfr_desk.project.project import Project
from tests.formats.drifts import SIMULATED
from tests.gui.scenes import START, eastward


@pytest.fixture
def brief(qapp, tmp_path):
    def text_of(drifts, bulletin=PLAIN, pages=1, **display):
        """The text, having checked the count of A4 pages, and that nothing is beyond an edge."""
        snapshot = Snapshot(settings=Settings(display=Display(**display)))
        drifts, bulletin = (
            as_sent(drifts, snapshot, bulletin) if bulletin.valid_at else (drifts, bulletin)
        )
        draw(drifts, snapshot, tmp_path / "a.pdf", bulletin)
        found, heights = PdfReader(tmp_path / "a.pdf").pages, []
        assert (len(found) > 1) == (pages > 1)
        assert [round(float(each)) for each in found[0].mediabox[2:]] == [595, 842]

        def visit(text, to_page, to_text, *_):
            if text.strip():
                heights.append(to_text[4] * to_page[1] + to_text[5] * to_page[3] + to_page[5])

        text = " ".join(" ".join(page.extract_text(visitor_text=visit) for page in found).split())
        assert 20 < min(heights) < 50
        return text

    return text_of


def test_the_page_has_all_that_a_coordinator_needs(brief, tmp_path):
    text = brief([eastward("Sørøya <b> =1+1", cautions=[SIMULATED])])
    for words in (
        "Drift forecast: Sørøya <b> =1+1",
        "SIMULATED DATA.",
        "CAUTION: NO WIND is given.",
        "the newest data were 20 min old",
        "Typical 12 h error here: 4.3 km",
        "90% search area",
        "01 Jun 18:00 42.1000°N 3.6200°E 10 km 090° 12 km²",
        "42.0450°N 3.6400°E 30% 01 Jun 15:00 01 Jun 16:00",
        "42.1450°N 3.6400°E under 1% 01 Jun 08:00",  # Unlikely, but the first to be reached.
        "First threat: the shore",
        "from 08:00 UTC (under 1% chance on that km)",
        "2 more stretches",
        "Fish farm <i> 25% 01 Jun 09:00 01 Jun 10:00",
        "Not known, outside radar coverage (1): Far beach",
        "4 particles, seed 7",
    ):
        assert words in text
    assert text.index("under 1% 01 Jun") < text.index("<i> 25% 01") < text.index("30% 01 Jun")
    (record,) = PdfReader(tmp_path / "a.pdf").attachments["how-it-was-made.txt"]
    assert "Map settings: Grid spacing: 2 km" in record.decode()


def test_two_days_are_listed_hour_by_hour_in_the_operators_units(brief):
    text = brief([eastward(hours=48)], units="nautical", zone="+02:00")
    assert text.partition("Hourly positions")[2].count("42°06.00'N") == 49
    assert "03 Jun 06:00 08:00 42°06.00'N 003°58.80'E 21 NM 090°" in text


def test_a_backward_run_over_the_date_line(brief):
    text = brief([eastward(sense=-1, lon=179.95, lat=-18.5)])
    assert "Traced back: Spill" in text
    assert "90% source area" in text
    assert "Latest, UTC" in text
    assert text.index("01 Jun 05:00") < text.index("31 May 18:00 18.5000°S 179.9300°W")


@pytest.mark.parametrize(("count", "pages"), [(2, 1), (12, 2)])
def test_no_release_and_no_caution_is_left_out_to_save_a_page(brief, count, pages):
    own = [Caution("x", Severity.UNRELIABLE, f"Own warning {n}.") for n in range(count)]
    text = brief([eastward("W" * 300, cautions=[each]) for each in own], pages=pages)
    assert text.count("NO WIND is given.") == 1
    assert all(f"UNRELIABLE: [{n + 1}] Own warning {n}." in text for n in range(count))
    assert text.index("Own warning") < text.index("NO WIND")
    assert "Do not act on this alone." in text


def test_an_issued_forecast_says_who_sent_it_and_what_changed(brief):
    first = eastward(lat=42.08)
    heading = Heading("Cala <i>", "Duty officer", "VHF 16", START + 3 * HOUR, "Boom\nat the quay")
    project = Project(drifters=(Drifter("Buoy 7", (Fix(START + 2 * HOUR, 42.1, 3.52),)),))
    project = issuing.with_issued(
        project, issuing.draft(project, [first], heading, START, None), "", 0
    )
    second = issuing.draft(project, [eastward(kind="oil")], heading, START + HOUR, None)
    text = brief(second.drifts, issuing.bulletin(project, second))
    for words in (
        "Drift forecast 2: Cala <i>",
        "Supersedes: forecast 1 of 2021-06-01 06:00 UTC. Next update: 2021-06-01 09:00 UTC.",
        "Prepared by: Duty officer. Contact: VHF 16.",
        "Note: Boom at the quay",
        "The position for 18:00 UTC moved 2.2 km to the north.",
        "Buoy 7 at 08:00 UTC was 2.2 km to the north of the best track of forecast 1, outside",
        "Drifter or sighting",
        "It is not the size of the slick.",
        "+3 h, 09:00",
        "+6 h, 12:00",
    ):
        assert words in text
    assert "Superseded 90% area" not in text
    assert "Forecast 1, 18:00" in brief(second.drifts, issuing.bulletin(project, second, True))
    project = issuing.with_issued(project, second, "", 0)
    assert "SUPERSEDED by forecast 2" in brief(
        [first], issuing.bulletin(project, project.issued[0])
    )


def test_a_briefing_for_a_valid_time_between_two_hours(brief):
    text = brief([eastward()], Bulletin(valid_at=START + 2.5 * HOUR))
    assert "Valid for 2021-06-01 08:30 UTC" in text
    assert "At 08:30 UTC the best track is at 42.1000°N 3.5250°E, 2.1 km east of the start." in text
    assert "+3 h" not in text


def test_a_track_that_stops_gives_no_positions_after():
    drift = eastward()
    track = replace(drift.best_track, fate=[Status.ASHORE], stopped=drift.best_track.born + 5400)
    rows = tables.positions(replace(drift, best_track=track), Display(), 1, START)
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
