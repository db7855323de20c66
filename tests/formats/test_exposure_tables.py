"""Shore samples, and a source's on and off times."""

import math

import pytest

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.times import DAY, HOUR, parse_time
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.shore_samples import read_samples
from hfr_desk.formats.tables.source_activity import read_activity

NIGHT = parse_time("2023-03-14")


@pytest.fixture
def file(tmp_path):
    def written(text, encoding="utf-8"):
        (path := tmp_path / "table.csv").write_text(text, encoding)
        return path

    return written


def results(*cells, heading="result"):
    return f"time,lat,lon,{heading}\n" + "".join(f"2023-03-14 09:00,42,3,{c}\n" for c in cells)


def test_a_laboratory_table(file):
    text = (
        "Badevann 2023\n\nStation;Date;Latitude;Longitude;Enterococci (CFU/100 ml)\n"
        "Sørøya;14.03.2023;42,05;3,2;<10\n;;;;\nB;15.03.2023;42,06;3,2;>2400\n"
        "C;15.03.2023;42,07;3,2;104\nD;15.03.2023;42,08;3,2;<200\nE;15.03.2023;42,09;3,2;104,5\n"
    )
    samples = read_samples(file(text, "cp1252"), Answers(), limit=104)
    assert samples.names == ["Sørøya", "B", "C", "E"]
    assert samples.contaminated.tolist() == [False, True, False, True]
    assert (samples.whole_days, samples.times[0], samples.lat[0]) == (True, NIGHT + DAY / 2, 42.05)
    assert any("Line 8 was skipped" in remark for remark in samples.remarks)


@pytest.mark.parametrize("cells", [("Yes", "no"), ("1", "0"), ("D", "C"), ("TRUE", "FALSE")])
def test_verdicts_need_no_limit(file, cells):
    assert read_samples(file(results(*cells)), Answers()).contaminated.tolist() == [True, False]


def test_neither_the_limit_nor_the_column_is_guessed(file):
    with pytest.raises(HfrError, match=r"table\.csv.*--sample-limit"):
        read_samples(file(results("12", "400")), Answers())
    path = file(results("12,500", "400,3", heading="E. coli,Enterococci"))
    with pytest.raises(AmbiguityError, match="--sample-column") as asked:
        read_samples(path, Answers(), 104)
    found = {c: read_samples(path, Answers(), 104, c).contaminated[0] for c in asked.value.choices}
    assert found == {"E. coli": False, "Enterococci": True}


@pytest.mark.parametrize(
    "text",
    [
        "on,off\n2023-03-14 06:00,2023-03-14 18:00\n2023-03-15 00:00,\n",
        "Outfall\nStart (UTC+2);End (UTC+2)\n14.03.2023 08:00;14.03.2023 20:00\n15.03.2023 2:00;\n",
        "start date,start time,end date,end time\n3/14/2023,6:00,3/14/2023,18:00\n3/15/2023,0:00,,",
        "time,state\n2023-03-14T18:00Z,off\n2023-03-14T06:00Z,on\n2023-03-15T00:00Z,ON\n",
    ],
)
def test_on_and_off_times(file, text):
    spells = [(NIGHT + 6 * HOUR, NIGHT + 18 * HOUR), (NIGHT + DAY, math.inf)]
    assert read_activity(file(text), Answers())[0] == spells


def test_whole_days_of_activity(file):
    assert read_activity(file("from,to\n2023-03-14,2023-03-14"), Answers())[0] == [
        (NIGHT, NIGHT + DAY)
    ]


@pytest.mark.parametrize("off", ["2023-03-13 06:00", "soon"])
def test_a_bad_spell_is_never_skipped(file, off):
    with pytest.raises(HfrError, match="Line 3"):
        read_activity(file(f"on,off\n2023-03-01 06:00,\n2023-03-14 06:00,{off}\n"), Answers())
