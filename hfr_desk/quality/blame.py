"""Which site is wrong, and how: the one correction that best reconciles neighbouring sites."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.geodesy import course
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import HOUR
from hfr_desk.quality.agreement import SHIFTS, SPANS, TURNS, agreement
from hfr_desk.quality.evidence import Cause, Disagreement, Findings, SiteFault
from hfr_desk.quality.site_view import LEAST_HOURS, SiteView

LEAST_GAIN = {Cause.BEARING: 15.0, Cause.CLOCK: 9.5, Cause.SIGN: 12.0}
"""The gain in log-likelihood that a correction needs. Each is about the most that untouched real
sites show (`tests.benchmarks.site_faults`)."""
_LEAST_TURN = 7.5
"""Degrees. An antenna's own distortion is about this large."""
_ASHORE_WEIGHT = 140.0
"""Log-likelihood for each radian of arcsin √(share of echoes ashore): 1% ashore costs 10."""
_ALWAYS_ASHORE = 0.001
"""The shoreline's own errors put about this share of the echoes on land."""
_USUAL_TURN = 15.0
"""Degrees: the standard deviation of the prior on a bearing error."""
_MOST_GAIN = 4.0
"""A turn gains at most this many times the agreement that it reaches. Otherwise a turn that only
moves two quarrelling sites apart would count, as it would for two Ligurian sites."""
_COST_PER_HOUR = 0.15
"""Of a shift, since a small error of the clock is likelier than a large one."""
_LATELY = 1.2
"""A fault began lately if the newest hours alone show it this much more strongly than all do."""
_RIVAL = 0.75
"""Another site's correction is as good an explanation if it gains this share as much."""
_NEAREST = 4
_LEAST_OVERLAP = 5
"""Coarse cells that two sites must share to be compared."""


@dataclass(frozen=True)
class Suspicion:
    fault: SiteFault
    gain: float

    @property
    def strength(self) -> float:
        """1 or more is enough for an alarm."""
        return self.gain / LEAST_GAIN[self.fault.cause]


def compare(
    views: Mapping[str, SiteView],
    ashore: Mapping[str, Floats],
    end: float,
    progress: Progress = silent,
) -> Findings:
    """`ashore` is the share of each site's echoes on land, as (turn, span).

    Each site is scored against two neighbours at most, so the cost grows as the number of sites.
    A site that is blamed is set aside, and its neighbours are judged again without it.
    """
    near, faults, disagreements = _neighbours(views), [], []
    suspicions: dict[str, list[Suspicion]] = {}

    def judge(name: str) -> None:
        others = _witnesses(views[name], [views[each] for each in near[name]])
        suspicions[name] = suspect(views[name], others, ashore[name], end) if others else []

    for number, name in enumerate(views):
        progress("Comparing the sites", number / len(views))
        judge(name)
    while strong := [each for own in suspicions.values() for each in own if each.strength >= 1]:
        first = max(strong, key=lambda each: each.gain)
        fault, name = first.fault, first.fault.site
        rivals = [each for other in fault.others for each in suspicions[other]]
        rival = max(rivals, key=lambda each: each.gain, default=None)
        if rival and rival.gain < _RIVAL * first.gain:
            rival = None
        other = rival.fault.site if rival else fault.others[0]
        if rival or (len(near[name]) == 1 and len(near[other]) == 1):
            explanations = (fault, rival.fault) if rival else (fault,)
            disagreements.append(Disagreement((min(name, other), max(name, other)), explanations))
        else:
            faults.append(fault)
        suspicions[name], near[name] = [], []
        for each in [each for each in near if name in near[each]]:
            near[each].remove(name)
            judge(each)
    return Findings(tuple(faults), tuple(disagreements))


