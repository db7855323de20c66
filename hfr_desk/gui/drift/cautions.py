"""A result's cautions, the worst first, each with the buttons that mend its cause."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.gui.widgets import Notice, button, row

Remedy = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""
_TONES = {Severity.NOTE: "info", Severity.CAUTION: "caution", Severity.UNRELIABLE: "doubt"}


class CautionList(QWidget):
    def __init__(self, remedies: Callable[[Caution], Sequence[Remedy]]) -> None:
        super().__init__()
        self._remedies = remedies
        self._shown: object = None
        self._parts: list[QWidget] = []
        self.buttons: dict[str, QPushButton] = {}
        self.cautions: Sequence[Caution] = ()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(2)

    def show_cautions(self, cautions: Sequence[Caution]) -> None:
        offers = [self._remedies(each) for each in cautions]
        if (shown := (cautions, [[text for text, _ in own] for own in offers])) == self._shown:
            return
        self._shown, self.cautions = shown, cautions
        for part in self._parts:
            part.hide()
            part.deleteLater()
        self._parts, self.buttons = [], {}
        for caution, own in zip(cautions, offers, strict=True):
            self._add(notice := Notice())
            notice.say(caution.text, _TONES[caution.severity])
            for pair in (own[first : first + 2] for first in range(0, len(own), 2)):
                self._add(bar := QWidget())
                buttons = {text: button(text.replace("&", "&&"), text, act) for text, act in pair}
                self.buttons |= buttons
                bar.setLayout(layout := row(*buttons.values(), None))
                layout.setContentsMargins(0, 0, 0, 2)
        self.setVisible(bool(cautions))

    def _add(self, part: QWidget) -> None:
        self._parts.append(part)
        self._layout.addWidget(part)
