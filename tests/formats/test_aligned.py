import gzip

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hfr_desk.formats.radar import ctf
from hfr_desk.formats.radar.aligned import aligned_columns

NAMES = ("A", "B", "C")
TABLE = "\n   3.2354291  -0.000    12\n -41.9964783 999.000  -128\n   0.0000001   -.500     0"
TABLE += "\n        2.88       7 12.25"


def as_floats(text):
    return np.array([[float(word) for word in line.split()] for line in text.split("\n")[1:]])


def as_array(columns):
    return np.column_stack(list(columns.values()))


def test_values_are_those_of_float_to_the_last_bit():
    assert as_array(aligned_columns(TABLE, NAMES)).tobytes() == as_floats(TABLE).tobytes()


def test_real_files_take_the_fast_path(data):
    plain = sorted((data / "catalonia" / "radials").rglob("*1500.ruv"))[::5]
    rewritten = sorted((data / "catalonia-2026").rglob("*_14_1500*.gz"))
    texts = [path.read_bytes() for path in plain]
    for text in texts + [gzip.decompress(path.read_bytes()) for path in rewritten]:
        table = ctf.parse(text.decode("latin-1")).tables[0]
        columns = table.numbers()
        assert not isinstance(columns, dict)
        general = np.loadtxt(table.body.split("\n"), comments="%")
        assert as_array(columns).tobytes() == general.tobytes()


def test_any_one_changed_character_is_declined_or_read_rightly():
    for place in range(len(TABLE)):
        for character in "\n\t -+.7e%/:é":
            text = TABLE[:place] + character + TABLE[place + 1 :]
            if (columns := aligned_columns(text, NAMES)) is not None:
                assert as_array(columns).tobytes() == as_floats(text).tobytes(), repr(text)


@given(st.integers(1, 2999))
def test_the_point_may_move_in_any_row_but_not_repeat(row):
    rows = ["\n  1.25  10.50   3"] * 3000
    rows[row] = "\n  12.5  10.50   3"
    assert aligned_columns("".join(rows), NAMES)["A"][row - 1 : row + 1].tolist() == [1.25, 12.5]
    rows[row:] = ["\n 1.2.5  10.50   3"] * (3000 - row)
    assert aligned_columns("".join(rows), NAMES) is None
