"""The Analysis view."""

from PySide6.QtWidgets import QWidget

from hfr_desk.gui.session import Session


class AnalysisPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
