"""Which drifter each row of a table belongs to. Tracks are never merged for want of a heading.

A column names drifters if the rows make better tracks when they are parted by it: positions that
zigzag or share a time, taken together, become smooth, taken apart. Where a column looks like names
but the positions do not decide, the operator is asked.
"""

import re
from collections import Counter
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import metres_per_degree, wrap
from hfr_desk.formats.tables import dates, numerals
from hfr_desk.formats.tables.headings import Column, named, words_of
from hfr_desk.formats.tables.roles import POSITIONS, TIMES, Role
from hfr_desk.formats.tables.table import Table

DRIFTER = Role(
    "drifter",
    "Drifter's name",
    (
        "drifter", "drifter id", "drifter name", "buoy", "buoy id", "name", "device name", "device",
        "device id", "platform", "platform id", "platform code", "asset", "asset id", "track",
        "track id", "trajectory", "object", "imei", "esn", "wmo", "comm id", "serial", "mmsi",
        "navn", "id",
    ),
)  # fmt: skip
_SMOOTHER = 0.5
"""Parting one real track does not make it smoother. Half leaves a margin for chance."""
_RECEIVER_SCATTER = 10.0
"""Metres. A zigzag of less may be the receiver's own."""
_MOST = 0.8
_BREAK = 3.0
"""A step that is this many times longer or faster than the others is a break between tracks."""
_STATE = re.compile(
    r"status|state|type|mode|quality|class|flag|qc|fix|event|message|msg|comments?|notes?|remarks?"
    r"|batt\w*|volt\w*|temp\w*|sst|speed|course|heading|alt\w*|depth|sat\w*|[hpv]dop|valid|zone"
)
"""Headings of what changes along one track. Only the positions can make such a column a name."""


@dataclass(frozen=True, eq=False)
class Rows:
    """A table's times and positions, and the indices of the rows that are `usable`."""

    usable: Ints
    times: Floats
    lat: Floats
    lon: Floats


class _Tracks:
    """The rows parted by a label, each part in order of time."""

    def __init__(self, rows: Rows, labels: list[str]) -> None:
        group = np.unique([labels[row] for row in rows.usable], return_inverse=True)[1]
        time, lat, lon = (each[rows.usable] for each in (rows.times, rows.lat, rows.lon))
        place = np.column_stack([wrap(lon, lon[0]), lat]) * metres_per_degree(np.median(lat))
        # A report that was sent twice counts once.
        _, self.order = np.unique(np.column_stack([group, time, place]), axis=0, return_index=True)
        self.group, self.time, self.place = group[self.order], time[self.order], place[self.order]
        self.sizes = np.bincount(self.group)
        self.within = np.diff(self.group) == 0
        self.steps = np.linalg.norm(np.diff(self.place, axis=0), axis=1)
        self.gaps = np.diff(self.time)

    @property
    def clashes(self) -> int:
        """How often a track is in two places at once."""
        return int((self.within & (self.gaps == 0)).sum())

    @property
    def zigzag(self) -> float:
        """The median distance of a fix from the line between its neighbours; NaN if too few."""
        spans = self.gaps[:-1] + self.gaps[1:]
        inner = self.within[:-1] & self.within[1:] & (spans > 0)
        if not inner.any() or self.sizes[self.sizes > 2].sum() < _MOST * len(self.time):
            return np.nan
        share = (self.gaps[:-1][inner] / spans[inner])[:, None]
        expected = (1 - share) * self.place[:-2][inner] + share * self.place[2:][inner]
        return float(np.median(np.linalg.norm(self.place[1:-1][inner] - expected, axis=1)))

    @property
    def overlap(self) -> bool:
        """Whether any track begins before another has ended."""
        ends = np.cumsum(self.sizes)
        first, last = self.time[ends - self.sizes], self.time[ends - 1]
        order = np.argsort(first)
        return bool((first[order][1:] < np.maximum.accumulate(last[order])[:-1]).any())

    @property
    def in_blocks(self) -> bool:
        """Whether the file lists each track whole, in order of time, before the next."""
        return bool(np.mean(np.abs(np.diff(self.order))[self.within] == 1) > _MOST)

    def improves_on(self, whole: "_Tracks") -> bool:
        if len(self.sizes) > len(self.time) / 2 and len(self.time) > 2 * _BREAK:
            return False
        if whole.clashes > len(whole.time) / 10:
            return self.clashes <= whole.clashes / 10
        return whole.zigzag > _RECEIVER_SCATTER and self.zigzag < _SMOOTHER * whole.zigzag


