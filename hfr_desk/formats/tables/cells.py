"""A table's cells by column, as text and as numbers, with remarks on what was assumed."""

import itertools
from collections.abc import Sequence

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.errors import AmbiguityError, FormatError
from hfr_desk.formats.code_pages import check_letters
from hfr_desk.formats.tables import numerals
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import Column, named, plain, words_of
from hfr_desk.formats.tables.layout import Layout
from hfr_desk.formats.tables.roles import Role

_LISTED = 5
_SAMPLED = 25
_QUALITY = {"qc", "qartod", "quality", "flag", "flags", "valid", "validity", "status"}
_BESIDE_QUALITY = {"primary", "agg", "aggregate", "test", "code", "is", "data"}
_FAILED = {"bad", "bad data", "fail", "failed", "invalid", "rejected", "no fix", "void", "z"}
"""Z is Argos's class for an invalid position."""
_NOT_VALID = {"0", "false", "no", "n", "v"}
_QARTOD_FAIL = "4"
"""'Fail' in QARTOD, and 'bad' in the scales of Argo, OceanSITES and SeaDataNet."""


class Cells:
    """`remarks` gathers what was assumed and what was skipped, as the columns are read."""

    def __init__(self, layout: Layout, answers: Answers) -> None:
        self.answers, self._layout = answers, layout
        self.title, self.remarks = layout.title, list(layout.remarks)
        self.columns = layout.columns
        self.lines = [line for line, _ in layout.body]
        self.chosen: dict[str, Column | None] = {}
        """By a role's key, the operator's choice. None says that there is no such column."""
        self.recognised: dict[str, Column] = {}
        """By a role's key, the columns that were known by their content."""
        self.zone = ""
        """The operator's zone for this very file, which overrides its headings and title."""
        width = len(self.columns)
        # Which of too many cells belongs to which heading cannot be told.
        crowded = [line for line, cells in layout.body if any(cells[width:])]
        if len(crowded) > len(layout.body) / 2:
            raise FormatError(
                f"Line {crowded[0]} has more cells than there are headings. If commas both part "
                "the columns and mark decimals, save it with semicolons."
            )
        self._rows = [[] if any(cells[width:]) else cells for _, cells in layout.body]

    def find(self, *names: str) -> Column | None:
        """The column with the earliest of these names, whatever its case, spacing and unit."""
        found = self.filled(names)
        for other in found[1:]:
            if other.heading == found[0].heading and self.texts(other) != self.texts(found[0]):
                raise FormatError(f"Two columns are headed '{other.heading}'. Remove one.")
        return found[0] if found else None

    def require(self, *names: str) -> Column:
        if column := self.find(*names):
            return column
        if not any(self._layout.headings):
            raise FormatError(f"It has no row of headings such as '{names[0]}'.")
        headings = ", ".join(f"'{heading[:30]}'" for heading in self._layout.headings[:12])
        raise FormatError(
            f"It has no values under a heading such as '{names[0]}'; its headings are {headings}."
        )

    def filled(self, names: Sequence[str]) -> list[Column]:
        """The columns that have any of the names and are not empty, in the order of the names."""
        return [column for column in named(self.columns, names) if any(self.texts(column))]

    def unassigned(self) -> list[Column]:
        """The columns that have been given no role, by the operator or by their content."""
        taken = {each.index for each in (*self.chosen.values(), *self.recognised.values()) if each}
        return [column for column in self.columns if column.index not in taken]

    def recognise(self, role: Role, column: Column) -> Column:
        """Records, and tells the operator, that the column's content gave it this role."""
        self.recognised[role.key] = column
        self.remark(f"The {role.key} was read from {self.called(column)}.")
        return column

    def called(self, column: Column) -> str:
        """The column as the operator sees it in the file."""
        heading = self._layout.headings[column.index]
        return f"'{heading[:40]}'" if heading else f"column {column.index + 1}"

    def texts(self, column: Column) -> list[str]:
        return [cells[column.index] if column.index < len(cells) else "" for cells in self._rows]

    def sample(self, column: Column) -> list[str]:
        """A few of its values, from all along it, to judge what it holds."""
        step = max(len(self._rows) // _SAMPLED, 1)
        cells = [row[column.index] for row in self._rows[::step] if column.index < len(row)]
        return [cell for cell in cells if not numerals.is_missing(cell)]

    def names(self, column: Column) -> list[str]:
        """Text that people will read. If its letters are in doubt, the code page is asked for."""
        cells = self.texts(column)
        for remark in check_letters(cells, self._layout.guess):
            self.remark(remark)
        return cells

    def numbers(self, column: Column, cells: Sequence[str] | None = None) -> Floats:
        """`cells` stand in for the column's own, once the caller has taken words out of them."""
        cells = self.texts(column) if cells is None else cells
        doubtful = next(filter(numerals.reads_both_ways, cells), "")
        mark = self._decimal_mark(column, cells, doubtful) if doubtful else "."
        values = {cell: numerals.number(cell, mark) for cell in set(cells)}
        return self.checked(np.array([values[cell] for cell in cells]), cells, "a number")

    def flagged(self, *subjects: str) -> Bools:
        """The rows that the producer has failed, as a whole or in any of these words.

        'QC', 'position_qc' and 'GPS valid' are such columns. A number counts only on a scale
        that the heading names: 4 under 'QC' or 'QARTOD', and 0 under 'valid'.
        """
        about = {word for subject in subjects for word in words_of(subject)} | _BESIDE_QUALITY
        failed = np.zeros(len(self.lines), bool)
        for column in self.columns:
            words = set(words_of(column.heading))
            if words & _QUALITY and words <= _QUALITY | about:
                marks = _FAILED | (_NOT_VALID if words & {"valid", "validity"} else set())
                marks |= {_QARTOD_FAIL} if words & {"qc", "qartod"} else set()
                cells = (plain(cell).replace("_", " ") for cell in self.texts(column))
                failed |= [cell.removesuffix(".0") in marks for cell in cells]
        return failed

    def complete(self, *values: Floats) -> Bools:
        """The rows that have all of these values. The others are named in the remarks."""
        kept = np.isfinite(np.sum(values, axis=0))
        if not kept.any():
            raise FormatError("None of its rows is complete. Fill in the missing values.")
        self.skip(~kept, "a value is missing or cannot be read")
        return kept

    def skip(self, rows: Bools, why: str) -> None:
        lines, word = [self.lines[row] for row in np.flatnonzero(rows)], self._layout.row_word
        listed = ", ".join(map(str, lines[:_LISTED])) + ("…" if len(lines) > _LISTED else "")
        if len(lines) == 1:
            self.remark(f"{word.capitalize()} {listed} was skipped: {why}.")
        elif lines:
            self.remark(f"{len(lines):,} rows were skipped ({word}s {listed}): {why}.")

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def checked(self, values: Floats, cells: Sequence[str], kind: str) -> Floats:
        """A few bad cells are gaps; a column of them is the wrong column, or an unknown form."""
        gaps = np.flatnonzero(np.isnan(values)).tolist()
        bad = [r for r in gaps if not numerals.is_missing(cells[r])]
        if len(bad) > np.isfinite(values).sum():
            where, cell = f"{self._layout.row_word} {self.lines[bad[0]]}", cells[bad[0]][:40]
            raise FormatError(f"'{cell}' in {where} is not {kind}. Correct that column.")
        return values

    def _decimal_mark(self, column: Column, cells: Sequence[str], doubtful: str) -> str:
        marks = numerals.marks_shown(cells)
        if len(marks) != 1 and self.answers.decimal_mark in ("point", "comma"):
            return "." if self.answers.decimal_mark == "point" else ","
        marks = marks or numerals.marks_shown(itertools.chain(*self._rows[:1000]))
        marks = marks or {mark for mark in "." + self._layout.decimal_mark if mark in doubtful}
        if len(marks) == 1:
            return marks.pop()
        point, comma = (f"{numerals.number(doubtful, mark):g}" for mark in ".,")
        raise AmbiguityError(
            f"{doubtful} under {self.called(column)} may be {point} or {comma}. "
            "Give the decimal mark (--decimal-mark point or comma).",
            {"point": f"{doubtful} is {point}", "comma": f"{doubtful} is {comma}"},
            "decimal-mark",
        )
