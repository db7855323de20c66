"""Colours. They go to data and to warnings, and no status depends on them alone."""

import pyqtgraph as pg
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

INK = "#15202b"
MUTED = "#55626e"
PAPER = "#f4f5f6"
SEA = "#e9eef2"
LAND = "#d9d2c0"
SHORE = "#6f6a5b"
OBSERVED = "#1f5f99"
FORECAST = "#b45309"
DRIFT = "#c2185b"
KEPT = "#5b3f9e"
GOOD = "#17692f"
CAUTION = "#8a5a00"
ALARM = "#b3261e"
SERIES = ("#1f5f99", "#c05600", "#17692f", "#7b3294", "#00707a", "#8c510a")

SPEED = pg.ColorMap(None, ["#f7fcf0", "#c7e9c0", "#7bccc4", "#43a2ca", "#2b74b8"])
DOUBT = pg.ColorMap(None, ["#ffffe5", "#fee391", "#fe9929", "#cc4c02"])

TONES = {
    "info": ("#dde7f0", INK),
    "good": ("#dcefe0", INK),
    "caution": ("#ffe9b3", INK),
    "alarm": (ALARM, "#ffffff"),
    "simulated": (KEPT, "#ffffff"),
}
"""The background and the text of a notice."""


def faded(colour: str, alpha: int) -> QColor:
    result = QColor(colour)
    result.setAlpha(alpha)
    return result


def apply(application: QApplication) -> None:
    """One look on every platform, with the contrast that sunlight needs."""
    application.setStyle("Fusion")
    palette = QPalette(QColor("#e6e8ea"), QColor(PAPER))
    palette.setColor(QPalette.ColorRole.Highlight, QColor(OBSERVED))
    palette.setColor(QPalette.ColorRole.HighlightedText, QColor("white"))
    palette.setColor(QPalette.ColorRole.PlaceholderText, QColor(MUTED))
    application.setPalette(palette)
    pg.setConfigOptions(background="w", foreground=INK, antialias=True, imageAxisOrder="row-major")
