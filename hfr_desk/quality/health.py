"""Each site's state, in words, and the trends behind it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.radials import Site
from hfr_desk.core.times import HOUR, MINUTE, duration
from hfr_desk.quality.qartod import PAST_FILES, Checked

TRENDS = {
    "count": ("Vectors kept", ""),
    "range": ("Range", "km"),
    "signal_to_noise": ("Signal to noise", "dB"),
    "noise_floor": ("Noise floor", "dBm"),
    "forward_power": ("Forward power", "W"),
    "reflected_power": ("Reflected power", "W"),
    "receiver_temperature": ("Receiver temperature", "°C"),
    "amplifier_temperature": ("Amplifier temperature", "°C"),
}
DELIVERY = HOUR
"""A file is written about this long after its stamp, which marks the middle of its averaging."""
_MOVED = 0.002


class State(Enum):
    """The values are the words that the operator reads."""

    OK = "OK"
    CHECK = "Check"
    LATE = "Late"
    FAULT = "Fault"
    SILENT = "Silent"
    EXCLUDED = "Excluded"


@dataclass(frozen=True, eq=False)
class SiteHealth:
    site: Site
    state: State
    reason: str
    age: float
    cadence: float
    times: Floats
    usable: Bools
    """Whether each file left any vector."""
    trends: Mapping[str, Floats]
    """For each file, in the units of `TRENDS`. A trend that no file has is absent."""


def cadence(times: Sequence[float]) -> float:
    """The usual interval between recent files; an hour until there are two."""
    steps = np.diff(np.unique(times)[-PAST_FILES:])
    return min(float(np.median(steps)), 3 * HOUR) if len(steps) else HOUR


def site_health(
    files: Sequence[Checked], now: float, live: bool, excluded: bool = False, warning: str = ""
) -> SiteHealth:
    """`now` is the clock when `live`, and otherwise the time that a replay has reached."""
    files = [each.if_used or each for each in files]
    times = [each.file.time for each in files]
    interval, age = cadence(times), now - times[-1]
    readings = [
        {"count": each.kept.rows, "range": each.cells.reach / 1e3, **each.file.diagnostics}
        for each in files
    ]
    trends = {
        name: np.array([reading.get(name, np.nan) for reading in readings], float)
        for name in TRENDS
        if any(name in reading for reading in readings)
    }
    overdue = age - (DELIVERY if live else 0.0)
    if excluded:
        state, reason = State.EXCLUDED, "Excluded by the operator."
    elif overdue >= max(2 * interval, HOUR):
        state, reason = State.SILENT, f"Site silent for {duration(age)}. Check its power and link."
    elif overdue >= max(interval, 30 * MINUTE) + (15 * MINUTE if live else 0.0):
        state, reason = (
            State.LATE,
            f"No file for {duration(age)}; one is due every {duration(interval)}.",
        )
    elif fault := _fault(files[-1]):
        state, reason = State.FAULT, fault
    elif doubts := [*_doubts(files, trends), *filter(None, [warning])]:
        state, reason = State.CHECK, " ".join(doubts)
    else:
        state, reason = (
            State.OK,
            f"Reporting every {duration(interval)}." if times[1:] else "One file so far.",
        )
    usable = trends["count"] > 0
    return SiteHealth(
        files[-1].file.site, state, reason, age, interval, np.array(times), usable, trends
    )


def _fault(last: Checked) -> str:
    if last.rejected:
        return f"Its last file was rejected: {last.verdict.text or 'no vector passed the tests'}."
    if not len(last.kept):
        return "Its last file holds no usable vector on water."
    return ""


def _doubts(files: Sequence[Checked], trends: Mapping[str, Floats]) -> list[str]:
    last, recent = files[-1], files[-PAST_FILES:]
    now = {name: values[-1] for name, values in trends.items() if np.isfinite(values[-1])}
    usual = {name: float(np.nanmedian(trends[name][-PAST_FILES:])) for name in now}
    doubts = [f"Its last file is suspect: {last.doubts.text}."] if last.doubts else []
    if trip := int(last.file.diagnostics.get("trip_code", 0)):
        doubts.append(f"The transmitter reports trip code {trip:02X}.")
    here, first = last.file.site, recent[0].file.site
    if max(abs(here.lat - first.lat), abs(here.lon - first.lon)) > _MOVED:
        doubts.append("The site has moved.")
    if now["count"] < 0.5 * usual["count"]:
        doubts.append(f"Vectors are down to {now['count']:.0f} from {usual['count']:.0f}.")
    if now["range"] < 0.6 * usual["range"]:
        doubts.append(f"Range is down to {now['range']:.0f} km from {usual['range']:.0f} km.")
    if now.get("noise_floor", 0) > usual.get("noise_floor", 0) + 12:
        doubts.append("The noise floor has risen: look for interference.")
    if now.get("forward_power", 0) < 0.5 * usual.get("forward_power", 0):
        doubts.append(f"Forward power has fallen to {now['forward_power']:.0f} W.")
    if now.get("reflected_power", 0) > 0.25 * now.get("forward_power", np.inf) > 0:
        doubts.append("Over a quarter of the power is reflected: check the antenna and its cable.")
    for name, limit in (("receiver_temperature", 45), ("amplifier_temperature", 55)):
        if now.get(name, 0) > limit:
            doubts.append(f"{TRENDS[name][0]} is {now[name]:.0f} °C: check the cooling.")
    return doubts
