"""Which changes are news to the operator, and the words for them in the incident's log."""

from collections.abc import Sequence

from hfr_desk.core.display import Display
from hfr_desk.core.times import HOUR
from hfr_desk.core.tracks import Drift
from hfr_desk.drift.changes import compare
from hfr_desk.project.project import Project
from hfr_desk.quality.health import SiteHealth, State

_SHIFT = 500.0
"""Metres. A fifth of the usual 12 h error, and about the smallest move that shows on a briefing."""
_SOONER = HOUR
"""A landfall that moves by less is within the time steps of the search areas."""
_SOME = 0.01
"""A smaller share ashore comes and goes by chance, with a few particles."""


def forecast_moved(earlier: Drift, later: Drift, display: Display) -> str:
    """What new data did to a release's forecast, or nothing if they did too little to tell."""
    change = compare(earlier, later)
    before, after = (each.earliest if each.chance >= _SOME else None for each in change.landfalls)
    landfall = abs(after - before) >= _SOONER if before and after else before != after
    words = []
    if change.shift.metres >= _SHIFT or landfall:
        words.append(f"New data moved the forecast. {change.in_words(display, later.as_of)}")
    if later.trust != earlier.trust:
        words.append(f"The verdict went from {earlier.trust} to {later.trust}.")
    return f"{later.release.name}: {' '.join(words)}" if words else ""


def sites_changed(before: Sequence[SiteHealth], after: Sequence[SiteHealth]) -> str:
    """Each site that is in another state than before, or that has joined the others."""
    states = {each.site.name: each.state for each in before}
    words = []
    for each in after if before else ():
        name, was = each.site.name, states.get(each.site.name)
        if was is None:
            words.append(f"Site {name} has started.")
        elif was is not each.state:
            reason = "" if each.state is State.OK else f" {each.reason}"
            words.append(f"Site {name} went from {was.value} to {each.state.value}.{reason}")
    return " ".join(words)


def work_in_words(project: Project) -> str:
    """Such as '2 releases, 1 issued forecast'."""
    counts = {
        "release": len(project.releases),
        "issued forecast": len(project.issued),
        "sensitive place": len(project.places),
        "drifter": len(project.drifters),
    }
    parts = [f"{count} {noun}{'s' * (count > 1)}" for noun, count in counts.items() if count]
    return ", ".join(parts) or "the settings"
