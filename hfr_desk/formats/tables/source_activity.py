"""A table of when a source was on: a row for each spell, or one for each change."""

from pathlib import Path

import numpy as np

from hfr_desk.core.errors import FormatError
from hfr_desk.core.times import DAY
from hfr_desk.formats.tables import dates
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import plain
from hfr_desk.formats.tables.roles import TIMES, Role
from hfr_desk.formats.tables.table import Table, open_table

_ON = ("on", "start", "from", "begin")
_OFF = ("off", "end", "stop", "until", "to")
_STATE = ("active", "state", "status", "on off", "source")
_STATES = {
    **dict.fromkeys(("on", "1", "yes", "true", "active"), True),
    **dict.fromkeys(("off", "0", "no", "false", "inactive"), False),
}
_FORMS = ("{}", "{} time", "time {}", "{} date")


def read_activity(path: Path, answers: Answers) -> tuple[list[tuple[float, float]], list[str]]:
    """The spells as on and off times, and remarks. One that is never turned off has no end.

    No row is skipped, since that would turn the source off, or leave it on.
    """
    roles = (
        Role("on", "Turned on", tuple(_spellings(_ON))),
        Role("off", "Turned off", tuple(_spellings(_OFF))),
        *TIMES,
        Role("state", "On or off", _STATE),
    )
    with open_table(path, answers, "table of on and off times", roles) as table:
        changes = table.find(*_STATE) and not table.find(*_spellings(_ON))
        return (_from_changes if changes else _from_spells)(table), table.remarks


def _spellings(names: tuple[str, ...]) -> list[str]:
    return [form.format(name) for form in _FORMS for name in names]


def _from_spells(table: Table) -> list[tuple[float, float]]:
    first = table.require(*_spellings(_ON))
    cells = []
    for column, names in ((first, _ON), (table.find(*_spellings(_OFF)), _OFF)):
        day = table.find(*(f"{name} date" for name in names))
        parts = [table.texts(each) for each in dict.fromkeys([day, column]) if each]
        cells += [" ".join(each[row] for each in parts).strip() for row in range(len(table.lines))]
    if not any(column.is_named(name) for column in table.columns for name in _spellings(_OFF)):
        table.require(*_OFF)
    zone = dates.zone_in(f"{first.heading} {first.below}") or dates.zone_in(table.title)
    times, remarks = dates.read_times(cells, [], "" if table.zone else zone, table.answers, hour=0)
    on, off = times.reshape(2, -1)
    off[np.reshape(cells, (2, -1))[1] == ""] = np.inf
    if any("no times of day" in remark for remark in remarks):
        remarks = [remark for remark in remarks if "no times of day" not in remark]
        remarks.append("It has no times of day, so both the first and the last day count whole.")
        off += DAY
    table.remarks += remarks
    if len(bad := np.flatnonzero(~(on < off))):
        raise FormatError(
            f"Line {table.lines[bad[0]]} does not give an on time and a later off time, "
            "such as 2023-03-04 18:30. Correct it."
        )
    return list(zip(on.tolist(), off.tolist(), strict=True))


def _from_changes(table: Table) -> list[tuple[float, float]]:
    times = table.times(hour=0)
    states = [_STATES.get(plain(cell)) for cell in table.texts(table.require(*_STATE))]
    for line, time, state in zip(table.lines, times, states, strict=True):
        if state is None or np.isnan(time):
            raise FormatError(f"Line {line} does not give a time and 'on' or 'off'. Correct it.")
    order = np.argsort(times, kind="stable").tolist()
    ends = [*times[order[1:]].tolist(), np.inf]
    return [(float(times[row]), end) for row, end in zip(order, ends, strict=True) if states[row]]
