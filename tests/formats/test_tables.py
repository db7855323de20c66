import io
import zipfile

import numpy as np
import pytest

from hfr_desk.core.errors import AmbiguityError, FormatError, HfrError
from hfr_desk.core.times import iso
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.table import open_table, read_table

CLEAN = (
    "time,lat,lon,level (m)\n2023-03-14T04:20Z,42.125,-3.5,1.5\n2023-03-14T16:00Z,42.25,-3.75,2\n"
)
TIMES = ["2023-03-14T04:20:00Z", "2023-03-14T16:00:00Z"]


def table_of(text, **answers):
    data = text if isinstance(text, bytes) else text.encode()
    with read_table(data, "a.csv", Answers(**answers), ["level"]) as found:
        return found


def times_of(text, **answers):
    return [iso(time) for time in table_of(text, **answers).times()]


RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def relations(kind, *targets):
    listed = "".join(
        f'<Relationship Id="r{n}" Type="{RELATIONS}/{kind}" Target="{target}"/>'
        for n, target in enumerate(targets, 1)
    )
    return f"<Relationships>{listed}</Relationships>"


def workbook(rows):
    strings = [cell for row in rows for cell in row if isinstance(cell, str)]
    sheet = "".join(
        "<row>"
        + "".join(
            f'<c r="{letter}{line}" t="s"><v>{strings.index(cell)}</v></c>'
            if isinstance(cell, str)
            else f'<c r="{letter}{line}"><v>{cell}</v></c>'
            for letter, cell in zip("BCDEF", row, strict=False)
        )
        + "</row>"
        for line, row in enumerate(rows, 1)
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        listed = "".join(f'<sheet name="S{n}" sheetId="{n}" r:id="r{n}"/>' for n in (1, 2))
        book = f'<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>'
        archive.writestr("xl/workbook.xml", book)
        archive.writestr("_rels/.rels", relations("officeDocument", "xl/workbook.xml"))
        sheets = relations("worksheet", "worksheets/sheet1.xml", "worksheets/sheet2.xml")
        archive.writestr("xl/_rels/workbook.xml.rels", sheets)
        items = "".join(f"<si><t>{text}</t></si>" for text in strings)
        archive.writestr("xl/sharedStrings.xml", f'<sst xmlns="urn:x">{items}</sst>')
        archive.writestr("xl/worksheets/sheet1.xml", "<worksheet><sheetData/></worksheet>")
        sheet = f"<worksheet><sheetData>{sheet}</sheetData></worksheet>"
        archive.writestr("xl/worksheets/sheet2.xml", sheet)
    return packed.getvalue()


SAVED = {
    "clean": CLEAN,
    "semicolons and commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs in UTF-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "a title and empty rows": "Målinger, time and level\n,,,\n" + CLEAN.replace("\n", "\n,,,\n\n"),
    "a legacy code page": ("Sørøya\n" + CLEAN).encode("cp1252"),
    "spaces": "# " + CLEAN.replace(",", "  ").replace("T", " "),
    "a row of units": "Date;Time;Lat;Lon;Level\n;UTC+1;°N;°W;m\n"
    "14.03.2023;0520;42,125;3,5;1,5\n14.03.2023;1700;42,25;3,75;2\n",
    "quoted commas": 'Position,DateTime,"Level, m"\n"42 07,5 N 3 30 W",3/14/23 4:20 AM,"1,5"\n'
    '"42,25; -3,75",3/14/23 4:00 PM,2\n',
    "a column for each part": "Year,Month,Day,Hour,Minute,lat deg,lat min,lon,E/W,level_m\n"
    "2023,3,14,4,20,42,7.5,00330.0,W,1.5\n2023,3,14,16,0,42,15,00345.0,W,2\n",
    "a workbook": workbook(
        [
            ["Gauge"],
            ["Time", "Latitude", "Longitude", "Level [m]"],
            [44999 + 26 / 144, 42.125, -3.5, 1.5],
            [44999 + 2 / 3, 42.25, -3.75, 2],
        ]
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(form):
    table = table_of(SAVED[form])
    assert [iso(time) for time in table.times()] == TIMES
    assert np.allclose(table.positions(), [[42.125, 42.25], [-3.5, -3.75]])
    level = table.require("height", "level")
    assert table.numbers(level).tolist() == [1.5, 2]
    assert level.unit_among({"cm": 0.01, "m": 1.0}) == 1.0


@pytest.mark.parametrize(
    "cell",
    [
        "2023-03-14 04:20:00.000", "2023/3/14 4:20", "14/03/2023 04.20", "14.03.23 04:20",
        "14-Mar-2023 04:20", "Tue, 14 Mar 2023 04:20:00 GMT", "March 14, 2023 4:20 a.m.",
        "14 mars 2023 04h20", "14. März 2023 05:20 CET", "20230314T042000Z", "202303140420",
        "2023-03-13T23:20-0500", "2023-03-14 0420Z", "44999,180556", "1678767600",
        "1678767600000",
    ],
)  # fmt: skip
def test_dates_in_other_spellings(cell):
    assert times_of(f"time;level\n{cell};1\n") == TIMES[:1]


def test_a_time_of_day_as_a_share_of_a_day_and_midnight_left_out():
    assert times_of("date;time;level\n44999;0,180556;1\n") == TIMES[:1]
    assert (
        times_of("time,level\n2023-03-13 24:00,1\n2023-03-14,1\n") == ["2023-03-14T00:00:00Z"] * 2
    )


def test_dates_alone_need_an_hour():
    table = table_of("date,level\n2023-03-14,1\n")
    with pytest.raises(FormatError, match="no times of day"):
        table.times()
    assert iso(table.times(hour=16)[0]) == TIMES[1]


@pytest.mark.parametrize(
    ("text", "flag", "answer", "expected"),
    [
        ("time,level\n03/04/2023 04:20,1", "date-order", {"date_order": "day-first"}, "04-03T04"),
        ("time,level\n23-03-14 04:20,1", "date-order", {"date_order": "year-first"}, "03-14T04"),
        ("time LT,level\n2023-07-14 04:20,1", "table-zone", {"zone": "Europe/Oslo"}, "07-14T02"),
        ("time,level\n2023-07-14 04:20 CST,1", "table-zone", {"zone": "-6"}, "07-14T10"),
        ("Local time\ntime,level\n2023-07-14 04:20,1", "table-zone", {"zone": "+1"}, "07-14T03"),
    ],
)  # fmt: skip
def test_times_that_read_both_ways_are_questioned(text, flag, answer, expected):
    with pytest.raises(AmbiguityError, match=flag) as caught:
        times_of(text)
    assert caught.value.flag == flag
    assert times_of(text, **answer) == [f"2023-{expected}:20:00Z"]


def test_one_date_settles_the_order_of_the_rest():
    text = "time,level\n03/04/2023 04:20,1\n03/14/2023 04:20,1"
    assert times_of(text) == ["2023-03-04T04:20:00Z", TIMES[0]]


def test_utc_is_preferred_to_local_time():
    assert (
        times_of("Time (local),Time (UTC),level\n2023-03-14 05:20,2023-03-14 04:20,1") == TIMES[:1]
    )


def test_thousands_are_told_from_decimals_or_questioned():
    def levels(text, **answers):
        table = table_of(text, **answers)
        return table.numbers(table.require("level")).tolist()

    assert levels('lat,level\n42.5,"1,234"') == [1234]
    assert levels("lat;level\n42;1,234\n42;1.234,5") == [1.234, 1234.5]
    with pytest.raises(AmbiguityError, match=r"1234 or 1\.234"):
        levels("lat\tlevel\n42\t1,234")
    assert levels("lat\tlevel\n42\t1,234", decimal_mark="comma") == [1.234]


def test_skipped_rows_are_named():
    rows = ["1", "N/A", "2", "-999", "3", "4,5", "oops", "6"]
    table = table_of("time,level\n" + "".join(f"2023-03-14T04:20Z,{row}\n" for row in rows))
    levels = table.numbers(table.require("level"))
    assert levels[table.complete(table.times(), levels)].tolist() == [1, 2, 3, 6]
    assert table.remarks == [
        "4 rows were skipped (lines 3, 5, 7, 8): a value is missing or cannot be read."
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("time,level\n", "no rows"),
        ("2023-03-14 04:20,1\n", "no row of headings"),
        ("time,level max\n2023-03-14 04:20,1\n", "its headings are 'time', 'level max'"),
        ("time,level\n2023-03-14 04:20,1,5\n", "Line 2 has more cells"),
        ("time,level\n2023-02-30 04:20,1\n", "in line 2 is not a date"),
        ("time,level,level\n2023-03-14 04:20,1,2\n", "Two columns"),
        (
            'time,level\n"2023-03-14 04:20,1\n' + "2023-03-14 04:20,1\n" * 5,
            "line 2 is never closed",
        ),
        ("PK\x03\x04", "damaged"),
        ("\x01\x02\x00\x03" * 9, "not text"),
    ],
)
def test_a_bad_table_is_refused_by_name(tmp_path, text, cause):
    path = tmp_path / "gauge.csv"
    path.write_text(text)
    with (
        pytest.raises(HfrError, match=rf"sea-level table .*gauge\.csv.*{cause}"),
        open_table(path, Answers(), "sea-level table", ["level"]) as table,
    ):
        table.complete(table.times(), table.numbers(table.require("level")))


@pytest.mark.parametrize(
    "text",
    [
        "lat (deg),lat (min),lon (deg),lon (min)\n-42,7.5,-3,21",
        "lat (min),lat (deg),lon (min),lon (deg)\n7.5,-42,21,-3",
        "lat,min,lon,min\n-42.0,7.5,-3.0,21",
        "lat,min,N/S,lon,min,E/W\n42,7.5,S,3,21,W",
        "NS,lat,min,EW,lon,min\nS,42,7.5,W,3,21",
        "lat,min,lon,min\n42S,7.5,3W,21",
        "lat (°S);lat (′);lon (°W);lon (′)\n42;7,5;3;21",
        "lat,lat,lon,lon\ndeg,min,deg,min\n-42,7.5,-3,21",
        "Latitude,,Longitude,,name\n-42,7.5,-3,21,a",
        "lat_deg,lon_deg,lat_m,lon_m,lat_s,lon_s\n-42,-3,7,21,30,0",
        "lat,LatMin,LatSec,lon,LonMin,LonSec\n-42,7.0,30,-3,21.0,0",
        "lat,minutes,seconds,lon,minutes,seconds,level (m)\n-42,7,30,-3,21,0,5",
        "lat (deg min),lon (deg min)\n42 07.5 S,3 21 W",
        "lat,lon,min\n-42.125,-3.35,7",
    ],
)
def test_degrees_in_several_columns_are_read_whole(text):
    assert np.ravel(table_of(text).positions()) == pytest.approx([-42.125, -3.35])


@pytest.mark.parametrize(
    "headings",
    [
        "lat,x,lon,y",
        "lat,lon,lat part,lon part",
        "lat_d,lat (min),lon_d,lon (min)",
        "a,lat,lon,min",
    ],
)
def test_what_may_be_minutes_is_not_left_out(headings):
    with pytest.raises(FormatError, match="may be a part of a position"):
        table_of(f"{headings}\n42,7,3,21").positions()


def test_a_row_without_its_minutes_has_no_position():
    lat, _ = table_of("lat,min,lon,min\n42,30,3,0\n42,,3,0\n4z,1,3,0").positions()
    assert lat == pytest.approx([42.5, np.nan, np.nan], nan_ok=True)
    assert np.ravel(table_of("lat,lon,level (m)\n42,3,5").positions()).tolist() == [42, 3]
