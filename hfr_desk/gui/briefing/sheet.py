"""Setting plain text down a page. Users' text is never read as markup."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextOption

from hfr_desk.core.tracks import Drift
from hfr_desk.gui.briefing import wording
from hfr_desk.gui.briefing.tables import Rows
from hfr_desk.gui.map.layer import pen
from hfr_desk.gui.theme import DAY

_GUTTER = 9
_SMALLEST = 7


def font(pixels: int, bold: bool = False) -> QFont:
    result = QFont()
    result.setPixelSize(pixels)
    result.setBold(bold)
    # Unhinted, so that letters keep their spacing at whatever size they are printed.
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    result.setFeature(QFont.Tag("liga"), 0)  # So that a search of the page finds "fi".
    return result


@dataclass
class Sheet:
    """A column of text that grows downward from `y`. A `trial` only measures."""

    painter: QPainter
    left: float
    width: float
    y: float
    size: int
    trial: bool = False

    def text(self, text: str, grow: int = 0, bold: bool = False, ink: str = "black") -> None:
        if not text:
            return
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self.painter.setFont(font(max(self.size + grow, _SMALLEST), bold))
        self.painter.setPen(QColor(ink))
        box = QRectF(self.left, self.y, self.width, 1e4)
        if not self.trial:
            self.painter.drawText(box, text, option)
        self.y += self.painter.boundingRect(box, text, option).height()

    def heading(self, text: str) -> None:
        self.y += 7
        self.text(text, 1, bold=True)
        self.y += 1

    def notice(self, text: str, tone: str) -> None:
        """In a heavy frame, which stands out in black and white too."""
        if not text:
            return
        background, ink = DAY.tones[tone]
        inner = replace(self, left=self.left + 6, width=self.width - 12, y=self.y + 8)
        measure = replace(inner, trial=True)
        measure.text(text, bold=True)
        if not self.trial:
            self.painter.setPen(pen("black", 1.5))
            self.painter.setBrush(QColor(background))
            self.painter.drawRect(QRectF(self.left, self.y + 5, self.width, measure.y - self.y - 2))
        inner.text(text, bold=True, ink=ink)
        self.y = inner.y + 6

    def facts(self, pairs: Sequence[tuple[str, str]]) -> None:
        metrics = QFontMetricsF(font(self.size, bold=True), self.painter.device())
        indent = max((metrics.horizontalAdvance(name) for name, _ in pairs), default=0) + _GUTTER
        for name, text in pairs:
            replace(self).text(name, bold=True)
            value = replace(self, left=self.left + indent, width=self.width - indent)
            value.text(text)
            self.y = value.y + 1

    def table(self, headings: Sequence[str], rows: Rows, stretch: int | None = None) -> None:
        """The `stretch` column takes the room that is left. With none, the type shrinks to fit."""
        device, cells = self.painter.device(), [row for row in rows if len(row) > 1]
        for size in range(self.size, _SMALLEST - 1, -1):
            plain, heavy = (QFontMetricsF(font(size, bold), device) for bold in (False, True))
            widths = [
                _GUTTER
                + max([heavy.horizontalAdvance(name), *map(plain.horizontalAdvance, column)])
                for name, *column in zip(headings, *cells, strict=True)
            ]
            spare = self.width - sum(widths)
            if spare >= -_GUTTER or stretch is not None:
                break
        if stretch is None:
            widths = [width + spare / len(widths) for width in widths]
        else:
            widths[stretch] += spare
        for number, row in enumerate([headings] * bool(cells) + [*rows]):
            bold = (not number and bool(cells)) or (len(row) == 1 and stretch is None)
            if not self.trial:
                self._row(row, widths if len(row) > 1 else [self.width], font(size, bold))
            self.y += plain.height() + 1
            if not self.trial and cells:
                self.painter.setPen(pen("#bbbbbb", 0.4) if number else pen("black", 0.8))
                self.painter.drawLine(
                    QPointF(self.left, self.y), QPointF(self.left + self.width, self.y)
                )

    def halves(self) -> tuple["Sheet", "Sheet"]:
        width = self.width / 2 - _GUTTER
        return replace(self, width=width), replace(
            self, left=self.left + self.width - width, width=width
        )

    def _row(self, row: Sequence[str], widths: Sequence[float], face: QFont) -> None:
        metrics, x = QFontMetricsF(face, self.painter.device()), self.left
        self.painter.setFont(face)
        self.painter.setPen(QColor("black"))
        for text, width in zip(row, widths, strict=True):
            text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, width)
            self.painter.drawText(QPointF(x, self.y + 0.7 + metrics.ascent()), text)
            x += width


def masthead(sheet: Sheet, drifts: Sequence[Drift], as_of: str, listed: int) -> None:
    """What must be read first: the subject, each release's outcome and the warnings."""
    sheet.text(wording.title(drifts), 7, bold=True)
    sheet.text(as_of)
    if written := drifts[0].notes.get("written"):
        sheet.text(f"Written {written}.", bold="REPLAY" in written)
    simulated = (drift.notes.get("simulated") for drift in drifts)
    sheet.notice(next(filter(None, simulated), ""), "simulated")
    for name, drift in zip(wording.numbered(drifts), drifts[:listed], strict=False):
        sheet.y += 4
        if len(drifts) == 1:
            sheet.text(drift.summary, 1, bold=True)
        else:
            sheet.text(f"{name}: {drift.summary}", bold=True)
        sheet.text(wording.origin(drift))
    warnings = [wording.warnings(drifts[:listed])]
    if listed < len(drifts):
        warnings.append(
            f"All {len(drifts)} releases are on the map, but the text and the warnings are for "
            f"the first {listed} only. Export fewer at a time."
        )
    if any(warnings):
        sheet.notice("WARNING: " + "\n".join(filter(None, warnings)), "caution")
    sheet.y += 4
