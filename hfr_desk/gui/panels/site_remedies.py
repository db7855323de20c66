"""The buttons that correct or exclude a faulty site in one step."""

from functools import partial

from PySide6.QtWidgets import QWidget

from hfr_desk.gui.sites import Remedy, Sites
from hfr_desk.gui.widgets import button, row


class SiteRemedies(QWidget):
    def __init__(self, sites: Sites) -> None:
        super().__init__()
        self._sites, self._offered = sites, list[Remedy]()
        hint = "Undo it under Data, Corrections"
        self.buttons = [button("", hint, partial(self._take, n)) for n in range(2)]
        layout = row(*self.buttons, None)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.hide()

    def offer(self, site: str) -> None:
        self._offered = self._sites.remedies_for(site)
        for number, each in enumerate(self.buttons):
            each.setVisible(number < len(self._offered))
        for each, (words, _) in zip(self.buttons, self._offered, strict=False):
            each.setText(words.replace("&", "&&"))
        self.setVisible(bool(self._offered))

    def _take(self, number: int) -> None:
        self._offered[number][1]()
