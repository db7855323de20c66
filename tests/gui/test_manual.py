import re

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage

from hfr_desk.gui import manual
from hfr_desk.gui.markdown_view import slug

PAGES = {
    "README.md": "# Desk\n\n[1](docs/wind.md) [2](docs/first-ten-minutes.md)\n\n![a](docs/a.png)",
    "docs/first-ten-minutes.md": "# First\n\nA raft named <b>Sørøya</b> has\nleeway.",
    "docs/wind.md": "# Wind\n\n" + "Filler.\n\n" * 200 + "## From, or `to`?\n\nIt has leeway.",
}


@pytest.fixture
def window(qtbot, monkeypatch, tmp_path):
    (tmp_path / "docs").mkdir()
    for name, text in PAGES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    picture = QImage(3000, 100, QImage.Format.Format_RGB32)
    picture.fill(0)
    picture.save(str(tmp_path / "docs" / "a.png"))
    monkeypatch.setattr(manual, "manual_folder", lambda: tmp_path)
    window = manual.ManualWindow(None)
    qtbot.addWidget(window)
    window.show()
    return window


def test_links_lead_to_headings_and_back_but_never_out(window):
    assert [page.title for page in window.pages] == ["Desk", "Wind", "First"]
    assert "<b>Sørøya</b>" in window.text.toPlainText()
    window.text.anchorClicked.emit(QUrl("wind.md#from-or-to"))
    bar = window.text.verticalScrollBar()
    assert bar.value() > 0.9 * bar.maximum() > 0
    for link in ("https://example.invalid/wind.md", "../pyproject.toml", "mailto:"):
        window.text.anchorClicked.emit(QUrl(link))
        assert window.notice.text() == f"That is outside the manual: {link}"
    window.back.click()
    assert window.page.title == "First"
    assert not window.back.isEnabled()


def test_the_search_goes_through_every_page(window, qtbot):
    qtbot.keyClicks(window.search, "HAS  leeway")
    items = [window.list.item(number) for number in range(3)]
    assert [item.text() for item in items if not item.isHidden()] == ["Wind (1)", "First (1)"]
    qtbot.keyClick(window.search, Qt.Key.Key_Return)
    assert (window.page.title, window.text.textCursor().selectedText()) == ("Wind", "has leeway")
    qtbot.keyClicks(window.search, "z")
    assert window.notice.text().startswith("No page has")


def test_a_wide_picture_is_fitted(window):
    window.show_page("no such page")
    assert 300 < window.text.document().idealWidth() <= window.text.viewport().width()


def test_a_missing_manual_is_explained(qtbot, monkeypatch, tmp_path):
    monkeypatch.setattr(manual, "manual_folder", lambda: tmp_path)
    window = manual.ManualWindow(None)
    qtbot.addWidget(window)
    assert "The manual is missing" in window.notice.text()


def test_the_list_has_three_parts_and_opens_on_the_guide(qtbot):
    window = manual.ManualWindow(None)
    qtbot.addWidget(window)
    items = [window.list.item(number) for number in range(window.list.count())]
    headings = [item.text() for item in items if not item.flags()]
    assert headings == ["Operator's guide", "Reference", "Methods"]
    assert items[window.list.currentRow() - 1].text() == "Operator's guide"
    window.list.setCurrentRow(len(items) - 1)
    assert (window.page.title, window.page.part) == (items[-1].text(), "Methods")


def test_the_shipped_pages_links_to_each_other_all_land():
    pages = {page.path: page for page in manual.read_pages(manual.manual_folder())}
    links = [
        (page, name, heading)
        for page in pages.values()
        for name, heading in re.findall(r"\]\(([\w./-]+\.md|)(?:#([^)]*))?\)", page.text)
    ]
    assert links
    for page, name, heading in links:
        target = (page.path.parent / name).resolve() if name else page.path
        assert target.is_file(), (page.path.name, name)
        if heading and target in pages:
            headings = re.findall(r"^#+ (.+)", pages[target].text, re.MULTILINE)
            assert heading in map(slug, headings), (page.path.name, name, heading)
