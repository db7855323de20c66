"""The manual, read offline from the Markdown pages that ship with the program."""

import re
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.resources import manual_folder
from hfr_desk.gui.markdown_view import MarkdownView
from hfr_desk.gui.widgets import Notice, button, hinted, label, row

FIRST_PAGE = "first-ten-minutes"
PARTS = {"guide": "Operator's guide", "reference": "Reference", "methods": "Methods"}
"""By their folders."""
_GUIDE = (FIRST_PAGE, "incident", "window")


@dataclass(frozen=True)
class Page:
    path: Path
    text: str

    @property
    def title(self) -> str:
        heading = re.search(r"^# (.+)", self.text, re.MULTILINE)
        return heading[1].replace("`", "") if heading else self.path.stem

    @property
    def part(self) -> str:
        return PARTS.get(self.path.parent.name, "")

    def count(self, words: str) -> int:
        """How often a reader sees these words, whatever their case and however the lines break."""
        seen = re.sub(r"\]\([^)]*\)|[`*\[]", "", self.text)
        return " ".join(seen.split()).casefold().count(words.casefold())


def read_pages(folder: Path) -> list[Page]:
    """The README, then each part. The guide is in reading order, and the rest as the README's."""
    paths = [folder / "README.md", *sorted((folder / "docs").rglob("*.md"))]
    pages = [
        Page(path.resolve(), path.read_text(encoding="utf-8", errors="replace"))
        for path in paths
        if path.is_file()
    ]

    def rank(page: Page) -> tuple[int, int, bool, int]:
        linked = pages[0].text.rfind(f"/{page.path.name}")
        reading = (*_GUIDE, page.path.stem).index(page.path.stem) * bool(page.part)
        return ["", *PARTS.values()].index(page.part), reading, linked < 0, linked

    return pages[:1] + sorted(pages[1:], key=rank)


class ManualWindow(QWidget):
    def __init__(self, parent: QWidget | None, page: str = FIRST_PAGE) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.pages = read_pages(manual_folder())
        self.page: Page | None = None
        self._visited: list[tuple[Page, int]] = []
        self.search = hinted(
            QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True),
            "Words to find on every page (Ctrl+F); Enter goes to the next place",
        )
        self.list = hinted(QListWidget(), "The manual's pages")
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setSpacing(2)
        self._rows: list[Page | str] = []
        """What each row of the list is: a page, or the heading of a part."""
        for part, pages in groupby(self.pages, lambda each: each.part):
            if part:
                self._rows.append(part)
                heading = QListWidgetItem(part, self.list)
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
                heading.setFont(label(bold=True, grow=1.1).font())
            for each in pages:
                self._rows.append(each)
                self.list.addItem(each.title)
        self.back = button("Back", "The page that you came from (Alt+Left)", self._go_back)
        self.back.setShortcut(QKeySequence.StandardKey.Back)
        self.notice, self.text = Notice(), MarkdownView()
        side, main, layout = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        side.addLayout(row(self.search, self.back))
        side.addWidget(self.list)
        main.addWidget(self.notice)
        main.addWidget(self.text)
        layout.addLayout(side, 1)
        layout.addLayout(main, 3)
        self.setWindowTitle("HFR Desk manual")
        self.resize(self.screen().availableSize().boundedTo(QSize(1100, 680)))
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._find_next)
        self.list.currentRowChanged.connect(self._row_chosen)
        self.text.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Cancel, self).activated.connect(self.close)
        self.show_page(page)

    def show_page(self, name: str) -> None:
        """By its file's name without '.md', and perhaps '#a-heading'. Otherwise the README."""
        stem, _, heading = name.partition("#")
        if self.pages:
            self._open(next((p for p in self.pages if p.path.stem == stem), self.pages[0]), heading)
        else:
            self.back.setEnabled(False)
            self.notice.say(
                f"The manual is missing from {manual_folder()}. Install HFR Desk again."
            )

    @property
    def _words(self) -> str:
        return " ".join(self.search.text().split())

    def _open(self, page: Page, heading: str = "", remember: bool = True) -> None:
        if self.page and remember:
            self._visited.append((self.page, self.text.verticalScrollBar().value()))
        self.page = page
        self.back.setEnabled(bool(self._visited))
        self.notice.say("")
        with QSignalBlocker(self.list):
            self.list.setCurrentRow(self._rows.index(page))
        self.text.show_markdown(page.text, page.path.parent)
        self.text.highlight(self._words)
        if heading:
            self.text.scrollToAnchor(heading)

    def _row_chosen(self, number: int) -> None:
        if isinstance(page := self._rows[number], Page):
            self._open(page)

    def _go_back(self) -> None:
        page, place = self._visited.pop()
        self._open(page, remember=False)
        self.text.verticalScrollBar().setValue(place)

    def _follow(self, link: QUrl) -> None:
        """Only to the manual's own pages. Nothing is fetched, and no other program is started."""
        page = self.page
        if page and link.path():
            target = (page.path.parent / link.path()).resolve()
            page = next((each for each in self.pages if each.path == target), None)
        if page and link.isRelative() and not link.host():
            self._open(page, link.fragment())
        else:
            self.notice.say(f"That is outside the manual: {link.toDisplayString()}", "info")

    def _search(self) -> None:
        words, found = self._words, self._found()
        for number, page in enumerate(self._rows):
            item = self.list.item(number)
            if isinstance(page, Page):
                item.setText(f"{page.title} ({page.count(words)})" if words else page.title)
            item.setHidden(not any(page in (each, each.part) for each in found))
        if found and self.page not in found:
            self._open(found[0])
        self.text.highlight(words)
        self.notice.say(
            "" if found else f"No page has '{words}'. Try fewer or other words.", "info"
        )

    def _found(self) -> list[Page]:
        return [page for page in self.pages if page.count(self._words)]

    def _find_next(self) -> None:
        if self._words and (found := self._found()) and not self.text.find(self._words):
            after = found.index(self.page) + 1 if self.page in found else 0
            self._open(found[after % len(found)])
