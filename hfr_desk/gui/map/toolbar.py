"""The bar above the map: how it is made, what colours it and what is drawn on it."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from hfr_desk.deployment.settings import METHODS
from hfr_desk.gui.widgets import button, check_box, hinted, row
from hfr_desk.reports.layers import LAYERS

_COLOURS = {"speed": "Speed", "uncertainty": "Uncertainty"} | LAYERS
_LAYERS = {
    "Arrows": "The direction of the current",
    "Wind": "The wind that is given, at the time shown",
    "Radials": "What each site measured",
    "Rejected": "Vectors that failed a check; point at one for the reason",
}


class Toolbar(QWidget):
    changed = Signal()

    def __init__(self, zoom_to_drift: Callable[[], None], show_all: Callable[[], None]) -> None:
        super().__init__()
        self.method = _choice(METHODS, "How observed maps are made; the forecast always uses OMA")
        self.colour = _choice(_COLOURS, "What the map's colours show")
        self.layers = {
            name: check_box(name, hint, checked=name in ("Arrows", "Wind"))
            for name, hint in _LAYERS.items()
        }
        self.to_drift = button(
            "Zoom to drift", "Fill the map with the chosen release (Ctrl+9)", zoom_to_drift
        )
        whole = button("Show all", "Fit the covered water to the map (Ctrl+0)", show_all)
        layout = row(self.colour, self.method, *self.layers.values(), None, self.to_drift, whole)
        layout.setContentsMargins(6, 0, 4, 0)
        self.setLayout(layout)
        self.colour.setAccessibleName("Colours")
        self.method.setAccessibleName("Mapping method")
        self.colour.currentIndexChanged.connect(self.changed)
        for box in self.layers.values():
            box.toggled.connect(self.changed)

    @property
    def choices(self) -> dict[str, str]:
        ticks = {name.lower(): "on" if self.shows(name) else "off" for name in self.layers}
        return {"method": self.method.currentData(), "colour": self.colour.currentData(), **ticks}

    def choose(self, choices: Mapping[str, str]) -> None:
        """What is not named, or not known, stays as it is."""
        for name, box in (("method", self.method), ("colour", self.colour)):
            if (index := box.findData(choices.get(name, ""))) >= 0:
                box.setCurrentIndex(index)
        for name, tick in self.layers.items():
            if name.lower() in choices:
                tick.setChecked(choices[name.lower()] == "on")

    def shows(self, layer: str) -> bool:
        return self.layers[layer].isChecked()


def _choice(titles: dict[str, str], hint: str) -> QComboBox:
    box = hinted(QComboBox(), hint)
    for name, title in titles.items():
        box.addItem(title, name)
    box.setMinimumWidth(150)
    box.view().setMinimumWidth(box.sizeHint().width())
    return box
