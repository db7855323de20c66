"""Applying the operator's choice of columns to a table, and showing a table so that they can."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from hfr_desk.core.errors import AmbiguityError, FormatError
from hfr_desk.core.options import options_of
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.choices import EVERY_FILE, NONE, parse_choices
from hfr_desk.formats.tables.headings import Column, named, plain
from hfr_desk.formats.tables.roles import Role

_FOR_ONE_FILE = {
    "zone": "zone",
    "date-order": "date_order",
    "decimal-mark": "decimal_mark",
    "code-page": "code_page",
}
"""The members of `Answers` that a choice of columns may set for its own file, by key."""
_UNUSED = "unused"
_PART_OF_AN_ANGLE = re.compile(r"(?:lat|lon).*(?:min|sec|[′″'\"])", re.I)


@dataclass(frozen=True)
class Preview:
    """The start of a table, and all that is needed to ask which column is what."""

    name: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    roles: tuple[Role, ...]
    likely: Mapping[str, tuple[int, str]]
    """By a role's key, the index of the column that seems to have it, and the unit if chosen."""
    answers: Answers


class TableError(AmbiguityError):
    """A table that was not understood. Its answer is a new value for `Answers.columns`."""

    def __init__(self, cause: str, remedy: str, preview: Preview) -> None:
        super().__init__(f"{cause} {remedy}", {}, "columns")
        self.preview = preview
        self.cause = re.sub(r" \(--columns [^)]*\)", "", cause)
        """What is wrong, without the flags of the command line."""


def choice_for(
    name: str, answers: Answers, roles: Sequence[Role], columns: Sequence[Column] | None = None
) -> dict[str, str]:
    """What the operator has said of this file, by key.

    An entry that names no file may be meant for another table, so it counts only if this one has
    all its roles and, once the `columns` are known, all its headings.
    """
    known = {role.key: role for role in roles}
    general: dict[str, str] = {}
    own: dict[str, str] = {}
    for file, given in parse_choices(answers.columns):
        assigned = {key: value for key, value in given.items() if key not in _FOR_ONE_FILE}
        if file != EVERY_FILE:
            own |= given if file.casefold() == name.casefold() else {}
        elif set(assigned) <= set(known) and (
            columns is None or all(_is_there(v, known[k], columns) for k, v in assigned.items())
        ):
            general |= given
    return general | own


def answers_for(choice: Mapping[str, str], answers: Answers) -> Answers:
    """With the zone, the order of dates and so on that the choice gives for its file."""
    options = {member: about for member, about, _ in options_of(answers)}
    own = {member: choice[key] for key, member in _FOR_ONE_FILE.items() if key in choice}
    return replace(answers, **{member: options[member].accept(own[member]) for member in own})


def assign(
    columns: Sequence[Column], choice: Mapping[str, str], roles: Sequence[Role]
) -> tuple[list[Column], dict[str, tuple[int, str] | None]]:
    """The columns under headings that say what was chosen; and each choice's index and unit."""
    known = {role.key: role for role in roles}
    if strange := [key for key in choice if key not in known and key not in _FOR_ONE_FILE]:
        raise FormatError(f"It has no use for a column '{strange[0]}'.")
    chosen = {key: _located(choice[key], known[key], columns) for key in choice if key in known}
    result = list(columns)
    for key in chosen:
        for rival in named(columns, known[key].headings):
            if not _PART_OF_AN_ANGLE.search(f"{rival.heading} {rival.below}"):
                result[rival.index] = Column(rival.index, _UNUSED)
    places = [place[0] for place in chosen.values() if place]
    for key, place in chosen.items():
        if place and places.count(place[0]) > 1:
            raise FormatError(f"Column {place[0] + 1} is chosen for two things.")
        if place:
            result[place[0]] = _headed(columns[place[0]], known[key], place[1])
    return result, chosen


def likely_columns(columns: Sequence[Column], roles: Sequence[Role]) -> dict[str, int]:
    """The column whose heading fits each role best. No column has two roles."""
    found: dict[str, int] = {}
    for role in roles:
        free = [c.index for c in named(columns, role.headings) if c.index not in found.values()]
        found |= {role.key: free[0]} if free else {}
    return found


def _is_there(value: str, role: Role, columns: Sequence[Column]) -> bool:
    try:
        _located(value, role, columns)
    except FormatError:
        return False
    return True


def _located(value: str, role: Role, columns: Sequence[Column]) -> tuple[int, str] | None:
    if value.lower() == NONE:
        return None
    column, _, unit = (part.strip() for part in value.rpartition(":"))
    units = {each.lower(): each for each in role.units}
    if column and unit.lower() in units:
        value, unit = column, units[unit.lower()]
    else:
        unit = ""
    if value.isdecimal() and 1 <= int(value) <= len(columns):
        return int(value) - 1, unit
    found = [c for c in columns if plain(value) in (plain(c.heading), plain(c.label))]
    found = found or [c for c in named(columns, [value]) if not re.search(r"[\d:]", value)]
    if len(found) != 1:
        allowed = f" A unit is one of {', '.join(role.units)}." * bool(column and role.units)
        raise FormatError(
            f"It has {'more than one' if found else 'no'} column '{value}', "
            f"which was chosen for '{role.key}'.{allowed}"
        )
    return found[0].index, unit


def _headed(column: Column, role: Role, unit: str) -> Column:
    """Unless a unit is chosen, whatever the old heading says besides its name still holds."""
    name = role.headings[0] + (f" {column.height:g}m" if column.height else "")
    if unit:
        return Column(column.index, f"{name} ({unit})")
    said = [f"({each})" for each in replace(column, below="").asides.split(" and ") if each.strip()]
    return Column(column.index, " ".join([name, *said]), column.below)
