"""Small parts that several panels use. All show people's text as plain text."""

import html
import re
from collections.abc import Callable, Sequence
from typing import TypeVar

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QTreeWidget,
    QWidget,
)

from hfr_desk.gui import theme

_FLAGS = re.compile(r" \(--[a-z][^()]*\)")
_Widget = TypeVar("_Widget", bound=QWidget)


def without_flags(text: str) -> str:
    """Messages name the command line's flags in brackets, which the window has no use for."""
    return _FLAGS.sub("", text)


def label(text: str = "", wrap: bool = True, bold: bool = False, grow: float = 1.0) -> QLabel:
    result = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    result.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    font = result.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * grow)
    result.setFont(font)
    return result


def tip(text: str) -> str:
    """A tool tip that wraps, and in which markup stays text."""
    return f"<p>{html.escape(text)}</p>"


def hinted(widget: _Widget, hint: str) -> _Widget:
    widget.setToolTip(hint)
    widget.setAccessibleDescription(hint)
    return widget


def check_box(text: str, hint: str, checked: bool = False) -> QCheckBox:
    result = hinted(QCheckBox(text), hint)
    result.setChecked(checked)
    return result


def latitude_box() -> QLineEdit:
    return hinted(QLineEdit(placeholderText="Latitude"), "Degrees: 42.125 or 42 07.5 N")


def longitude_box() -> QLineEdit:
    return hinted(QLineEdit(placeholderText="Longitude"), "Degrees: -3.5 or 3 30.0 W")


def button(text: str, hint: str, action: Callable[[], object]) -> QPushButton:
    result = hinted(QPushButton(text, autoDefault=False), hint)
    result.clicked.connect(lambda: action())
    return result


def row(*parts: QWidget | None) -> QHBoxLayout:
    """Widgets side by side; None is a stretch."""
    layout = QHBoxLayout()
    for part in parts:
        if part is None:
            layout.addStretch()
        else:
            layout.addWidget(part)
    return layout


def table(headings: Sequence[str]) -> QTreeWidget:
    result = QTreeWidget()
    result.setRootIsDecorated(False)
    result.setUniformRowHeights(True)
    result.setHeaderLabels(list(headings))
    result.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    result.header().setMinimumSectionSize(20)
    return result


def fit_columns(view: QTreeWidget) -> None:
    for column in range(view.columnCount()):
        view.resizeColumnToContents(column)


def plots() -> pg.GraphicsLayoutWidget:
    """Room for plots that are only to be looked at, which Tab therefore passes over."""
    result = pg.GraphicsLayoutWidget()
    result.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return result


def plot(title: str = "", **details: object) -> pg.PlotItem:
    result = pg.PlotItem(enableMenu=False, **details)
    result.setTitle(html.escape(title) or None, size="9pt")
    result.showGrid(x=True, y=True, alpha=0.15)
    return result


def tell(parent: QWidget, text: str) -> None:
    """A calm message that does not hold up the program."""
    text = without_flags(text)
    if any(box.isVisible() and box.text() == text for box in parent.findChildren(QMessageBox)):
        return
    box = QMessageBox(QMessageBox.Icon.Information, "HFR Desk", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


class Notice(QLabel):
    """A coloured line of text, hidden while it has nothing to say."""

    def __init__(self, wrap: bool = True) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
        self.tone = "info"
        self.hide()
        theme.follow(self._restyle)

    def say(self, text: str, tone: str = "caution") -> None:
        if tone != self.tone:
            self.tone = tone
            self._restyle()
        self.setText(without_flags(text))
        self.setVisible(bool(text))

    def _restyle(self) -> None:
        background, ink = theme.colours().tones[self.tone]
        weight = "bold" if self.tone in ("alarm", "simulated") else "normal"
        self.setStyleSheet(
            f"Notice {{ background: {background}; color: {ink}; font-weight: {weight}; "
            "padding: 3px 8px; border-radius: 3px }"
        )
