import csv
import json

import numpy as np
import pytest
import xarray as xr
from PySide6.QtGui import QImage

from hfr_desk.cli.main import main
from tests import sample_report


@pytest.fixture
def analyze(capsys, tmp_path, monkeypatch, small, qapp):
    monkeypatch.chdir(tmp_path)

    def analyze(*words, status=0, data=small, sample=True):
        if sample:
            sample_report.stand_in(monkeypatch)
        returned = main(["analyze", "decompose", str(data), *map(str, words)])
        printed = capsys.readouterr()
        assert returned == status, printed.err
        return printed

    return analyze


def test_monterey_is_decomposed_without_wind(analyze, data):
    printed = analyze("--json", data=data / "monterey-totals", sample=False)
    found = json.loads(printed.out)
    assert sum(found["variance_fraction"].values()) == pytest.approx(1)
    assert list(found["constituents"]) == ["M2", "K1", "M4", "M6"] and not found["simulated"]
    assert "No wind record" in printed.err


def test_json_is_strict_and_alone_on_standard_output(analyze, tmp_path):
    printed = analyze("--json", "--lat", "42 06 N", "--lon", "3.3", "--out", "all.json")
    found = json.loads(printed.out, parse_constant=pytest.fail)
    assert (found["speed_cm_s"], found["lost"], found["place"]) == (1.5, None, [42.1, 3.3])
    assert found["trust"] == "caution"
    assert {"code": "sample", "severity": "caution", "text": "Mind this."} in found["cautions"]
    assert found["simulated"] and "warning: Mind this." in printed.err
    saved = json.loads((tmp_path / "all.json").read_text(), parse_constant=pytest.fail)
    assert saved["report_parts"][1]["columns"][1]["values"] == [0.5, None, 2.0]


def test_csv_holds_every_number_keeps_text_as_text_and_says_how_it_was_made(analyze, tmp_path):
    assert "--length-x-km 7.5" in analyze("--out", "all.CSV").out
    rows = list(csv.reader((tmp_path / "all.CSV").read_text("utf-8-sig").splitlines()))
    assert not any(cell.startswith("=") for row in rows for cell in row)
    assert ["'" + sample_report.WORDS, "1.25"] in rows and [
        "2021-06-01T02:00:00Z",
        "2",
        "-2",
    ] in rows
    assert {"# simulated", "# software", "# sites", "# warning"} < {row[0] for row in rows if row}
    assert ["# trust", "caution"] in rows
    analyze("--out", "one.csv", "--part", 2)
    lines = (tmp_path / "one.csv").read_text("utf-8-sig").splitlines()
    table = list(csv.DictReader(line for line in lines if line and not line.startswith("#")))
    assert [row["dots: Power"] for row in table] == ["0.5", "", "2"]
    assert [row["Not to be trusted"] for row in table] == ["0", "1", "1"]


def test_netcdf_reads_back(analyze, tmp_path):
    analyze("--out", "all.nc")
    with xr.open_dataset(tmp_path / "all.nc") as dataset:
        np.testing.assert_array_equal(dataset.part04_speed, [[1, 2, 4], [-0.5, np.nan, -2]])
        assert dataset.part04_time[0, 1] == np.datetime64("2021-06-01T01:00")
        assert dataset.part01_name[0] == sample_report.WORDS and "SIMULATED" in dataset.title
        assert dataset.trust == "caution" and "Mind this." in dataset.warnings


def test_pictures_are_drawn_and_carry_their_notes(analyze, tmp_path):
    analyze("--out", "section.pdf", "--part", 4)
    assert b"/Subtype /Image" in (tmp_path / "section.pdf").read_bytes()
    analyze("--out", "map.png", "--part", 5)
    assert "SIMULATED" in QImage(str(tmp_path / "map.png")).text("simulated")
    assert QImage(str(tmp_path / "map.png")).text("trust") == "caution"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "needs 26 hours"),
        ("--lat 42", "both --lat and --lon"),
        ("--out a.docx", "ending picks the format"),
        ("--gauge-a a.csv --gauge-b a.csv --out a.csv", "one of the input files"),
        ("--gauge-a a.csv --gauge-b a.csv", "a.csv is not usable"),
        ("--out b.csv --part 7", "parts 1 to 6"),
    ],
)
def test_a_mistake_is_one_line(analyze, tmp_path, words, cause):
    (tmp_path / "a.csv").write_text("mine")
    printed = analyze(*words.split(), status=2, sample="--part" in words)
    assert cause in printed.err and printed.err.count("\n") == 1 and not printed.out
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
