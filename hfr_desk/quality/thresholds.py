"""The QARTOD thresholds.

A fixed count suits no small site and a fixed speed no Gulf Stream. So a threshold left automatic
is the usual figure, eased by the site's own past and by what neighbouring cells measure. One that
the operator sets is applied exactly as given.
"""

from dataclasses import dataclass
from typing import Any

from hfr_desk.core.options import CM_PER_SECOND, option

USUAL: dict[str, Any] = {
    "speed_suspect": 1.5,
    "speed_fail": 2.5,
    "count_suspect": 300,
    "count_fail": 150,
    "median_fail": 0.3,
    "change_suspect": 0.36,
    "change_fail": 0.54,
    "bearing_suspect": 15.0,
    "bearing_fail": 30.0,
    "stuck_within": 1e-4,
}
_SPEED: dict[str, Any] = {"limits": (0, 2000), **CM_PER_SECOND}
_CHANGE: dict[str, Any] = {**_SPEED, "unit": "cm/s per h"}
_COUNT: dict[str, Any] = {"limits": (0, 100_000), "whole": True, "unit": "vectors"}
_ANGLE: dict[str, Any] = {"limits": (0, 180), "unit": "°"}


def _threshold(name: str, label: str, help: str, details: dict[str, Any]) -> Any:
    usual = USUAL[name] / details.get("to_si", 1)
    text = f"{help}; automatic starts from {usual:g}"
    return option(None, "qc-" + name.replace("_", "-"), label, text, **details)


@dataclass(frozen=True)
class Thresholds:
    speed_suspect: float | None = _threshold(
        "speed_suspect", "Q202 speed, suspect", "Faster vectors are marked and kept", _SPEED
    )
    speed_fail: float | None = _threshold(
        "speed_fail", "Q202 speed, fail", "Faster vectors are rejected", _SPEED
    )
    count_suspect: int | None = _threshold(
        "count_suspect", "Q204 count, suspect", "A file with fewer is marked and kept", _COUNT
    )
    count_fail: int | None = _threshold(
        "count_fail", "Q204 count, fail", "A file with fewer is rejected", _COUNT
    )
    median_fail: float | None = _threshold(
        "median_fail", "Q205 spatial median, fail", "Largest difference from neighbours", _SPEED
    )
    change_suspect: float | None = _threshold(
        "change_suspect", "Q206 change, suspect", "Faster changes are marked and kept", _CHANGE
    )
    change_fail: float | None = _threshold(
        "change_fail", "Q206 change, fail", "Faster changes are rejected", _CHANGE
    )
    bearing_suspect: float | None = _threshold(
        "bearing_suspect", "Q207 mean bearing, suspect", "A larger swing marks the file", _ANGLE
    )
    bearing_fail: float | None = _threshold(
        "bearing_fail", "Q207 mean bearing, fail", "A larger swing rejects the file", _ANGLE
    )
    stuck_within: float | None = _threshold(
        "stuck_within", "Q209 stuck value", "Three values closer than this are rejected", _SPEED
    )
    producer: str = option(
        "use", "qc-producer", "Producer's flags", "Whether to drop what the file's producer failed",
        choices=("use", "ignore"),
    )  # fmt: skip

    def value(self, name: str) -> float:
        given = getattr(self, name)
        return float(USUAL[name] if given is None else given)
