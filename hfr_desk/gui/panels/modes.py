"""The modes one by one, and where OMA and least squares differ."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QTreeWidgetItem, QVBoxLayout, QWidget

from hfr_desk.forecast.skill import Skill
from hfr_desk.gui import theme
from hfr_desk.gui.map.fields import Arrows, Colours
from hfr_desk.gui.map.legend import Scale, round_up
from hfr_desk.gui.map.view import MapView
from hfr_desk.gui.widgets import fit_columns, label, table


class _FieldView(MapView):
    def __init__(self) -> None:
        super().__init__()
        self.colours = self.add(Colours(), 1)

    def set_scene(self, skill: Skill) -> None:
        self.land.set_coastline(skill.surroundings)
        self.colours.clip_to(skill.water)
        self.frame(skill.water.bounds)


class ModesView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._skill: Skill | None = None
        self.table = table(["Mode", "Scale, km", "Energy", "Error", "Ratio"])
        self.table.setToolTip("Energy and mean square forecast error, in cm²/s², and their ratio")
        self.view = _FieldView()
        self.arrows = self.view.add(Arrows(self.view.colours), 2)
        layout = QHBoxLayout(self)
        layout.addWidget(self.table, 2)
        layout.addWidget(self.view, 3)
        self.table.currentItemChanged.connect(self._draw)
        theme.changed.connect(self._draw)

    def show_skill(self, skill: Skill) -> None:
        self.table.clear()
        self._skill = skill
        for mode in skill.modes.rows():
            numbers = [f"{mode[name]:.2f}" for name in ("energy_cm2_s2", "error_cm2_s2", "ratio")]
            name = f"{mode['kind'].capitalize()} {mode['number']}"
            item = QTreeWidgetItem(self.table, [name, f"{mode['scale_km']:.0f}", *numbers])
            item.setData(0, Qt.ItemDataRole.UserRole, mode["index"])
        fit_columns(self.table)
        self.view.set_scene(skill)
        self.table.setCurrentIndex(self.table.model().index(0, 0))

    def _draw(self) -> None:
        if (item := self.table.currentItem()) and self._skill:
            field = self._skill.modes.field(item.data(0, Qt.ItemDataRole.UserRole))
            scale = Scale("Speed ÷ its RMS", theme.colours().speed, 3)
            speed = np.linalg.norm(field.velocity[0], axis=-1)
            self.view.colours.show_values(field.grid.lon, field.grid.lat, speed, scale)
            self.arrows.show_field(field, scale.top)
            self.view.key.describe(scale)


class AgreementView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.words, self._views = label(), (_FieldView(), _FieldView())
        maps = QHBoxLayout()
        for view in self._views:
            maps.addWidget(view)
        layout = QVBoxLayout(self)
        layout.addWidget(self.words)
        layout.addLayout(maps, 1)
        self._skill: Skill | None = None
        theme.changed.connect(self._draw)

    def show_skill(self, skill: Skill) -> None:
        self._skill = skill
        for view in self._views:
            view.set_scene(skill)
        self._draw()

    def _draw(self) -> None:
        if self._skill is None:
            return
        agreement = self._skill.agreement
        self.words.setText(agreement.in_words())
        top = round_up(2 * max(each or 1.0 for each in agreement.overall()))
        for axis, (view, name) in enumerate(zip(self._views, ("east", "north"), strict=True)):
            scale = Scale(f"RMS difference {name}ward, cm/s", theme.colours().doubt, top)
            view.colours.show_values(
                agreement.lon, agreement.lat, 100 * agreement.rms[..., axis], scale
            )
            view.key.describe(scale)
