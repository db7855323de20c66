"""The widget for each kind of part, and a report's words as rich text."""

import html
from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QTableView, QWidget

from hfr_desk.core.report import Chart, Part, Report, Table
from hfr_desk.core.times import stamp
from hfr_desk.formats.reports.columns import cell_text, columns_of
from hfr_desk.gui import theme
from hfr_desk.gui.analysis.chart import ChartView
from hfr_desk.gui.analysis.graphs import GraphView
from hfr_desk.reports.run import Result

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_SHOWN = Qt.ItemDataRole.DisplayRole
_SHORT_HEADING = 16


def view_of(part: Part, result: Result, as_numbers: bool = False) -> QWidget:
    view: QWidget
    if as_numbers or isinstance(part, Table):
        view = _Numbers(part)
    elif isinstance(part, Chart):
        view = ChartView(part, result)
    else:
        view = GraphView(part)
    view.setAccessibleName(part.title)
    return view


def findings_html(report: Report, colours: theme.Palette) -> str:
    def toned(text: str, tone: str) -> str:
        background, ink = colours.tones[tone]
        return _paragraph(text, f"background-color: {background}; color: {ink}")

    # Long findings can push the warnings out of sight.
    count = len(report.warnings)
    below = f" ({count} warning{'s' * (count > 1)} below)" * bool(count)
    return "".join(
        [
            _paragraph(report.title + below, "font-weight: bold"),
            *(toned(text, "simulated") for text in [report.notes.get("simulated")] if text),
            *map(_paragraph, report.findings),
            *(toned(f"Warning: {text}", "caution") for text in report.warnings),
        ]
    )


def notes_table(report: Report) -> Table:
    rows = [(name.replace("_", " ").capitalize(), text) for name, text in report.notes.items()]
    return Table("How it was made", (), [row for row in rows if row[1]])


def table_html(table: Table) -> str:
    def line(cells: Iterable[object], tag: str) -> str:
        escaped = (html.escape(cell_text(each)) for each in cells)
        return "<tr>" + "".join(f"<{tag} align=left>{each}</{tag}>" for each in escaped) + "</tr>"

    head = f"<thead>{line(table.headings, 'th')}</thead>" if table.headings else ""
    rows = "".join(line(row, "td") for row in table.rows)
    return (
        _paragraph(table.title, "font-weight: bold; margin-top: 10px")
        + f"<table cellpadding=3 border=1 style='border-collapse: collapse'>{head}{rows}</table>"
    )


def _paragraph(text: str, style: str = "") -> str:
    return f"<p style='margin-top: 0; margin-bottom: 3px; {style}'>{html.escape(text)}</p>"


class _Numbers(QTableView):
    def __init__(self, part: Part) -> None:
        super().__init__()
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setModel(_Columns(part, self))
        self.verticalHeader().hide()
        self.horizontalHeader().setResizeContentsPrecision(100)
        self.resizeColumnsToContents()


class _Columns(QAbstractTableModel):
    """Words are made only for the cells in view, since a series may have years of rows."""

    def __init__(self, part: Part, parent: QWidget) -> None:
        super().__init__(parent)
        self._columns = columns_of(part)

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self._columns[0].values) if self._columns else 0

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self._columns)

    def data(self, index: _Index, role: int = _SHOWN) -> Any:
        if role != _SHOWN:
            return None
        column = self._columns[index.column()]
        value = column.values[index.row()]
        if column.heading in ("Latitude", "Longitude") and not isinstance(value, str):
            return f"{value:.4f}"
        return stamp(value) if column.times else cell_text(value)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _SHOWN) -> Any:
        if role != _SHOWN or orientation != Qt.Orientation.Horizontal:
            return None
        heading = self._columns[section].heading
        return heading.replace(", ", ",\n", int(len(heading) > _SHORT_HEADING))
