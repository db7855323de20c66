import codecs
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfr_desk.core.errors import FormatError, IncompleteFileError
from hfr_desk.core.times import iso
from hfr_desk.formats import limits
from hfr_desk.formats.radar.ctf import parse
from hfr_desk.formats.radar.discovery import read_file
from hfr_desk.formats.radar.lluv import read_lluv
from hfr_desk.formats.text import decode
from tests.fingerprints import fingerprint

FILE = """\
%CTF: 1.00
%FileType: LLUV rdls "RadialMap"
%Site: sørø "Sørøya"
%TimeStamp: 2020 06 01  12 00 00
%TimeZone: "UTC" +0.000 0
%Origin:  10.0000000   20.0000000
%RangeResolutionKMeters: 3.0
%PatternType: Measured
%TableType: LLUV RDL9
%TableColumnTypes: LOND LATD VFLG ETMP ERTC VELO HEAD
%TableRows: 3
%TableStart:
%%  Longitude Latitude
   20.1000 10.0000    0   8.000 4  25.000 270.0
   20.0000 10.1000  128 999.000 1 -10.500 180.0
   19.9000 10.0000    0   0.000 2   3.250  90.0
%TableEnd:
%TableType: rcvr rcv3
%TableColumnTypes: TIME RTMP XTRP XAFW
%TableStart: 2
%  -5.0 30 00 38
%   0.0 31 0A 39
%   5.0 32 00 40
%TableEnd: 2
%End:
"""


def test_velocity_is_toward_the_radar_and_in_si():
    file = read_lluv(FILE)
    assert (file.site.name, file.site.lat, file.site.lon) == ("SØRØ", 10, 20)
    assert iso(file.time) == "2020-06-01T12:00:00Z"
    assert file.vectors.velocity[0] * file.vectors.look[0] == pytest.approx([-0.25, 0])
    assert file.flags.tolist() == [0, 128, 0]
    assert file.vectors.error == pytest.approx([0.04, np.nan, 0], nan_ok=True)
    assert file.diagnostics == {"receiver_temperature": 31, "forward_power": 39, "trip_code": 10}


def test_without_head_the_direction_is_the_geodesic_back_to_the_site():
    file = read_lluv(FILE.replace("HEAD", "SPRC"))
    assert file.vectors.heading == pytest.approx([270.01, 180, 89.99], abs=0.01)


@pytest.mark.parametrize("zone", ['"CEST" +2.000 1', '"UTC" 2 0', '"W. Europe 1" +2.0 1'])
def test_the_offset_is_trusted_and_not_the_label(zone):
    assert iso(read_lluv(FILE.replace('"UTC" +0.000 0', zone)).time) == "2020-06-01T10:00:00Z"


def test_stated_units_are_used():
    file = read_lluv(FILE.replace("%Origin", '%UVUnits: "mm/s" 0.001\n%Origin'))
    assert file.vectors.velocity[0] == pytest.approx(0.025)


def test_a_table_with_no_rows_is_an_hour_without_data():
    assert len(read_lluv(re.sub(r"(?m)^   .*\n", "", FILE).replace("Rows: 3", "Rows: 0"))) == 0


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + FILE.encode(),
        FILE.encode("utf-16"),
        FILE.encode("utf-16-be"),
        FILE.encode("utf-16-le"),
        FILE.encode("utf-32"),
        FILE.encode("cp1252"),
        FILE.replace("\n", "\r\n").encode(),
        FILE.replace("\n", "\r").encode(),
        ("\n" + FILE.replace("\n", "\n \n")).encode(),
        re.sub(" +", "\t", FILE).encode(),
        FILE.replace("%End:\n", "%End").encode(),
    ],
    ids=range(11),
)
def test_files_as_people_save_them_read_the_same(saved, tmp_path):
    path = tmp_path / "données été" / "RDL.RUV"
    path.parent.mkdir()
    path.write_bytes(saved)
    assert fingerprint(read_file(path)[0].files[0]) == fingerprint(read_lluv(FILE))


def test_a_file_cut_anywhere_is_never_taken_for_whole():
    for size in range(FILE.index("%End") + 4):
        with pytest.raises(IncompleteFileError):
            read_lluv(FILE[:size])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Rows: 3", "Rows: 4", "3 rows where its header says 4"),
        ("25.000", "25,000", "Line 14 has '25,000'"),
        ("  90.0\n", "\n", "Line 16 has 6 values for 7 columns"),
        ("VELO", "VELX", "no VELO column"),
        ("06 01", "13 01", "no date and time"),
        ('"UTC" +0.000 0', '"PST"', "no offset"),
        ("10.0000000   20.0", "-10.000000  -20.0", "from its %Origin"),
    ],
)
def test_a_fault_is_named(old, new, message):
    with pytest.raises(FormatError, match=message):
        read_lluv(FILE.replace(old, new))


def test_too_many_rows_are_refused():
    with pytest.raises(FormatError, match="200,000 rows"):
        read_lluv(FILE.replace("%%  Long", "1\n" * (limits.ROWS + 1) + "%%"))


JUNK = st.sampled_from(
    ["", "nan", "inf", "-1e400", "1e300", "0", "-1", "%", "\n", "\0", '"', "9" * 5000]
)


@given(st.lists(st.tuples(st.integers(0, 400), JUNK | st.text(max_size=4)), min_size=1, max_size=3))
def test_any_damage_gives_a_message_or_sound_values(edits):
    words = re.split(r"(\s+)", FILE)
    for place, junk in edits:
        words[place % len(words)] = junk
    try:
        file = read_lluv("".join(words))
    except FormatError as error:
        assert str(error).count(".") >= 2, "a cause and a remedy"
    else:
        assert np.isfinite([*file.vectors.columns[:4]]).all()
        assert file.resolution > 0


@given(st.binary(max_size=300))
def test_any_bytes_decode(data):
    assert "\r" not in decode(data)


def test_real_files_agree_with_their_own_components(data):
    paths = [*(data / "formats" / "radials").glob("[ER][LD]*"), *(data / "monterey-2007").iterdir()]
    assert len(paths) == 17
    for path in paths:
        text = decode(path.read_bytes())
        vectors, columns = read_lluv(text).vectors, parse(text).tables[0].numbers()
        stated = np.column_stack([columns["VELU"], columns["VELV"]]) / 100
        assert np.abs(vectors.velocity[:, None] * vectors.look - stated).max() < 0.01, path.name
