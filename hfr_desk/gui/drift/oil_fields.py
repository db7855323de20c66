"""One row for the oil's type, its amount and the water's temperature."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFileDialog, QWidget

from hfr_desk.core.errors import HfrError
from hfr_desk.core.oil import ZERO_CELSIUS, Oil, Spill, parse_amount, parse_water_temperature
from hfr_desk.core.releases import Release
from hfr_desk.formats.oils.table import built_in_oils, find_oil
from hfr_desk.gui.drift import inputs
from hfr_desk.gui.drift.inputs import read_optional
from hfr_desk.gui.widgets import hinted, row, tell


class OilFields(QWidget):
    """It shows only while what drifts is oil. Every box may stay empty."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._oils: list[Oil | None] = [None, *built_in_oils().values()]
        self._shown, self._oil, self._is_oil = Spill(), self._oils[0], False
        self.oil = hinted(QComboBox(), "With its type, the forecast tells how much oil is left")
        self.oil.setAccessibleName("Type of oil")
        self.oil.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.oil.addItems([oil.name if oil else "Type unknown" for oil in self._oils])
        self.oil.addItem("From an ADIOS file…")
        self.amount = inputs.line(
            "Amount",
            "Such as 100 m3, 5000 litres, 30 tonnes, 200 barrels or 900 gallons. "
            "For a source with a stop time, a rate such as 10 m3/h",
        )
        self.temperature = inputs.line("Water °C", "The water's temperature. If empty, 15 °C")
        layout = row(self.oil, self.amount, self.temperature)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for number, stretch in enumerate((5, 4, 3)):
            layout.setStretch(number, stretch)
        self.setLayout(layout)
        self.oil.currentIndexChanged.connect(self._chosen)
        for box in (self.amount, self.temperature):
            box.textChanged.connect(self.changed)
        self.hide()

    @property
    def edited(self) -> bool:
        changed = self._oil != self._shown.oil or self.amount.edited or self.temperature.edited
        return self._is_oil and changed

    def show_kind(self, kind: str) -> None:
        self._is_oil = kind == "oil"
        self.setVisible(self._is_oil)

    def show_release(self, release: Release | None) -> None:
        """A new release keeps the oil and the water of the last one, but not its amount."""
        self._shown = spill = release.spill if release else replace(self._shown, amount=None)
        kelvin = spill.water_temperature
        self.amount.show_value(str(spill.amount or ""))
        self.temperature.show_value(f"{round(kelvin - ZERO_CELSIUS, 1):g} °C" if kelvin else "")
        self._choose(spill.oil)

    def applied(self, release: Release) -> Release:
        """The release with what the boxes say. Raises `BadBoxError`."""
        if release.kind != "oil":
            return replace(release, spill=Spill())
        kelvin = self._shown.water_temperature
        if self.temperature.edited:
            kelvin = read_optional(self.temperature, parse_water_temperature)
        amount = read_optional(self.amount, parse_amount)
        return replace(release, spill=Spill(self._oil, amount, kelvin, release.spill.spilled))

    def _choose(self, oil: Oil | None) -> None:
        if oil and oil not in self._oils:
            self._oils.append(oil)
            self.oil.blockSignals(True)
            self.oil.insertItem(len(self._oils) - 1, oil.name)
            self.oil.blockSignals(False)
        self.oil.setCurrentIndex(self._oils.index(oil))

    def _chosen(self, number: int) -> None:
        if number < len(self._oils):
            self._oil = self._oils[number]
            self.changed.emit()
            return
        kinds = "ADIOS records (*.json);;All files (*)"
        name = QFileDialog.getOpenFileName(self, "Load an oil", "", kinds)[0]
        try:
            self._choose(find_oil(Path(name)) if name else self._oil)
        except HfrError as error:
            self._choose(self._oil)
            tell(self.window(), str(error))
