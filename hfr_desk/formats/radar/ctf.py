"""CODAR's table format, which LLUV files use: '%Key: value' lines around numeric tables."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError, IncompleteFileError
from hfr_desk.formats import limits
from hfr_desk.formats.radar.aligned import aligned_columns

RECOPY = "Copy it from the radar again."
_KEYWORD = re.compile(r"\n[ \t]*%([A-Za-z]\w*)[ \t]*:?([^\n]*)")
_HEADINGS = re.compile(r"(?:\n%[^\n]*){1,9}")
_SIGNATURE = re.compile(r"^[ \t]*%(CTF|FileType|TableType)[ \t]*:", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    kind: str
    names: tuple[str, ...]
    stated_rows: str
    body: str
    source: str
    start: int
    """Where the body starts in `source`, the whole file; a fault's line is counted from these."""

    def numbers(self) -> Mapping[str, Floats]:
        """Every column by name. Any fault in the table is an error."""
        headings = _HEADINGS.match(self.body)
        aligned = aligned_columns(self.body[headings.end() if headings else 0 :], self.names)
        if aligned is not None:
            self._check_shape(aligned.rows)
            return aligned
        if self.body.count("\n") > 2 * limits.ROWS:
            raise _too_many_rows()
        lines = [line for line in self.body.split("\n") if line.lstrip()[:1] not in ("", "%")]
        self._check_shape(len(lines))
        if not lines:
            return {name: np.empty(0) for name in self.names}
        try:
            values = np.loadtxt(lines, comments="%", ndmin=2)
        except ValueError:
            raise FormatError(f"{self._first_fault()}. {RECOPY}") from None
        if values.shape[1] != len(self.names):
            raise FormatError(f"{self._first_fault()}. {RECOPY}")
        return dict(zip(self.names, values.T, strict=True))

    def comment_rows(self) -> list[list[str]]:
        """The rows of a diagnostic table, which hide behind '%'. Faulty rows are left out."""
        lines = (line.strip() for line in self.body.split("\n"))
        rows = (line.lstrip("%").split() for line in lines if not line.startswith("%%"))
        return [row for row in rows if len(row) == len(self.names)]

    def _check_shape(self, rows: int) -> None:
        if rows > limits.ROWS:
            raise _too_many_rows()
        if len(set(self.names)) != len(self.names) or not self.names:
            raise FormatError(f"Its %TableColumnTypes is missing or repeats a name. {RECOPY}")
        if self.stated_rows and self.stated_rows.lstrip("0") != str(rows).lstrip("0"):
            raise FormatError(
                f"It has {rows} rows where its header says {self.stated_rows[:20]}. {RECOPY}"
            )

    def _first_fault(self) -> str:
        first_line = self.source.count("\n", 0, self.start)
        for number, line in enumerate(self.body.split("\n"), first_line):
            words = line.partition("%")[0].split()
            if words and len(words) != len(self.names):
                return f"Line {number} has {len(words)} values for {len(self.names)} columns"
            for word in words:
                try:
                    float(word)
                except ValueError:
                    return f"Line {number} has {word[:20]!r} where a number should be"
        return "Its table holds something other than numbers"


@dataclass(frozen=True)
class Document:
    header: dict[str, str]
    """The first value of each keyword, under its name in lower case."""
    tables: tuple[Table, ...]

    def words(self, keyword: str) -> list[str]:
        return self.header.get(keyword.lower(), "").partition("%%")[0].split()

    def number(self, keyword: str, position: int = 0) -> float | None:
        """A finite number among a keyword's words, or None if the keyword is absent."""
        words = self.words(keyword)
        if not words:
            return None
        try:
            value = float(words[position])
        except (ValueError, IndexError):
            value = math.nan
        if not math.isfinite(value):
            raise FormatError(f"Its %{keyword} {' '.join(words)[:40]!r} is unreadable. {RECOPY}")
        return value


def is_ctf(text: str) -> bool:
    return _SIGNATURE.search(text[:4000]) is not None


def parse(text: str) -> Document:
    """Split a whole file into its header and tables."""
    text = "\n" + text
    header: dict[str, str] = {}
    about: dict[str, str] = {}
    tables = []
    start = None
    for match in _keywords(text):
        keyword, value = match[1].lower(), match[2].strip()
        if keyword == "tablestart":
            start = match.end()
        elif keyword == "tableend" and start is not None:
            names = tuple(about.get("tablecolumntypes", "").upper().split())
            rows = about.get("tablerows", "").partition("%")[0].strip()
            body = text[start : match.start()]
            kind = about.get("tabletype", "").lower()
            tables.append(Table(kind, names, rows, body, text, start))
            start, about = None, {}
        elif keyword.startswith("table"):
            about[keyword] = value
        else:
            header.setdefault(keyword, value)
    if start is not None or "end" not in header:
        raise IncompleteFileError(
            "It is cut short: the closing %End is missing. "
            "If it is not still arriving, copy it from the radar again."
        )
    return Document(header, tuple(tables))


def _keywords(text: str) -> Iterator[re.Match[str]]:
    """`find` leaps over a table's rows many times faster than the pattern would search them."""
    position = 0
    while position >= 0 and (sign := text.find("%", position)) >= 0:
        if match := _KEYWORD.match(text, text.rfind("\n", position, sign)):
            yield match
        position = text.find("\n", sign)


def _too_many_rows() -> FormatError:
    return FormatError(f"It is over the limit of {limits.ROWS:,} rows. Write one file per time.")
