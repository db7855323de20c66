"""One result on screen: its findings above, and one of its parts below."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QSplitter, QTextBrowser, QVBoxLayout, QWidget

from hfr_desk.core.report import Chart, Part, Table
from hfr_desk.formats.reports.columns import KINDS
from hfr_desk.gui import theme
from hfr_desk.gui.analysis.parts import findings_html, notes_table, table_html, view_of
from hfr_desk.gui.widgets import button, check_box, hinted, row
from hfr_desk.reports.run import Result

_MOST_WORDS = 0.36
"""The share of the height that the findings may take until the operator drags the divider."""


class ResultBrowser(QSplitter):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.result: Result | None = None
        self.words = hinted(QTextBrowser(), "What the analysis found, and its warnings")
        self.choice = hinted(QComboBox(maxVisibleItems=30), "The plot, map or table to show")
        self.choice.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.previous = button("Back", "The part before (Alt+Left)", lambda: self._step(-1))
        self.next = button("Next", "The next part (Alt+Right)", lambda: self._step(1))
        self.numbers = check_box("&Numbers", "Show the numbers behind the plot or map")
        self.view = QWidget()
        top = row(self.choice, self.previous, self.next, self.numbers)
        top.setStretch(0, 1)
        lower = QWidget()
        self._layout = QVBoxLayout(lower)
        self._layout.setContentsMargins(0, 2, 0, 0)
        self._layout.addLayout(top)
        self._layout.addWidget(self.view, 1)
        self.addWidget(self.words)
        self.addWidget(lower)
        self.setCollapsible(0, False)
        self.setStretchFactor(1, 1)
        for keys, each in (("Alt+Left", self.previous), ("Alt+Right", self.next)):
            QShortcut(QKeySequence(keys), self, each.click)
        self.choice.currentIndexChanged.connect(self._show_part)
        self.numbers.toggled.connect(self._show_part)
        theme.follow(self._restyle)

    @property
    def part(self) -> Part | None:
        """None while the notes are shown."""
        parts, index = self.result.report.parts if self.result else [], self.choice.currentIndex()
        return parts[index] if 0 <= index < len(parts) else None

    def show_result(self, result: Result | None) -> None:
        """A new run keeps the part that was shown, unless it adds a first map to the last run."""
        earlier = self.result.report.parts if self.result else []
        self.result, before = result, self.choice.currentText()
        self.setVisible(result is not None)
        self.choice.blockSignals(True)
        self.choice.clear()
        if result:
            parts = result.report.parts
            self.choice.addItems([f"{KINDS[type(p)].capitalize()}: {p.title}" for p in parts])
            self.choice.addItem(notes_table(result.report).title)
            shown = self.choice.findText(before)
            maps = [number for number, part in enumerate(parts) if isinstance(part, Chart)]
            if shown >= 0 and maps and earlier and Chart not in map(type, earlier):
                shown = maps[0]
            self.choice.setCurrentIndex(max(shown, 0))
        self.choice.blockSignals(False)
        self._show_words()
        self._show_part()
        if parent := self.parentWidget():
            document = self.words.document().clone()
            document.setTextWidth(max(self.width(), parent.width() // 2))
            height = round(min(document.size().height() + 8, _MOST_WORDS * parent.height()))
            self.setSizes([height, parent.height() - height])

    def _restyle(self) -> None:
        self._show_words()
        self._show_part()

    def _step(self, way: int) -> None:
        self.choice.setCurrentIndex((self.choice.currentIndex() + way) % self.choice.count())

    def _show_words(self) -> None:
        self.words.setHtml(
            (self.result and findings_html(self.result.report, theme.colours())) or ""
        )

    def _show_part(self) -> None:
        view, part = QWidget(), self.part
        if self.result and part:
            view = view_of(part, self.result, self.numbers.isChecked())
        elif self.result:
            view = notes = QTextBrowser()
            notes.setHtml(table_html(notes_table(self.result.report)))
        self.numbers.setEnabled(part is not None and not isinstance(part, Table))
        self._layout.replaceWidget(self.view, view)
        self.view.hide()
        self.view.deleteLater()
        self.view = view
        self.setTabOrder(self.numbers, view)
