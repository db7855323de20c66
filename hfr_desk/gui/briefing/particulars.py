"""What a briefing gives under its map: threats, the search, the oil, positions and the method."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QRectF

from hfr_desk.core.search_text import plan_facts, plan_in_words
from hfr_desk.core.tracks import Drift
from hfr_desk.gui.briefing import tables, wording
from hfr_desk.gui.briefing.chart import Chart
from hfr_desk.gui.briefing.sheet import Block, Sheet, font
from hfr_desk.gui.drift.budget_plot import draw_budget
from hfr_desk.gui.theme import DAY

_BUDGET_LINES = 7.5
_MOST_ROWS = 50
"""Of one table, so that it fits on a page."""


@dataclass(frozen=True)
class Detail:
    size: int
    """Of the type, in 96ths of an inch."""
    every: int
    """Hours between listed positions."""
    places: int


def particulars(chart: Chart, detail: Detail) -> list[Block]:
    drifts, blocks = chart.drifts, list[Block]()
    names = [f": {name}" * (len(drifts) > 1) for name in wording.numbered(drifts)]
    named = list(zip(drifts, names, strict=True))
    blocks += [partial(_search, drift=d, name=name, chart=chart) for d, name in named if d.plan]
    rows = tables.threats(drifts, chart.display, detail.places)
    blocks += [partial(_threats, rows=part, chart=chart) for part in _parts(rows, _MOST_ROWS)]
    blocks += [
        partial(_oil, drift=drift, name=name)
        for drift, name in named
        if drift.budget and drift.release.spill.described
    ]
    rows = []
    for name, drift, time in zip(wording.numbered(drifts), drifts, chart.times, strict=True):
        rows += [[name]] * (len(drifts) > 1)
        rows += tables.positions(drift, chart.display, detail.every, time)
    title = "Hourly positions" if detail.every == 1 else f"Positions every {detail.every} h"
    owner: tables.Rows = []
    for part in _parts(rows, 2 * _MOST_ROWS):
        own = part if len(part[0]) == 1 else owner + part
        blocks.append(partial(_positions, title=title, rows=own, chart=chart))
        owner = [row for row in own if len(row) == 1][-1:]
    return [*blocks, partial(_method, chart=chart)]


def _parts(rows: tables.Rows, most: int) -> list[tables.Rows]:
    return [rows[start : start + most] for start in range(0, len(rows), most)]


def _search(sheet: Sheet, drift: Drift, name: str, chart: Chart) -> None:
    if plan := drift.plan:
        sheet.heading(f"Search plan{name}")
        sheet.text(plan_in_words(plan, chart.display, drift.as_of), bold=True)
        facts, halves = plan_facts(plan, chart.display), sheet.halves(0.62)
        corners = [each for each in facts if each[0].startswith("Corner")]
        halves[0].facts([each for each in facts if each not in corners])
        halves[1].facts(corners)
        sheet.y = max(half.y for half in halves)


def _threats(sheet: Sheet, rows: tables.Rows, chart: Chart) -> None:
    backward = all(drift.release.backward for drift in chart.drifts)
    sheet.heading(
        "Shores and places that it may have come from"
        if backward
        else "Threats to the shore and to sensitive places, the earliest first"
    )
    sheet.table(tables.threat_headings(chart.drifts), rows, stretch=0)
    if any(len(row) > 1 for row in rows):
        sheet.y += 2
        sheet.text(wording.note(chart.drifts, "threat"), -2)


def _oil(sheet: Sheet, drift: Drift, name: str) -> None:
    sheet.heading(f"What becomes of the oil{name}")
    plot, words = sheet.halves(0.62)
    height = _BUDGET_LINES * 1.2 * sheet.size
    if drift.budget and not sheet.trial:
        sheet.painter.setFont(font(sheet.size - 1))
        draw_budget(sheet.painter, QRectF(plot.left, plot.y, plot.width, height), drift.budget, DAY)
    words.text(wording.oil(drift))
    sheet.y = max(plot.y + height, words.y)


def _positions(sheet: Sheet, title: str, rows: tables.Rows, chart: Chart) -> None:
    """In two columns. A release that runs on into the second is named again there."""
    sheet.heading(title)
    split = (len(rows) + 1) // 2
    split -= len(rows[split - 1]) == 1
    first, second = rows[:split], rows[split:]
    if second and len(second[0]) > 1:
        second = [row for row in first if len(row) == 1][-1:] + second
    halves = sheet.halves()
    for half, own in zip(halves, (first, second), strict=True):
        half.table(tables.position_headings(chart.display), own)
    sheet.y = max(half.y for half in halves)


def _method(sheet: Sheet, chart: Chart) -> None:
    sheet.heading("How far to trust it")
    sheet.facts(wording.facts(chart.drifts), -1)
    sheet.y += 3
    sheet.text(f"{wording.method(chart.drifts)} Every setting is in this file's attachment.", -2)
