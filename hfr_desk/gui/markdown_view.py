"""A page of Markdown, with links to its headings, ruled tables and pictures that fit."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QPainter,
    QResizeEvent,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from hfr_desk.gui import theme

_MARGIN = 14
_Feature = QTextDocument.MarkdownFeature


class MarkdownView(QTextBrowser):
    """It opens no link itself; `anchorClicked` says which was chosen."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self._markdown, self._folder, self._words = "", Path(), ""
        self._pictures: dict[int, QImage] = {}
        """By their place in the text."""
        font = self.font()
        font.setPointSizeF(1.1 * font.pointSizeF())
        self.setFont(font)
        self.document().setDocumentMargin(_MARGIN)
        self.document().setUndoRedoEnabled(False)
        theme.changed.connect(self._restyle)

    def show_markdown(self, markdown: str, folder: Path) -> None:
        """Pictures are looked for from this folder."""
        self._markdown, self._folder, self._pictures = markdown, folder, {}
        document = self.document()
        document.clear()
        editing = QTextCursor(document)
        document.setMarkdown(markdown, _Feature.MarkdownDialectGitHub | _Feature.MarkdownNoHTML)
        editing.beginEditBlock()  # So that the page is laid out once, not after each change.
        block = document.begin()
        while block.isValid():
            self._dress(block)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _rule(frame)
        editing.endEditBlock()
        self._fit_pictures()
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def highlight(self, words: str) -> None:
        """Mark every place that has these words, and go to the first."""
        self._words, marks = words, []
        background, ink = theme.colours().tones["caution"]
        found = QTextCursor(self.document())
        while words and not (found := self.document().find(words, found)).isNull():
            look = QTextCharFormat()
            look.setBackground(QColor(background))
            look.setForeground(QColor(ink))
            marks.append(mark := QTextEdit.ExtraSelection())
            mark.cursor, mark.format = found, look
        self.setExtraSelections(marks)
        if words:
            self.moveCursor(QTextCursor.MoveOperation.Start)
            self.find(words)

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """Only pictures beside the page. At night they are dimmed, as the window is."""
        name = QUrl(name)
        local = name.isRelative() and not name.host()
        picture = QImage(str(self._folder / name.path())) if local else QImage()
        if theme.colours() is theme.NIGHT and not picture.isNull():
            picture = picture.convertToFormat(QImage.Format.Format_RGB32)
            with QPainter(picture) as painter:
                painter.fillRect(picture.rect(), theme.faded("black", 170))
        return picture

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def _restyle(self) -> None:
        place = self.verticalScrollBar().value()
        self.show_markdown(self._markdown, self._folder)
        self.highlight(self._words)
        self.verticalScrollBar().setValue(place)

    def _dress(self, block: QTextBlock) -> None:
        cursor, look = QTextCursor(block), block.blockFormat()
        for run in block.textFormats():
            cursor.setPosition(start := block.position() + run.start)
            own = run.format
            if own.isImageFormat():
                self._pictures[start] = self.loadResource(0, own.toImageFormat().name())
        if look.headingLevel():
            look.setTopMargin(16)
            look.setBottomMargin(6)
            anchor = QTextCharFormat()
            anchor.setAnchor(True)
            anchor.setAnchorNames([slug(block.text())])
            cursor.setPosition(block.position())
            cursor.movePosition(QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(anchor)
        elif look.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            look.setBackground(QColor(theme.colours().paper))
            look.setNonBreakableLines(False)
        cursor.setBlockFormat(look)

    def _fit_pictures(self) -> None:
        """Scaled here, since the document's own scaling is too coarse for a screenshot's text."""
        document, ratio = self.document(), self.devicePixelRatioF()
        room = max(self.width() - 2 * _MARGIN - 2 * self.verticalScrollBar().sizeHint().width(), 50)
        for position, picture in self._pictures.items():
            if picture.isNull():
                continue
            width = min(picture.width(), room)
            cursor = QTextCursor(document)
            cursor.setPosition(position)
            cursor.setPosition(position + 1, QTextCursor.MoveMode.KeepAnchor)
            look = cursor.charFormat().toImageFormat()
            smooth = Qt.TransformationMode.SmoothTransformation
            fitted = picture.scaledToWidth(round(width * ratio), smooth)
            document.addResource(QTextDocument.ResourceType.ImageResource, look.name(), fitted)
            look.setWidth(width)
            cursor.setCharFormat(look)


def slug(heading: str) -> str:
    """As GitHub names a heading in a link."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _rule(table: QTextTable) -> None:
    look = table.format()
    look.setBorderCollapse(True)
    look.setBorder(1)
    look.setBorderBrush(theme.faded(theme.colours().muted, 120))
    look.setCellPadding(4)
    look.setTopMargin(6)
    look.setBottomMargin(8)
    table.setFormat(look)
