"""What must be read first: the subject, the verdict, the outcome, the cautions and the changes."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF

from hfr_desk.core.cautions import Severity, verdict
from hfr_desk.core.notes import REPLAY_AGE
from hfr_desk.core.tracks import Drift
from hfr_desk.formats.drift import wording as told
from hfr_desk.formats.writing.account import ADVICE, all_cautions, severity_label
from hfr_desk.gui.briefing import wording
from hfr_desk.gui.briefing.chart import Chart
from hfr_desk.gui.briefing.sheet import Block, Sheet, paragraph
from hfr_desk.gui.drift.verdict import draw_mark, ink_of
from hfr_desk.gui.theme import DAY

_MARK, _VERDICT_WIDTH = 40, 185
_TONES = {Severity.UNRELIABLE: "doubt", Severity.CAUTION: "caution"}


def masthead(chart: Chart) -> list[Block]:
    bulletin, display, blocks = chart.bulletin, chart.display, list[Block]()
    blocks.append(partial(_heading, chart=chart))
    if superseded := told.superseded_text(bulletin):
        blocks.append(partial(Sheet.notice, text=superseded, tone="alarm"))
    cautions = wording.cautions(chart.drifts)
    blocks += [
        partial(Sheet.notice, text=caution.text, tone="simulated")
        for caution, _ in cautions
        if caution.code == "simulated"
    ]
    blocks += [
        partial(_outcome, drift=drift, name=name * (len(chart.drifts) > 1), chart=chart)
        for name, drift in zip(wording.numbered(chart.drifts), chart.drifts, strict=True)
    ]
    areas = dict.fromkeys(map(told.oil_area_text, chart.drifts))
    blocks += [paragraph(text) for text in areas if text]
    for number, words in enumerate(wording.paragraphs(bulletin.heading.note)):
        blocks.append(paragraph("Note: " * (not number) + words, bold=True, gap=4 * (not number)))
    blocks.append(paragraph("", gap=3))
    for caution, whose in cautions:
        text = f"{severity_label(caution.severity)}: {whose}{caution.text}"
        if caution.severity == Severity.NOTE:
            blocks.append(paragraph(text, gap=1))
        elif caution.code != "simulated":
            blocks.append(partial(Sheet.notice, text=text, tone=_TONES[caution.severity]))
    if bulletin.supersedes and (changes := told.change_lines(bulletin, display, chart.as_of)):
        title = f"What changed since forecast {bulletin.supersedes.number}"
        blocks += [partial(Sheet.heading, text=title), *map(paragraph, changes)]
    blocks += map(paragraph, told.miss_lines(bulletin, display, chart.as_of))
    return [*blocks, paragraph("", gap=7)]


def _heading(sheet: Sheet, chart: Chart) -> None:
    """The title and the dates, with the verdict at their right."""
    right = replace(sheet, left=sheet.left + sheet.width - _VERDICT_WIDTH, width=_VERDICT_WIDTH)
    left = replace(sheet, width=sheet.width - _VERDICT_WIDTH - 10)
    _verdict(right, chart)
    left.text(wording.title(chart.drifts, chart.bulletin), 7, bold=True)
    left.text(wording.validity(chart), 1, bold=True)
    sheet.y = max(left.y, right.y) + 2
    facts = told.issue_facts(chart.bulletin, chart.display)
    people = [each for each in facts if each[0] in ("Prepared by", "Contact")]
    for line in ([each for each in facts if each not in people], people):
        sheet.text(" ".join(f"{name}: {wording.shortened(text, 200)}." for name, text in line))
    sheet.text(wording.dateline(chart))
    made = chart.drifts[0].provenance
    replay = made.written and made.newest and made.written - made.newest > REPLAY_AGE
    if written := chart.drifts[0].notes.get("written"):
        sheet.text(f"Written {written}.", bold=bool(replay))


def _verdict(sheet: Sheet, chart: Chart) -> None:
    trust, top = verdict(all_cautions(chart.drifts)), sheet.y
    if not sheet.trial:
        draw_mark(sheet.painter, QRectF(sheet.left, top + 1, _MARK, _MARK), trust, DAY)
    words = replace(sheet, left=sheet.left + _MARK + 8, width=sheet.width - _MARK - 8)
    words.text(trust.upper(), 7, bold=True, ink=ink_of(trust, DAY))
    words.text(ADVICE[trust], -1)
    sheet.y = max(words.y, top + _MARK)


def _outcome(sheet: Sheet, drift: Drift, name: str, chart: Chart) -> None:
    """The first line is for the time that the map shows."""
    valid_at, display = chart.bulletin.valid_at, chart.display
    then, whose = told.outlook_text(drift, valid_at, display), f"{name}: " * bool(name)
    first, second = (drift.summary, then) if valid_at is None else (then, drift.summary)
    sheet.y += 4
    sheet.text(whose + first, 0 if name else 1, bold=True)
    sheet.text(f"{second} {wording.origin(drift)}")
    sheet.text(told.first_threat_text(drift, display), bold=True)
