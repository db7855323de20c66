"""Colours, by day and by night. They go to data and warnings, and no status depends on them alone.

Ask `colours()` when drawing, not on import. What holds on to a colour should `follow` the theme.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QToolTip


@dataclass(frozen=True, eq=False)
class Palette:
    name: str
    ink: str
    muted: str
    paper: str
    """The window."""
    base: str
    """Behind plots and labels on the map, and the halo around what is drawn in ink."""
    entry: str
    """Behind lists, and boxes to type or tick in."""
    button: str
    sea: str
    land: str
    shore: str
    uncharted: str
    """Where too little is known, such as beyond the loaded shoreline."""
    observed: str
    forecast: str
    drift: str
    kept: str
    wind: str
    sighting: str
    place: str
    lost: str
    """Particles that have left the radars' coverage."""
    good: str
    caution: str
    alarm: str
    series: tuple[str, ...]
    threat: tuple[str, ...]
    """For rising chances of reaching the shore; each stands out more than the last."""
    speed: pg.ColorMap
    doubt: pg.ColorMap
    signed: pg.ColorMap
    """For values either side of zero."""
    tones: Mapping[str, tuple[str, str]]
    """The background and the text of each kind of notice, and of what is chosen."""


DAY = Palette(
    name="day",
    ink="#15202b",
    muted="#55626e",
    paper="#f4f5f6",
    base="#ffffff",
    entry="#ffffff",
    button="#e6e8ea",
    sea="#e9eef2",
    land="#d9d2c0",
    shore="#6f6a5b",
    uncharted="#c4c7ca",
    observed="#1f5f99",
    forecast="#a34a06",
    drift="#c2185b",
    kept="#5b3f9e",
    wind="#00626b",
    sighting="#0b3fd0",
    place="#17692f",
    lost="#5d6b78",
    good="#17692f",
    caution="#8a5a00",
    alarm="#b3261e",
    series=("#1f5f99", "#c05600", "#17692f", "#7b3294", "#00707a", "#8c510a"),
    threat=("#ffd23f", "#f98a1e", "#d7261e", "#5c0011"),
    speed=pg.ColorMap(None, ["#f7fcf0", "#c7e9c0", "#7bccc4", "#43a2ca", "#2b74b8"]),
    doubt=pg.ColorMap(None, ["#ffffe5", "#fee391", "#fe9929", "#cc4c02"]),
    signed=pg.ColorMap(None, ["#3b83c0", "#a6cee3", "#f7f7f7", "#f7b799", "#d1493f"]),
    tones={
        "chosen": ("#1f5f99", "#ffffff"),
        "info": ("#dde7f0", "#15202b"),
        "good": ("#dcefe0", "#15202b"),
        "caution": ("#ffe9b3", "#15202b"),
        "doubt": ("#fbd5d1", "#15202b"),
        "alarm": ("#b3261e", "#ffffff"),
        "simulated": ("#5b3f9e", "#ffffff"),
    },
)
"""With the contrast that sunlight needs. Whatever is printed uses it too."""

NIGHT = Palette(
    name="night",
    ink="#b4b0a4",
    muted="#929494",
    paper="#0f1113",
    base="#07080a",
    entry="#22272c",
    button="#272c31",
    sea="#070b10",
    land="#25221a",
    shore="#6b6552",
    uncharted="#262b31",
    observed="#5c93c4",
    forecast="#c98a45",
    drift="#e36896",
    kept="#a08ad6",
    wind="#4fb0b5",
    sighting="#7fa2f0",
    place="#62b078",
    lost="#7d8b98",
    good="#62b078",
    caution="#c9a040",
    alarm="#e5695f",
    series=("#5c93c4", "#cf8040", "#62b078", "#b07cc6", "#45a5ad", "#b3925a"),
    threat=("#80702a", "#b8741f", "#f0503c", "#ffb0a0"),
    speed=pg.ColorMap(None, ["#0b1214", "#0f2a24", "#123c42", "#17476a", "#2b4c94"]),
    doubt=pg.ColorMap(None, ["#12110a", "#33290c", "#5c370c", "#80330c"]),
    signed=pg.ColorMap(None, ["#1f5a94", "#15334f", "#111214", "#4d211c", "#8f3028"]),
    tones={
        "chosen": ("#27496b", "#d5d2c8"),
        "info": ("#18232e", "#b4b0a4"),
        "good": ("#13261a", "#b4b0a4"),
        "caution": ("#352a0c", "#d1b877"),
        "doubt": ("#3a1411", "#e3aaa2"),
        "alarm": ("#5c120e", "#f0c4bd"),
        "simulated": ("#2f2157", "#c9bdeb"),
    },
)
"""For a dark bridge: nothing large is bright."""

PALETTES = {palette.name: palette for palette in (DAY, NIGHT)}


class _Switch(QObject):
    changed = Signal()
    palette = DAY


_switch = _Switch()
changed = _switch.changed
"""Emitted once another palette is in force."""


def colours() -> Palette:
    return _switch.palette


def follow(restyle: Callable[[], None]) -> None:
    """Call this now and on every change. A QObject's method is let go with its owner."""
    changed.connect(restyle)
    restyle()


def faded(colour: str, alpha: int) -> QColor:
    result = QColor(colour)
    result.setAlpha(alpha)
    return result


def apply(application: QApplication) -> None:
    """One look on every platform."""
    application.setStyle("Fusion")
    pg.setConfigOptions(antialias=True, imageAxisOrder="row-major")
    use(colours())


def use(palette: Palette) -> None:
    """Switch every window at once."""
    _switch.palette = palette
    QApplication.setPalette(_for_widgets(palette))
    QToolTip.setPalette(QApplication.palette())
    pg.setConfigOptions(background=palette.base, foreground=palette.ink)
    for widget in QApplication.allWidgets():
        if isinstance(widget, pg.GraphicsView) and not widget.closed:
            _restyle_plots(widget, palette)
    changed.emit()


def _for_widgets(palette: Palette) -> QPalette:
    result, role = QPalette(QColor(palette.button), QColor(palette.paper)), QPalette.ColorRole
    texts = role.WindowText, role.Text, role.ButtonText, role.ToolTipText
    chosen = palette.tones["chosen"]
    for roles, colour in (
        (texts, palette.ink),
        ((role.Base, role.ToolTipBase), palette.entry),
        ((role.AlternateBase,), palette.paper),
        ((role.PlaceholderText,), palette.muted),
        ((role.Link, role.LinkVisited), palette.observed),
        ((role.Highlight, role.Accent), chosen[0]),
        ((role.HighlightedText,), chosen[1]),
    ):
        for each in roles:
            result.setColor(each, QColor(colour))
    for each in texts:
        result.setColor(QPalette.ColorGroup.Disabled, each, faded(palette.muted, 170))
    return result


def _restyle_plots(view: pg.GraphicsView, palette: Palette) -> None:
    """Backgrounds, axes, titles and keys. The curves are their owners' to redraw."""
    view.setBackground(palette.base)
    for item in view.scene().items():
        if isinstance(item, pg.AxisItem):
            item.setPen(palette.ink)
            item.setTextPen(palette.ink)
        elif isinstance(item, pg.LabelItem):
            item.setText(item.text, color=palette.ink)
        elif isinstance(item, pg.LegendItem):
            item.setLabelTextColor(palette.ink)
