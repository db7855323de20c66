"""Each site's state, in words, and the trends behind it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.radials import Site
from hfr_desk.core.times import DAY, HOUR, MINUTE, duration, stamp
from hfr_desk.quality.cells import quantile
from hfr_desk.quality.evidence import Findings
from hfr_desk.quality.own_past import own_faults
from hfr_desk.quality.qartod import PAST_FILES, Checked
from hfr_desk.quality.wording import disagreement_in_words, fault_in_words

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
"""The usual file, which averages 75 minutes about its stamp, is written this long after it."""
_PROCESSING = 22.5 * MINUTE
_LONGEST_DELAY = 6 * HOUR
_STEADY_FILES = 4


class State(Enum):
    """The worst first. The values are the words that the operator reads."""

    FAULT = "Fault"
    SILENT = "Silent"
    LATE = "Late"
    CHECK = "Check"
    EXCLUDED = "Excluded"
    OK = "OK"

    @property
    def rank(self) -> int:
        return list(State).index(self)


@dataclass(frozen=True)
class Outage:
    end: float
    length: float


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
    silence: float = 0.0
    """For how long it has given nothing usable, once that is too long; otherwise 0."""
    doubts: tuple[str, ...] = ()
    """What deserves a look, but is no fault of the currents."""
    outage: Outage | None = None
    """One that ended within the last day."""
    ideal_pattern: bool = False

    @property
    def remarks(self) -> list[str]:
        """What is worth knowing even of a site that is working."""
        remarks = []
        if outage := self.outage:
            remarks.append(f"It was out for {duration(outage.length)} until {stamp(outage.end)}.")
        if self.ideal_pattern:
            remarks.append("It uses an ideal antenna pattern; a measured one gives truer bearings.")
        return remarks


def cadence(times: Floats) -> float:
    """The usual interval between recent files; an hour until there are two."""
    steps = np.diff(np.unique(times)[-PAST_FILES:])
    return min(float(np.median(steps)), 3 * HOUR) if len(steps) else HOUR


def delivery(files: Sequence[Checked], written: Sequence[float]) -> float:
    """How long after its stamp a site's file is due.

    It is half the averaging time and some minutes more. If the files were `written` later than
    that, and steadily so, their own delay counts. Files that were copied together are not steady.
    """
    averaging = files[-1].file.averaging
    least = max(averaging / 2 + _PROCESSING, DELIVERY)
    delays = (np.array(written) - [each.file.time for each in files])[-PAST_FILES:]
    if len(delays) < _STEADY_FILES:
        return least
    low, usual, high = (quantile(delays, share) for share in (0.25, 0.5, 0.75))
    steady = high - low < _PROCESSING and usual < _LONGEST_DELAY
    return max(least, usual) if steady else least


def site_health(
    files: Sequence[Checked],
    now: float,
    live: bool,
    findings: Findings | None = None,
    delay: float | None = None,
) -> SiteHealth:
    """`now` is the clock when `live`, and otherwise the time that a replay has reached.

    `delay` is the age that the site's newest file has when it arrives.
    """
    excluded, site = files[-1].if_used is not None, files[-1].file.site
    files = [each.if_used or each for each in files]
    if findings is None or excluded:
        findings = Findings(tuple(own_faults(files)))
    if delay is None:
        delay = delivery(files, [each.file.time for each in files]) if live else 0.0
    times, trends = np.array([each.file.time for each in files]), _trends(files)
    interval, age, usable = cadence(times), now - times[-1], trends["count"] > 0
    faults = [fault_in_words(each) for each in findings.faults_of(site.name)]
    pairs = [disagreement_in_words(each) for each in findings.disagreements_of(site.name)]
    doubts = _doubts(files, trends) if usable[-1] else []
    trouble, limit = [*faults, *pairs, *doubts], max(2 * interval, HOUR) + delay
    if age >= limit:
        state, first = State.SILENT, [f"Site silent for {duration(age)}. Check its power and link."]
    elif faults:
        state, first = State.FAULT, []
    elif age - delay >= max(interval, 30 * MINUTE) + (15 * MINUTE if live else 0.0):
        state = State.LATE
        first = [f"No file for {duration(age)}; one is due every {duration(interval)}."]
    elif trouble:
        state, first = State.CHECK, []
    else:
        state = State.OK
        first = [f"Reporting every {duration(interval)}." if len(times) > 1 else "One file so far."]
    if excluded:
        state, first = State.EXCLUDED, ["Excluded by the operator.", *first]
    given = [each.file.time for each in files if len(each.kept)] or [times[0]]
    return SiteHealth(
        site,
        state,
        " ".join([*first, *trouble]),
        age,
        interval,
        times,
        usable,
        trends,
        silence=now - given[-1] if now - given[-1] >= limit else 0.0,
        doubts=tuple(doubts),
        outage=_last_outage(given, interval, now),
        ideal_pattern=files[-1].file.pattern == "ideal",
    )


def _trends(files: Sequence[Checked]) -> dict[str, Floats]:
    readings = [
        {"count": each.kept.rows, "range": each.cells.reach / 1e3, **each.file.diagnostics}
        for each in files
    ]
    return {
        name: np.array([reading.get(name, np.nan) for reading in readings], float)
        for name in TRENDS
        if any(name in reading for reading in readings)
    }


def _last_outage(usable: Sequence[float], interval: float, now: float) -> Outage | None:
    """The latest gap of the last day in which at least two files, and an hour, were missed."""
    gaps = (Outage(end, end - start - interval) for start, end in pairwise(usable))
    long = [gap for gap in gaps if gap.length >= max(2 * interval, HOUR) and now - gap.end < DAY]
    return long[-1] if long else None


def _doubts(files: Sequence[Checked], trends: Mapping[str, Floats]) -> list[str]:
    last = files[-1]
    now = {name: values[-1] for name, values in trends.items() if np.isfinite(values[-1])}
    usual = {name: float(np.nanmedian(trends[name][-PAST_FILES:])) for name in now}
    doubts = [f"Its last file is suspect: {last.doubts.text}."] if last.doubts else []
    if trip := int(last.file.diagnostics.get("trip_code", 0)):
        doubts.append(f"The transmitter reports trip code {trip:02X}.")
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
