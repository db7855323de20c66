"""Tables as people save them: any separator, encoding, title, row of units or empty rows.

    with open_table(path, answers, "sample table", (*TIMES, *POSITIONS, COUNT)) as table:
        times, (lat, lon) = table.times(), table.positions()
        counts = table.numbers(table.require(*COUNT.headings))
        kept = table.complete(times, lat, counts)
        remarks = table.remarks

Every array has a value for each row, in the file's order, and NaN where there is none. If the
block cannot understand the table, it ends with a `TableError`, which lets the operator say which
column is what.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError
from hfr_desk.formats.kinds import WrongKindError
from hfr_desk.formats.reading import contents, naming
from hfr_desk.formats.tables import assigning
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.assigning import Preview, TableError
from hfr_desk.formats.tables.cells import Cells
from hfr_desk.formats.tables.layout import Layout, layout_of
from hfr_desk.formats.tables.position_columns import positions_of
from hfr_desk.formats.tables.roles import LATITUDE, POSITIONS, TIMES, Role
from hfr_desk.formats.tables.time_columns import times_of

_PREVIEW_ROWS = 8
_WIND = ("wind speed", "wspd", "wind direction", "wdir")
_RARE = {role.key for role in (*TIMES[2:], *POSITIONS[2:])}
"""Roles that a message does not list, to keep it short."""


class Table(Cells):
    """A table's cells, with the times and the positions that they give."""

    def times(self, hour: float | None = None, zone: str = "") -> Floats:
        """From one column, a date and a time, or a year, a month, a day, an hour and a minute.

        A table of dates alone is refused, unless `hour` gives their time of day. `zone` is
        for a format that has its own, and is in lower case.
        """
        return times_of(self, hour, zone)

    def positions(self, near: tuple[float, float] | None = None) -> tuple[Floats, Floats]:
        """Latitude and longitude, from a column each or from one for both.

        `near` is the radars' latitude and longitude. It tells which of two columns with unknown
        headings is the latitude.
        """
        try:
            return positions_of(self, near)
        except FormatError as error:
            if self.filled(_WIND) and not self.chosen and not self.filled(LATITUDE.headings):
                raise FormatError(f"It seems to be a table of wind (--wind). {error}") from error
            raise


@contextmanager
def open_table(
    path: Path, answers: Answers, what: str, roles: Sequence[Role | str]
) -> Iterator[Table]:
    """The file's table. Any error inside the block names the file as `what` it is."""
    with naming(path, what), read_table(contents(path), path.name, answers, roles) as table:
        yield table


@contextmanager
def read_table(
    source: bytes | Layout, name: str, answers: Answers, roles: Sequence[Role | str]
) -> Iterator[Table]:
    """The table in the file called `name`, with the columns that the operator chose for it.

    `source` is the file's content, or rows that were taken out of it. Text among the `roles` is
    a heading to expect, for which no column can be chosen.
    """
    offered = tuple(role for role in roles if isinstance(role, Role))
    if isinstance(source, bytes):
        early = assigning.answers_for(assigning.choice_for(name, answers, offered), answers)
        source = layout_of(source, _headings(roles), early.code_page, LATITUDE in offered)
    choice = assigning.choice_for(name, answers, offered, source.columns)
    table = Table(source, assigning.answers_for(choice, answers))
    chosen: dict[str, tuple[int, str] | None] = {}
    try:
        table.columns, chosen = assigning.assign(table.columns, choice, offered)
        table.chosen = {key: place and table.columns[place[0]] for key, place in chosen.items()}
        table.zone = choice.get("zone", "")
        if said := [f"{key} from {table.called(c)}" for key, c in table.chosen.items() if c]:
            table.remark(f"As chosen: {', '.join(said)}.")
        yield table
    except FormatError as error:
        if not offered or isinstance(error, WrongKindError):
            raise
        found = assigning.likely_columns(source.columns, offered)
        found |= {key: column.index for key, column in table.recognised.items()}
        likely = {key: (index, "") for key, index in found.items()} | chosen
        preview = Preview(
            name,
            tuple(column.label for column in source.columns),
            tuple(tuple(cells) for _, cells in source.body[:_PREVIEW_ROWS]),
            offered,
            {key: place for key, place in likely.items() if place},
            answers,
        )
        raise TableError(str(error), _remedy(name, offered, str(error)), preview) from error


def _headings(roles: Sequence[Role | str]) -> list[str]:
    """Those of the reader's own roles; every table is searched for times and positions."""
    own = [role for role in roles if role not in (*TIMES, *POSITIONS)]
    return [name for role in own for name in ([role] if isinstance(role, str) else role.headings)]


def _remedy(name: str, roles: Sequence[Role], cause: str) -> str:
    keys = ", ".join(f"{role.key}=N" for role in roles if role.key not in _RARE)
    start = "Or say" if ". " in cause else "Say"
    plain_name = "FILE" if set(name) & set("()'") else name
    return f"{start} which column is what (--columns '{plain_name}: {keys}')."