def suspect(
    view: SiteView, others: Sequence[SiteView], ashore: Floats, end: float
) -> list[Suspicion]:
    """The best correction of each kind for a site, and what it would gain."""
    scores, names = agreement(view, others), tuple(each.site.name for each in others)
    plain = SiteFault(view.site.name, Cause.SIGN, others=names, correctable=True)
    turned = np.minimum(scores.turned - scores.as_it_is, _MOST_GAIN * np.maximum(scores.turned, 0))
    turned -= _ASHORE_WEIGHT * np.arcsin(np.sqrt(np.minimum(ashore + _ALWAYS_ASHORE, 1.0)))
    turned -= (TURNS[:, None] / _USUAL_TURN) ** 2 / 2
    turned, reversal = turned - turned[len(TURNS) // 2], scores.reversed - scores.as_it_is
    found: list[Suspicion] = []
    for span, hours in enumerate(SPANS):
        if np.isnan(reversal[span]):
            continue
        # A fault of the newest hours alone began lately, so correcting all files is no remedy.
        base = replace(plain, correctable=False, since=end - hours * HOUR) if span else plain
        speeds = view.velocity[:, :hours][:, view.hours[:hours]]
        found.append(Suspicion(replace(base, size=2 * _rms(speeds)), reversal[span]))
        turn = _peak(TURNS, turned[:, span])
        if abs(turn) >= _LEAST_TURN:
            fault = replace(
                base, cause=Cause.BEARING, amount=round(turn), size=_turn_error(view, turn)
            )
            if abs(turn) == TURNS[-1]:
                fault = replace(fault, correctable=False)
            found.append(Suspicion(fault, turned[:, span].max()))
    lasting = {each.fault.cause: each.gain for each in found if not each.fault.since}
    found = [
        each
        for each in found
        if not each.fault.since or each.gain > _LATELY * _bar(each.fault.cause, lasting)
    ]
    shifted = scores.shifted - scores.shifted[len(SHIFTS) // 2] - _COST_PER_HOUR * np.abs(SHIFTS)
    if np.isfinite(shifted).any() and (shift := int(SHIFTS[np.nanargmax(shifted)])):
        size = _shift_error(view, abs(shift))
        fault = replace(plain, cause=Cause.CLOCK, amount=shift * HOUR, size=size)
        found.append(Suspicion(fault, np.nanmax(shifted)))
    return found


def _bar(cause: Cause, lasting: Mapping[Cause, float]) -> float:
    return max(lasting.get(cause, 0.0), LEAST_GAIN[cause])


def _peak(steps: Floats, scores: Floats) -> float:
    """The top of the parabola through the best score and its two neighbours."""
    best = int(np.argmax(scores))
    if best in (0, len(steps) - 1):
        return float(steps[best])
    left, top, right = scores[best - 1 : best + 2]
    offset = (right - left) / (2 * (2 * top - left - right) + 1e-12)
    return float(steps[best] + offset * (steps[1] - steps[0]))


def _turn_error(view: SiteView, degrees: float) -> float:
    """The RMS difference between each cell and the one that a turn puts in its place."""
    turned = view.arms * np.exp(-1j * np.radians(degrees))
    velocity = view.velocity[:, view.hours]
    return _rms(velocity - velocity[np.abs(view.arms[:, None] - turned).argmin(axis=1)])


def _shift_error(view: SiteView, hours: int) -> float:
    both = view.hours[hours:] & view.hours[:-hours]
    return _rms((view.velocity[:, hours:] - view.velocity[:, :-hours])[:, both])


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.square(values).sum() / max(values.size, 1)))


def _neighbours(views: Mapping[str, SiteView]) -> dict[str, list[str]]:
    """For each site, those of the nearest few that overlap it, the most telling first."""
    names = list(views)
    lon, lat = np.reshape([(view.site.lon, view.site.lat) for view in views.values()], (-1, 2)).T
    order = np.argsort(course(lon[:, None], lat[:, None], lon, lat)[2], kind="stable")
    near = {}
    for name, row in zip(names, order[:, : _NEAREST + 1].tolist(), strict=True):
        worth = {names[n]: _shared(views[name], views[names[n]]) for n in row if names[n] != name}
        near[name] = sorted(filter(worth.get, worth), key=worth.__getitem__, reverse=True)
    return near


def _shared(view: SiteView, other: SiteView) -> int:
    """The cells times the hours in which both sites measure; 0 if too few to compare them."""
    place, north = other.seen_from(view.site)
    apart = np.abs(view.arms[:, None] - (place + other.arms * north)).min(axis=1)
    cells = np.count_nonzero(apart < 0.7 * max(view.cell_size, other.cell_size))
    hours = np.count_nonzero(view.hours & other.hours)
    return int(cells * hours) if cells >= _LEAST_OVERLAP and hours >= LEAST_HOURS else 0


def _witnesses(view: SiteView, neighbours: Sequence[SiteView]) -> Sequence[SiteView]:
    """The best neighbour, and the next that would not cost most of the hours shared with it."""
    for second in neighbours[1:]:
        hours = view.hours & neighbours[0].hours
        if np.count_nonzero(hours & second.hours) >= max(hours.sum() / 2, LEAST_HOURS):
            return neighbours[0], second
    return neighbours[:1]
