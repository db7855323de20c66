"""The briefing on A4. The text comes first, and the map takes the room that is left.

It is one page unless that would mean leaving out a release or a caution, or type too small to read.
"""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter

from hfr_desk.formats.drift.wording import account
from hfr_desk.gui.briefing import drawing, wording
from hfr_desk.gui.briefing.chart import Chart
from hfr_desk.gui.briefing.masthead import masthead
from hfr_desk.gui.briefing.particulars import Detail, particulars
from hfr_desk.gui.briefing.sheet import Block, Sheet, paragraph

WIDTH, HEIGHT = 793, 1122
"""In 96ths of an inch, as are all lengths here."""
_MARGIN = 32
_LEAST_MAP, _AMPLE_MAP, _FULL_MAP = 330, 380, 620
"""Heights. The largest type is used only if that leaves an ample map."""
_DETAILS = (
    Detail(11, 1, 12),
    Detail(10, 1, 8),
    Detail(10, 3, 8),
    *(Detail(9, every, 4) for every in (3, 6, 24)),
)
"""From the fullest to the barest. The first that leaves room for the map is used."""
_SEVERAL_PAGES = Detail(11, 1, 40)

_Page = list[Block]


def as_pdf(chart: Chart) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(wording.title(chart.drifts, chart.bulletin))
    writer.setCreator(chart.drifts[0].notes.get("software", "HFR Desk"))
    with QPainter(writer) as painter:
        record = account(chart.drifts, chart.bulletin)
        writer.addFileAttachment("how-it-was-made.txt", record.encode(), "text/plain")
        size, pages = _lay_out(painter, chart)
        for number, page in enumerate(pages):
            if number:
                writer.newPage()
            _draw(painter, page, size)
    return bytes(buffer.data().data())


def as_images(chart: Chart, fineness: float) -> list[QImage]:
    """The pages as they will be printed, for a preview."""
    scrap, images = QImage(1, 1, QImage.Format.Format_RGB32), []
    with QPainter(scrap) as painter:
        size, pages = _lay_out(painter, chart)
    for page in pages:
        image = QImage(round(fineness * WIDTH), round(fineness * HEIGHT), scrap.format())
        image.setDevicePixelRatio(fineness)
        image.fill(QColor("white"))
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            _draw(painter, page, size)
        images.append(image)
    return images


def _sheet(painter: QPainter, size: int) -> Sheet:
    return Sheet(painter, _MARGIN, WIDTH - 2 * _MARGIN, _MARGIN, size)


def _draw(painter: QPainter, page: _Page, size: int) -> None:
    sheet = _sheet(painter, size)
    for block in page:
        block(sheet)


def _lay_out(painter: QPainter, chart: Chart) -> tuple[int, list[_Page]]:
    """The size of the type, and the pages."""
    top, full = masthead(chart), HEIGHT - 2 * _MARGIN
    for detail in _DETAILS:
        sheet, below = _sheet(painter, detail.size), particulars(chart, detail)
        room = full - sum(map(sheet.height_of, [*top, *below]))
        if room >= max(_least_map(sheet, chart), _AMPLE_MAP * (detail is _DETAILS[0])):
            return detail.size, [[*top, partial(_map, chart=chart, height=room), *below]]
    sheet, pages = _sheet(painter, _SEVERAL_PAGES.size), [list[Block]()]
    title, room = wording.title(chart.drifts, chart.bulletin), full - 20.0
    for block in [*top, None, *particulars(chart, _SEVERAL_PAGES)]:
        if (sheet.height_of(block) if block else _least_map(sheet, chart)) > room:
            pages.append([paragraph(title, bold=True)])
            room = full - 20 - sheet.height_of(pages[-1][0])
        pages[-1].append(block or partial(_map, chart=chart, height=min(room, _FULL_MAP)))
        room -= sheet.height_of(pages[-1][-1])
    for number, page in enumerate(pages, 1):
        page.append(partial(_footer, text=f"Page {number} of {len(pages)}"))
    return sheet.size, pages


def _least_map(sheet: Sheet, chart: Chart) -> float:
    return max(_LEAST_MAP, drawing.least_height(sheet.painter, chart, sheet.size - 1))


def _map(sheet: Sheet, chart: Chart, height: float) -> None:
    if not sheet.trial:
        box = QRectF(sheet.left, sheet.y, sheet.width, height)
        drawing.draw_map(sheet.painter, box, chart, sheet.size - 1, marked=True)
    sheet.y += height


def _footer(sheet: Sheet, text: str) -> None:
    replace(sheet, y=HEIGHT - _MARGIN - 12).text(text, -1)
