"""A result's cautions, the worst first, each with the buttons that mend its cause."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QVBoxLayout, QWidget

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
        self._parts = []
        for caution, own in zip(cautions, offers, strict=True):
            self._add(notice := Notice())
            notice.say(caution.text, _TONES[caution.severity])
            if own:
                self._add(bar := QWidget())
                buttons = (button(text.replace("&", "&&"), text, action) for text, action in own)
                bar.setLayout(layout := row(*buttons, None))
                layout.setContentsMargins(0, 0, 0, 2)
        self.setVisible(bool(cautions))

    def _add(self, part: QWidget) -> None:
        self._parts.append(part)
        self._layout.addWidget(part)
