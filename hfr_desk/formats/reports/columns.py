"""Any part of a report as columns of numbers and words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hfr_desk.core.geodesy import wrap
from hfr_desk.core.report import Chart, Part, Plot, Section, Table
from hfr_desk.core.times import iso

KINDS = {Table: "table", Plot: "plot", Section: "section", Chart: "map"}


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    values: Any
    """An array of numbers, or a list that may hold words."""
    times: bool = False

    def cells(self) -> list[Any]:
        """With times in ISO 8601."""
        values = self.values.tolist() if isinstance(self.values, np.ndarray) else self.values
        return [iso(time) for time in values] if self.times else values


def columns_of(part: Part) -> list[Column]:
    """All of one length."""
    if isinstance(part, Table):
        return [
            Column(heading, [row[number] if number < len(row) else "" for row in part.rows])
            for number, heading in enumerate(part.headings)
        ]
    if isinstance(part, Chart):
        return _of_chart(part)
    columns = _of_plot(part) if isinstance(part, Plot) else _of_section(part)
    if part.unreliable:
        x = next(column.values for column in columns if column.heading == part.x_label)
        doubted = (x >= min(part.unreliable)) & (x <= max(part.unreliable))
        columns.append(Column("Not to be trusted", doubted.astype(int)))
    return columns


def rows_of(columns: Sequence[Column]) -> list[tuple[Any, ...]]:
    return list(zip(*(column.cells() for column in columns), strict=True))


def cell_text(value: object) -> str:
    """For people: four figures, and a dash for a missing number."""
    if value is None or isinstance(value, str):
        return "–" if value is None else value
    number = float(value)  # type: ignore[arg-type]
    if not math.isfinite(number):
        return "–"
    return f"{number:.0f}" if 1e4 <= abs(number) < 1e12 else f"{number + 0.0:.{_figures(number)}g}"


def _figures(number: float) -> int:
    """A number that was rounded already, such as a latitude, keeps its digits."""
    return 8 if float(f"{number:.8g}") == number and float(np.float32(number)) != number else 4


def _of_plot(plot: Plot) -> list[Column]:
    """A column for each curve where they share their x, and otherwise one curve after another."""
    curves, timed = plot.curves, plot.x_scale == "time"
    x = [np.asarray(curve.x, float) for curve in curves] or [np.empty(0)]
    if all(np.array_equal(each, x[0], equal_nan=True) for each in x):
        columns = [Column(plot.x_label, x[0], timed)]
        for curve in curves:
            name = ": ".join(filter(None, (curve.label, plot.y_label)))
            columns.append(Column(name, np.asarray(curve.y, float)))
            if curve.error is not None:
                columns.append(Column(f"{name} (standard error)", np.asarray(curve.error, float)))
        return columns
    columns = [
        Column("Curve", [curve.label for curve in curves for _ in curve.x]),
        Column(plot.x_label, np.concatenate(x), timed),
        Column(plot.y_label, np.concatenate([curve.y for curve in curves])),
    ]
    if any(curve.error is not None for curve in curves):
        errors = [np.full(len(c.x), np.nan) if c.error is None else c.error for c in curves]
        columns.append(Column("Standard error", np.concatenate(errors)))
    return columns


def _of_section(section: Section) -> list[Column]:
    x, y = np.meshgrid(section.x, section.y)
    return [
        Column(section.x_label, x.ravel(), section.x_scale == "time"),
        Column(section.y_label, y.ravel()),
        Column(section.value_label, np.ravel(section.values)),
    ]


def _of_chart(chart: Chart) -> list[Column]:
    columns = [Column("Latitude", chart.lat), Column("Longitude", wrap(chart.lon))]
    if chart.values is not None:
        columns.append(Column(chart.value_label or "Value", chart.values))
    if chart.arrows is not None:
        columns += [
            Column(f"{chart.arrow_label} ({way})", values)
            for way, values in zip(("east", "north"), chart.arrows.T, strict=True)
        ]
    if chart.ellipses is not None:
        major, minor, direction = chart.ellipses.T
        columns += [
            Column(f"{chart.ellipse_label} (semi-major axis)", major),
            Column(f"{chart.ellipse_label} (semi-minor axis; negative turns clockwise)", minor),
            Column("Direction of the major axis, degrees true", direction),
        ]
    return columns
