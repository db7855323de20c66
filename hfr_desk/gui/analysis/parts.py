"""The widget for each kind of part, and a report's words as rich text."""

import html
from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QTableView, QWidget

from hfr_desk.core.cautions import Severity, Trust
from hfr_desk.core.notes import SIMULATED
from hfr_desk.core.report import Chart, Part, Report, Table
from hfr_desk.core.times import stamp
from hfr_desk.formats.reports.columns import cell_text, columns_of
from hfr_desk.gui import theme
from hfr_desk.gui.analysis.chart import ChartView
from hfr_desk.gui.analysis.graphs import GraphView
from hfr_desk.gui.widgets import without_flags
from hfr_desk.reports.run import Result

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_SHOWN = Qt.ItemDataRole.DisplayRole
_SHORT_HEADING = 16
_VERDICTS = {
    Trust.GOOD: ("Good: nothing casts doubt on this result.", "good"),
    Trust.CAUTION: ("Caution: use this result with care.", "caution"),
    Trust.UNRELIABLE: ("Unreliable: do not act on this result.", "alarm"),
}
_TONES = {Severity.NOTE: "info", Severity.CAUTION: "caution", Severity.UNRELIABLE: "alarm"}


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
    def toned(text: str, tone: str, style: str = "") -> str:
        background, ink = colours.tones[tone]
        return _paragraph(text, f"background-color: {background}; color: {ink}; {style}")

    # The verdict comes first, since long findings can push its reasons out of sight.
    verdict, tone = _VERDICTS[report.trust]
    cautions = [each for each in report.cautions if each.code != "simulated"]
    reasons = " The reasons follow the findings." * any(
        each.severity != Severity.NOTE for each in cautions
    )
    return "".join(
        [
            _paragraph(report.title, "font-weight: bold"),
            toned(verdict + reasons, tone, "font-weight: bold"),
            toned(SIMULATED, "simulated") * report.provenance.simulated,
            *map(_paragraph, report.findings),
            *(
                toned(f"{c.severity.capitalize()}: {without_flags(c.text)}", _TONES[c.severity])
                for c in cautions
            ),
        ]
    )


def notes_table(report: Report) -> Table:
    rows = [(name.replace("_", " ").capitalize(), text) for name, text in report.how_made.items()]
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
