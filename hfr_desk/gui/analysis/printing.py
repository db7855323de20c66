"""A report on paper or as one picture: its words, its parts, and how it was made."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QMarginsF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QImage,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)
from PySide6.QtWidgets import QApplication, QWidget

from hfr_desk.core.report import Report, Table
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.gui import theme
from hfr_desk.gui.analysis.parts import findings_html, notes_table, table_html, view_of
from hfr_desk.gui.headless import ensure_application
from hfr_desk.reports.run import Result
from hfr_desk.reports.saving import save_report

_WIDTH, _HEIGHT = 720, 490
"""Of one figure, in pixels of a screen; two fill a page."""
_SHARPNESS = 2
_DOTS_PER_INCH = 96
_MOST_ROWS = 100


def draw_report(result: Result, path: Path) -> None:
    """Save a .pdf or a .png in one go, where there is no window to keep moving."""
    ensure_application()
    pictures = list(pictures_of(result))
    save_report(result, path, lambda report, path: write_pages(report, pictures, path))


def pictures_of(result: Result) -> Iterator[QImage]:
    """Each part that is not a table. They are drawn by widgets, so not on a worker."""
    for part in result.report.parts:
        if isinstance(part, Table):
            continue
        image = QImage(_WIDTH * _SHARPNESS, _HEIGHT * _SHARPNESS, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_SHARPNESS)
        with _by_day():
            view = view_of(part, result)
            view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
            view.setFixedSize(_WIDTH, _HEIGHT)
            view.show()
            for _ in range(2):  # An axis learns how wide its numbers are only as it is painted.
                QWidget.render(view, image)
                QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            view.hide()
            view.deleteLater()
        yield image


def write_pages(report: Report, pictures: Sequence[QImage], path: Path) -> None:
    """A .pdf or a .png. Any thread may do this."""
    paged = path.suffix.lower() == ".pdf"
    document = QTextDocument()
    font = QFont()
    font.setPixelSize(12)
    document.setDefaultFont(font)
    for number, picture in enumerate(pictures):
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(f"{number}"), picture)
    across = 1 if paged or len(pictures) < 2 else 2
    document.setHtml(_html(report, len(pictures), across))
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if paged:
        _as_pdf(document, report, buffer)
    else:
        _as_png(document, report, across, buffer)
    with replacing(path) as scratch:
        scratch.write_bytes(buffer.data().data())


@contextmanager
def _by_day() -> Iterator[None]:
    """No event is handled meanwhile, so a window at night does not flash."""
    before = theme.colours()
    if pg.getConfigOption("foreground") != theme.DAY.ink:  # At night, and without a window.
        theme.use(theme.DAY)
    try:
        yield
    finally:
        if before is not theme.DAY:
            theme.use(before)


def _html(report: Report, pictures: int, across: int) -> str:
    blocks = [findings_html(report, theme.DAY)]
    for part in report.parts:
        if isinstance(part, Table):
            blocks.append(table_html(replace(part, rows=part.rows[:_MOST_ROWS])))
            if len(part.rows) > _MOST_ROWS:
                blocks.append(f"<p>The first {_MOST_ROWS} rows. A .csv holds them all.</p>")
    images = [f"<img src='{n}' width={_WIDTH} height={_HEIGHT}>" for n in range(pictures)]
    blocks += [f"<p>{''.join(images[n : n + across])}</p>" for n in range(0, pictures, across)]
    notes = table_html(notes_table(report))
    return "".join([*blocks, notes.replace("style='", "style='page-break-before: always; ", 1)])


def _paint(document: QTextDocument, painter: QPainter, page: int = 0) -> None:
    size = document.pageSize() if page or document.pageCount() > 1 else document.size()
    context = QAbstractTextDocumentLayout.PaintContext()
    context.palette.setColor(QPalette.ColorRole.Text, QColor(theme.DAY.ink))
    context.clip.setRect(0, page * size.height(), size.width(), size.height())
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.translate(0, -page * size.height())
    painter.setClipRect(context.clip)
    document.documentLayout().draw(painter, context)
    painter.restore()


def _as_pdf(document: QTextDocument, report: Report, buffer: QBuffer) -> None:
    writer = QPdfWriter(buffer)
    writer.setTitle(report.title)
    writer.setCreator(report.provenance.software)
    writer.setResolution(_DOTS_PER_INCH)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(8, 10, 8, 8), QPageLayout.Unit.Millimeter)
    footer = 20
    document.setPageSize(QSizeF(writer.width(), writer.height() - footer))
    with QPainter(writer) as painter:
        painter.setFont(document.defaultFont())
        for page in range(document.pageCount()):
            if page:
                writer.newPage()
            _paint(document, painter, page)
            words = f"Page {page + 1} of {document.pageCount()}. {report.title}"
            painter.drawText(4, writer.height() - 4, words)


def _as_png(document: QTextDocument, report: Report, across: int, buffer: QBuffer) -> None:
    document.setTextWidth(across * _WIDTH + 12)
    scale = _SHARPNESS // across
    image = QImage((document.size() * scale).toSize(), QImage.Format.Format_RGB32)
    image.fill(QColor(theme.DAY.base))
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        _paint(document, painter)
    for name, text in {"Title": report.title, **report.notes}.items():
        image.setText(name, text)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
