"""Issuing from the window: numbers, the briefing's dialog, and files that must not be replaced."""

import zipfile

import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QMessageBox

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import HOUR
from hfr_desk.deployment import export
from hfr_desk.gui.briefing.dialog import BriefingDialog
from tests import oceans


@pytest.fixture
def window(operator, folder):
    operator.open(folder)
    session = operator.window.session
    session.change(settings=session.settings.with_options({"particles": 60, "hours": 4}))
    operator.settle()
    operator.click_map(*oceans.SMALL_SEA)
    operator.settle()
    return operator.window


def words(path):
    return " ".join(PdfReader(path).pages[0].extract_text().split())


def test_the_second_forecast_supersedes_the_first(operator, window, tmp_path):
    session = window.session
    operator.menu("export", tmp_path / "1.zip")
    operator.menu("export", tmp_path / "1.gpx")
    (first,) = session.project.issued
    session.change(settings=session.settings.with_options({"seed": 5}))
    operator.settle()
    operator.menu("briefing", tmp_path / "2.pdf")
    dialog = operator.dialog(BriefingDialog)
    plain = dialog.pages[0].pixmap().toImage()
    dialog.incident.setText("Cala <b>")
    dialog.valid_at.setText("2021-06-03 00:00")
    operator.click(dialog.ok)
    assert "outside the run" in dialog.question.text()
    dialog.valid_at.setText("07:30")
    dialog.note.setPlainText("Only this once.")
    for box in (dialog.superseded, dialog.beside[".zip"]):
        box.setChecked(True)
    operator.until(lambda: dialog.pages[0].pixmap().toImage() != plain)
    operator.click(dialog.ok)
    operator.settle()
    for part in ("Drift forecast 2: Cala <b>", "Valid for 2021-06-01 07:30", "Forecast 1, 07:30"):
        assert part in words(tmp_path / "2.pdf")
    with zipfile.ZipFile(tmp_path / "2.zip") as archive:
        assert {"superseded_area.shp", "search_area.qml"} <= set(archive.namelist())
    session.undo()
    operator.settle()
    assert session.project.issued[0] is first
    assert session.project.issued[1].valid_at == oceans.START + 7.5 * HOUR
    operator.choose(tmp_path / "1.pdf")
    window.files.export_issued(first)
    operator.settle()
    assert "SUPERSEDED by forecast 2" in words(tmp_path / "1.pdf")
    operator.menu("export", tmp_path / "3.zip")
    heading = session.project.issued[2].heading
    assert (heading.incident, heading.note) == ("Cala <b>", "")


def test_only_what_is_written_is_issued_and_no_file_is_replaced_unasked(
    operator, window, tmp_path, monkeypatch
):
    seen, other = tmp_path / "seen.csv", tmp_path / "other.zip"
    for path in (seen, other):
        path.write_text("kept")
    operator.choose(seen)
    window.files.dialogs.source("Import", "Tables (*.csv)")
    operator.menu("export", seen)
    assert "was imported" in operator.told()
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.No)
    operator.menu("export", tmp_path / "other")
    assert (seen.read_text(), other.read_text()) == ("kept", "kept")

    def full(*_):
        raise HfrError("The disk is full.")

    monkeypatch.setattr(export, "write_drifts", full)
    operator.menu("export", tmp_path / "new.zip")
    assert (window.session.project.issued, window.session.project.log) == ((), ())
