"""Asking for a briefing's heading, with a preview of the page that will go out."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.errors import HfrError
from hfr_desk.core.incident import Heading
from hfr_desk.deployment import export
from hfr_desk.gui.briefing import page
from hfr_desk.gui.briefing.chart import Chart
from hfr_desk.gui.briefing.issue import Issue
from hfr_desk.gui.drift import inputs
from hfr_desk.gui.question import Question
from hfr_desk.gui.widgets import check_box, hinted, label
from hfr_desk.gui.workers import Lane
from hfr_desk.project import issuing

_BESIDE = {".zip": "Shapefiles", ".gpx": "GPX for a plotter", ".png": "A picture of the map"}
_PAUSE_MS = 350
"""After the last keystroke, before the preview is drawn again."""
_FORM_WIDTH, _HEIGHT = 340, 680
_Button = QDialogButtonBox.StandardButton


class BriefingDialog(QDialog):
    """The forecast is the one at hand when it opens. New data do not change it meanwhile."""

    def __init__(
        self, parent: QWidget, issue: Issue, lane: Lane, send: Callable[[Issue, list[str]], bool]
    ) -> None:
        """`send` also gets the endings of the files to write beside it, and says if it did."""
        super().__init__(parent)
        self._issue, self._lane, self._send = issue, lane, send
        forecast, heading, earlier = issue.forecast, issue.forecast.heading, issue.earlier
        self.setWindowTitle(f"Briefing for forecast {forecast.number}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.incident = inputs.line("", "The incident's name", heading.incident)
        self.prepared_by = inputs.line("", "Who prepared this forecast", heading.prepared_by)
        self.contact = inputs.line("", "A telephone number or a radio channel", heading.contact)
        self.next_update = inputs.line(
            "Not stated", "Such as 14:00 or 14:00 local", inputs.time_typed(heading.next_update)
        )
        self.valid_at = inputs.line(
            "The end of the run",
            "The time that the map shows, such as 14:00 or 14:00 local",
            inputs.time_typed(forecast.valid_at),
        )
        self.note = hinted(QPlainTextEdit(heading.note), "Any words for the recipient")
        self.note.setTabChangesFocus(True)
        self.superseded = check_box(
            f"Outline forecast {earlier.number if earlier else ''} too",
            "The superseded 90% area, for the same time",
        )
        self.beside = {
            ending: check_box(name, f"A file with the same name and the ending {ending}")
            for ending, name in _BESIDE.items()
        }
        self.question, self.pages = Question(), list[QLabel]()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.ok = self.buttons.button(_Button.Ok)
        self.ok.setText("Export again…" if issue.repeated else f"Issue forecast {forecast.number}…")
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)
        self._paper = QVBoxLayout()
        self._lay_out()
        self._pause = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._preview)
        for box in (self.incident, self.prepared_by, self.contact, self.next_update, self.valid_at):
            box.textChanged.connect(self._edited)
        self.note.textChanged.connect(self._edited)
        self.superseded.toggled.connect(self._edited)
        self.finished.connect(self._pause.stop)
        self.finished.connect(lane.cancel)
        self._preview()

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("&Incident", self.incident)
        form.addRow("&Prepared by", self.prepared_by)
        form.addRow("&Contact", self.contact)
        form.addRow("Next &update", self.next_update)
        form.addRow("&Valid for", self.valid_at)
        form.addRow("&Note", self.note)
        form.addRow("", self.superseded)
        form.setRowVisible(self.superseded, self._issue.earlier is not None)
        for number, box in enumerate(self.beside.values()):
            form.addRow("Also write" * (not number), box)
        left = QWidget(minimumWidth=_FORM_WIDTH, maximumWidth=round(1.25 * _FORM_WIDTH))
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(form, 1)
        column.addWidget(self.question)
        column.addWidget(self.buttons)
        paper, scroll = QWidget(), QScrollArea(widgetResizable=True)
        paper.setLayout(self._paper)
        self._paper.setContentsMargins(0, 0, 0, 0)
        self._show_pages([label("Drawing the preview…")])
        scroll.setWidget(paper)
        scroll.setAccessibleName("Preview")
        layout = QHBoxLayout(self)
        layout.addWidget(left)
        layout.addWidget(scroll, 1)
        room = self.screen().availableSize()
        width = _FORM_WIDTH + page.WIDTH + 60
        self.resize(min(width, room.width() - 20), min(_HEIGHT, room.height() - 60))

    def _read(self) -> Issue:
        issue, forecast = self._issue, self._issue.forecast
        zone, next_update, valid_at = (
            issue.snapshot.settings.display.zone, forecast.heading.next_update, forecast.valid_at
        )  # fmt: skip
        if self.next_update.edited:
            next_update = inputs.read(
                self.next_update, lambda text: issuing.parse_next_update(text, issue.now, zone)
            )
        if self.valid_at.edited:
            valid_at = inputs.read_optional(
                self.valid_at, lambda text: issuing.parse_valid_time(text, forecast.drifts, zone)
            )
        names = (box.text().strip() for box in (self.incident, self.prepared_by, self.contact))
        incident, prepared_by, contact = names
        heading = Heading(incident, prepared_by, contact, next_update, self.note.toPlainText())
        forecast = replace(forecast, heading=heading, valid_at=valid_at)
        return replace(issue, forecast=forecast, with_superseded=self.superseded.isChecked())

    def _edited(self) -> None:
        self._pause.start()

    def _preview(self) -> None:
        try:
            issue, fineness = self._read(), self.devicePixelRatioF()
        except inputs.BadBoxError as bad:
            self.question.say(str(bad))
            return
        self.question.say("")

        def work(_: object) -> list[QImage]:
            drifts, bulletin = export.as_sent(
                issue.forecast.drifts, issue.snapshot, issue.bulletin()
            )
            return page.as_images(Chart.of(drifts, issue.snapshot, bulletin), fineness)

        def show(images: list[QImage]) -> None:
            self._show_pages([QLabel(pixmap=QPixmap.fromImage(each)) for each in images])

        self._lane.submit(work, show, self.question.say)

    def _show_pages(self, pages: list[QLabel]) -> None:
        for old in self.pages:
            self._paper.removeWidget(old)
            old.deleteLater()
        self.pages = pages
        for each in pages:
            self._paper.addWidget(each, alignment=Qt.AlignmentFlag.AlignHCenter)

    def _try(self) -> None:
        try:
            endings = [ending for ending, box in self.beside.items() if box.isChecked()]
            if self._send(self._read(), endings):
                self.accept()
        except inputs.BadBoxError as bad:
            bad.put_to(self.question, self._try)
        except HfrError as error:
            self.question.say(str(error))
