"""A report with every kind of part, and words that must stay words."""

from dataclasses import replace

import numpy as np

from hfr_desk.core.report import Chart, Curve, Plot, Report, Section, Table, made_by
from hfr_desk.reports.catalogue import ANALYSES
from hfr_desk.reports.cautions import caution
from tests.oceans import SMALL_SEA, START

WORDS = "=1+1 <b>Ålesund</b>"


def sample(place=None):
    x, times = np.array([1.0, 2.0, 4.0]), START + 3600 * np.arange(3.0)
    y = np.array([0.5, np.nan, 2.0])
    lon, lat = SMALL_SEA[1] + 0.03 * x, np.full(3, SMALL_SEA[0])
    styles = [Curve(style, x, y, 0.6 + 0 * x, style) for style in ("line", "dashed", "dots")]
    ragged = [Curve(WORDS, times, x, x / 9), Curve("empty", times[:2], np.full(2, np.nan))]
    shapes = np.column_stack([x, [0.5, 1, -1], 45 * x])
    parts = [
        Table(WORDS, ["Name", "Speed, cm/s"], [[WORDS, 1.25], ["lost", np.nan]]),
        Plot("Styles", "Frequency", "Power", styles, "log", "log", unreliable=(2, 4)),
        Plot("Ragged", "Time", "Depth, m", ragged, "time", "downward"),
        Section("Layers", "Time", "Depth", "Speed", times, x[:2], np.array([x, -y]), "time",
                "downward", True),
        Chart("Sea", lon, lat, 2e3, y, "Speed", True, np.c_[x, y], "Flow", shapes, "M2"),
        Chart("Nothing known", lon, lat, 2e3, np.nan * x, "Speed", arrows=np.zeros((3, 2))),
    ]  # fmt: skip
    values = {"speed_cm_s": np.float32(1.5), "lost": np.nan, "profile": x, "place": place}
    cautions, provenance = (caution("sample", "Mind this."),), made_by(method=WORDS)
    return Report("Sample", [WORDS], parts, values, cautions, provenance, {"length-x-km": 7.5})


def stand_in(monkeypatch, run=lambda snapshot, place, progress: sample(place), name="decompose"):
    """Put an analysis of the test's own behind a name."""
    monkeypatch.setitem(ANALYSES, name, replace(ANALYSES[name], run=run))
