"""CODAR's table format, which LLUV files use: '%Key: value' lines around numeric tables."""

import math
import re
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError, IncompleteFileError
from hfr_desk.formats import limits

RECOPY = "Copy it from the radar again."
_KEYWORD = re.compile(r"\n[ \t]*%([A-Za-z]\w*)[ \t]*:?([^\n]*)")
_SIGNATURE = re.compile(r"^[ \t]*%(CTF|FileType|TableType)[ \t]*:", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    kind: str
    names: tuple[str, ...]
    stated_rows: str
    body: str
    first_line: int

    def numbers(self) -> dict[str, Floats]:
        """Every column by name. Any fault in the table is an error."""
        if self.body.count("\n") > 2 * limits.ROWS:
            raise _too_many_rows()
        lines = [line for line in self.body.split("\n") if line.lstrip()[:1] not in ("", "%")]
        if len(lines) > limits.ROWS:
            raise _too_many_rows()
        if len(set(self.names)) != len(self.names) or not self.names:
            raise FormatError(f"Its %TableColumnTypes is missing or repeats a name. {RECOPY}")
        if self.stated_rows and self.stated_rows.lstrip("0") != str(len(lines)).lstrip("0"):
            raise FormatError(
                f"It has {len(lines)} rows where its header says {self.stated_rows[:20]}. {RECOPY}"
            )
        if not lines:
            return {name: np.empty(0) for name in self.names}
        try:
            values = np.loadtxt(lines, comments="%", ndmin=2)
        except ValueError:
            raise FormatError(f"{self._first_fault()}. {RECOPY}") from None
        if values.shape[1] != len(self.names):
            raise FormatError(f"{self._first_fault()}. {RECOPY}")
        return dict(zip(self.names, values.T, strict=True))

    def comment_rows(self) -> list[dict[str, str]]:
        """The rows of a diagnostic table, which hide behind '%'. Faulty rows are left out."""
        lines = (line.strip() for line in self.body.split("\n"))
        rows = (line.lstrip("%").split() for line in lines if not line.startswith("%%"))
        width = len(self.names)
        return [dict(zip(self.names, row, strict=True)) for row in rows if len(row) == width]

    def _first_fault(self) -> str:
        for number, line in enumerate(self.body.split("\n"), self.first_line):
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
    start, line, counted = None, 0, 0
    for match in _KEYWORD.finditer(text):
        keyword, value = match[1].lower(), match[2].strip()
        if keyword == "tablestart":
            start = match.end()
            line, counted = line + text.count("\n", counted, start), start
        elif keyword == "tableend" and start is not None:
            names = tuple(about.get("tablecolumntypes", "").upper().split())
            rows = about.get("tablerows", "").partition("%")[0].strip()
            body = text[start : match.start()]
            tables.append(Table(about.get("tabletype", "").lower(), names, rows, body, line))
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


def _too_many_rows() -> FormatError:
    return FormatError(f"It is over the limit of {limits.ROWS:,} rows. Write one file per time.")
