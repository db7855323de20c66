"""Setting plain text down a page. Users' text is never read as markup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextOption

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

    def height_of(self, block: "Block") -> float:
        trial = replace(self, trial=True)
        block(trial)
        return trial.y - self.y

    def notice(self, text: str, tone: str) -> None:
        """In a frame, which stands out in black and white too."""
        background, ink = DAY.tones[tone]
        inner = replace(self, left=self.left + 5, width=self.width - 10, y=self.y + 4)
        bold = tone != "caution"
        height = inner.height_of(lambda trial: trial.text(text, bold=bold))
        if not self.trial:
            self.painter.setPen(pen("black", 1.5 if bold else 0.8))
            self.painter.setBrush(QColor(background))
            self.painter.drawRect(QRectF(self.left, self.y + 2, self.width, height + 4))
        inner.text(text, bold=bold, ink=ink)
        self.y = inner.y + 2

    def facts(self, pairs: Sequence[tuple[str, str]], grow: int = 0) -> None:
        metrics = QFontMetricsF(font(self.size + grow, bold=True), self.painter.device())
        indent = max((metrics.horizontalAdvance(name) for name, _ in pairs), default=0) + _GUTTER
        for name, text in pairs:
            replace(self).text(name, grow, bold=True)
            value = replace(self, left=self.left + indent, width=self.width - indent)
            value.text(text, grow)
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

    def halves(self, share: float = 0.5) -> tuple["Sheet", "Sheet"]:
        """Two columns, of which the first has this share of the width."""
        first, second = (self.width * part - _GUTTER for part in (share, 1 - share))
        right = self.left + self.width - second
        return replace(self, width=first), replace(self, left=right, width=second)

    def _row(self, row: Sequence[str], widths: Sequence[float], face: QFont) -> None:
        metrics, x = QFontMetricsF(face, self.painter.device()), self.left
        self.painter.setFont(face)
        self.painter.setPen(QColor("black"))
        for text, width in zip(row, widths, strict=True):
            text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, width)
            self.painter.drawText(QPointF(x, self.y + 0.7 + metrics.ascent()), text)
            x += width


Block = Callable[[Sheet], None]
"""Sets a part of a page, which is never split between two."""


def paragraph(text: str, bold: bool = False, gap: float = 0) -> Block:
    def block(sheet: Sheet) -> None:
        sheet.y += gap
        sheet.text(text, bold=bold)

    return block