def names_of_rows(table: Table, rows: Rows, stem: str) -> list[str]:
    """The drifter's name in each row. A table of one drifter without a name gives it `stem`."""
    chosen = DRIFTER.key in table.chosen
    column = table.chosen[DRIFTER.key] if chosen else _headed(table)
    names = _spelled_alike(table.names(column)) if column else [stem] * len(table.lines)
    if chosen:
        return names
    whole = _Tracks(rows, names)
    parted = {
        other: tracks
        for other in _candidates(table, column)
        if len((tracks := _Tracks(rows, _joined(names, table.texts(other)))).sizes)
        > len(whole.sizes)
    }
    better = [other for other, tracks in parted.items() if tracks.improves_on(whole)]
    if len(whole.sizes) == 1 and not better:
        likely = [other for other in parted if _looks_like_names(table, other)]
        better = [c for c in likely if parted[c].overlap and _is_evident(c, parted[c])]
        doubtful = [c for c in likely if parted[c].overlap or _breaks(whole, rows, table.texts(c))]
        if doubtful and not better:
            table.recognised[DRIFTER.key] = doubtful[0]
            raise FormatError(
                f"It may hold several drifters, told apart by {table.called(doubtful[0])}. "
                "If it is only one, choose no column for the drifter (--columns drifter=none)."
            )
    if not better:
        _refuse_unnamed_tracks(table, rows, names, whole)
        return names
    best = min(better, key=lambda c: (not _looks_like_names(table, c), len(parted[c].sizes)))
    own = _spelled_alike(table.names(table.recognise(DRIFTER, best)))
    return own if len(set(own)) == len(set(_joined(names, own))) else _joined(names, own)


def _headed(table: Table) -> Column | None:
    """The column whose heading says that it names drifters, unless it only numbers the rows."""
    column = table.find(*DRIFTER.headings)
    if column is None or not (column.is_named("id") or column.is_named("track")):
        return column
    numbers = np.array([numerals.number(cell) for cell in table.texts(column)])
    if _counts_rows(table, column) or (column.is_named("track") and (numbers % 1 > 0).any()):
        table.remark(f"{table.called(column)} does not name drifters.")
        return None
    return column


def _counts_rows(table: Table, column: Column) -> bool:
    numbers = np.array([numerals.number(cell) for cell in table.texts(column)])
    if len(numbers) > 2 and set(np.diff(numbers)) in ({1}, {-1}):
        return True
    return np.isfinite(numbers).all() and len(set(numbers)) == len(numbers) > 2 * _BREAK


def _candidates(table: Table, besides: Column | None) -> list[Column]:
    """The columns of words or whole numbers that most rows fill."""
    known = named(table.columns, [name for r in (*TIMES, *POSITIONS) for name in r.headings])
    found = []
    for column in table.unassigned():
        cells = table.sample(column)
        measured = any(numerals.number(c) % 1 > 0 or (":" in c and dates.form_of(c)) for c in cells)
        angle = {"lat", "lon", "long", "latitude", "longitude"} & set(words_of(column.heading))
        measured = measured or _counts_rows(table, column)
        if column != besides and column not in known and not measured and not angle:
            filled = sum(not numerals.is_missing(cell) for cell in table.texts(column))
            found += [column] * (filled >= _MOST * len(table.lines))
    return found


def _looks_like_names(table: Table, column: Column) -> bool:
    """Short words, serial numbers, or any numbers under a heading such as 'Unit no.'."""
    words, cells = words_of(column.heading), table.sample(column)
    if any(map(_STATE.fullmatch, words)) or any(len(cell) > 40 for cell in cells):
        return False
    if {"id", "no", "nr", "number", "serial", "unit", "tag", *DRIFTER.headings} & set(words):
        return True
    return all(re.search(r"[^\W\d].|.[^\W\d]|\d{5}|^[^NSEW\d]$", cell) for cell in cells)


def _is_evident(column: Column, tracks: _Tracks) -> bool:
    """For tracks that overlap in time, yet lie too close together for the zigzag to tell."""
    return tracks.in_blocks or bool(named([column], DRIFTER.headings))


def _breaks(whole: _Tracks, rows: Rows, labels: list[str]) -> bool:
    """Whether the one track jumps or pauses where the label changes, or is too short to tell."""
    ordered = np.array(labels)[rows.usable][whole.order]
    changes = ordered[1:] != ordered[:-1]
    if len(ordered) <= 2 * _BREAK:
        return bool(changes.any())
    usual = ~changes if (~changes).sum() > 1 else changes
    speeds = whole.steps / np.maximum(whole.gaps, 1)
    return any(
        bool((each[changes] > _BREAK * np.quantile(each[usual], _MOST)).any())
        for each in (speeds, whole.gaps)
    )


def _refuse_unnamed_tracks(table: Table, rows: Rows, names: list[str], whole: _Tracks) -> None:
    """Several logs that were pasted one below another start again in time."""
    steps = np.diff(rows.times[rows.usable])
    restarts = np.flatnonzero(steps * np.sign(steps).sum() < 0) + 1
    if len(whole.sizes) > 1 or not 0 < len(restarts) < len(steps) / _BREAK:
        return
    runs = np.searchsorted(rows.usable[restarts], np.arange(len(names)), "right")
    if _Tracks(rows, list(map(str, runs))).improves_on(whole):
        raise FormatError(
            f"It seems to hold several drifters: its times start again in line "
            f"{table.lines[rows.usable[restarts[0]]]}, at another place. Add a column headed "
            "'drifter', or save each track by itself."
        )


def _joined(first: list[str], second: list[str]) -> list[str]:
    return [a and b and f"{a} {b}" for a, b in zip(first, second, strict=True)]


def _spelled_alike(names: list[str]) -> list[str]:
    """'ALPHA' and 'Alpha.' are one drifter, under the spelling that is most used."""
    keys = {n: " ".join(normalize("NFKC", n).casefold().rstrip(".").split()) for n in set(names)}
    usual = {keys[name]: name for name, _ in reversed(Counter(names).most_common())}
    return [usual[keys[name]] for name in names]
