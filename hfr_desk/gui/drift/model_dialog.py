"""An ocean model's currents: loaded, and compared with the radars before they are used."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from hfr_desk.core.model_use import Agreement, agreement_in_words
from hfr_desk.core.ocean_model import OceanModel
from hfr_desk.core.progress import Progress
from hfr_desk.core.times import HOUR, stamp
from hfr_desk.deployment.beyond import agreement
from hfr_desk.gui.drift.inputs import FormDialog
from hfr_desk.gui.file_dialogs import FileDialogs
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, hinted, label, row
from hfr_desk.gui.workers import Lane

_KINDS = "Ocean models (*.nc *.nc4 *.grb* *.grib* *.gz *.bz2 *.zip)"
_ABOUT = (
    "An ocean model carries a drift on where no radar sees, and a release may then start there. "
    "Where the radars see, their currents are used as before."
)


class ModelDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session, files: FileDialogs, lane: Lane) -> None:
        super().__init__(parent, "Model currents")
        self._session, self._files, self._lane = session, files, lane
        self._paths = session.settings.currents
        self.load = button(
            "Load a file…", "NetCDF or GRIB: ROMS, CROCO, FVCOM, Copernicus or HYCOM", self._load
        )
        self.join = button("Add files…", "Such as the next day's, of the same model", self._join)
        self.understood, self.agreement = label(), label(bold=True)
        self.form.addRow(label(_ABOUT))
        self.form.addRow(row(self.load, self.join, None))
        self.form.addRow(self.understood)
        self.form.addRow(self.agreement)
        self.clear = self.buttons.addButton("No model", QDialogButtonBox.ButtonRole.ResetRole)
        self.clear.setAutoDefault(False)
        hinted(self.clear, "Forecast with the radars alone").clicked.connect(self._clear)
        self.finished.connect(self._lane.cancel)
        self.resize(560, 320)
        self._read()

    def apply(self) -> None:
        self._session.change(settings=replace(self._session.settings, currents=self._paths))
        self.accept()

    def _clear(self) -> None:
        self._paths = ()
        self.apply()

    def _load(self) -> None:
        if path := self._files.source("Load a model's currents", _KINDS):
            self._paths = (str(path),)
            self._read()

    def _join(self) -> None:
        more = self._files.sources("Add to the model's currents", _KINDS)
        self._paths = tuple(dict.fromkeys([*self._paths, *map(str, more)]))
        self._read()

    def _read(self) -> None:
        snapshot, paths = self._session.snapshot, self._paths

        def work(progress: Progress) -> tuple[OceanModel | None, Agreement | None]:
            progress("Reading the model", 0.0)
            model = snapshot.read_model(paths)
            return model, agreement(snapshot, model) if model and snapshot.files else None

        self.join.setVisible(bool(paths))
        self.ok.setEnabled(False)
        self.question.say("")
        self.understood.clear()
        self.agreement.clear()
        self._lane.submit(work, lambda found: self._show(*found), self.question.say)

    def _show(self, model: OceanModel | None, fit: Agreement | None) -> None:
        self.ok.setEnabled(True)
        if model is None:
            self.understood.setText("No model is loaded, so a drift stops at the radars' edge.")
            return
        session = self._session
        self.understood.setText(model.source)
        self.agreement.setText(agreement_in_words(fit, session.settings.display))
        end = session.present + session.settings.forecast.hours * HOUR
        if model.lapse(np.array([session.present, end])).any():
            self.question.say(f"It does not cover all of a forecast to {stamp(end)}.")
