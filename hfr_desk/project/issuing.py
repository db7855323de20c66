"""Issuing numbered forecasts. Each one supersedes the one before it, and says what changed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hfr_desk.core.errors import HfrError
from hfr_desk.core.incident import Bulletin, Heading, IssuedForecast, Notice
from hfr_desk.core.times import DAY, parse_time_near, stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.export import coastline_of
from hfr_desk.drift.changes import changes_between, compare, misses
from hfr_desk.drift.outlook import Outlook, at_time, span
from hfr_desk.project.project import Project
from hfr_desk.project.view import View
from hfr_desk.trust.gather import BY_THE_CLOCK

__all__ = [
    "Outlook", "at_time", "bulletin", "changes_between", "compare", "draft", "is_issued",
    "misses", "new_incident", "parse_next_update", "parse_valid_time", "span",
    "with_issued",
]  # fmt: skip


def is_issued(project: Project, drifts: Sequence[Drift]) -> bool:
    """Whether the latest issued forecast holds exactly these drifts."""
    issued = project.issued[-1].drifts if project.issued else ()
    return len(issued) == len(drifts) > 0 and all(map(_same, issued, drifts))


def draft(
    project: Project, drifts: Sequence[Drift], heading: Heading, now: float, valid_at: float | None
) -> IssuedForecast:
    """What an export would issue. The same drifts in another format keep their number and time."""
    last = project.issued[-1] if project.issued else None
    if last and is_issued(project, drifts):
        return replace(last, drifts=tuple(drifts), heading=heading, valid_at=valid_at)
    return IssuedForecast(last.number + 1 if last else 1, now, tuple(drifts), heading, valid_at)


def bulletin(
    project: Project,
    forecast: IssuedForecast,
    with_superseded: bool = False,
) -> Bulletin:
    """What goes out with a draft, or with a forecast that was issued earlier."""
    before = [each for each in project.issued if each.number < forecast.number]
    after = [each.number for each in project.issued if each.number > forecast.number]
    earlier, changes = before[-1] if before else None, None
    if earlier and earlier.drifts:
        coastline = coastline_of(forecast.drifts, None)
        changes = changes_between(earlier.drifts, forecast.drifts, project.drifters, coastline)
    return Bulletin(
        heading=forecast.heading,
        number=forecast.number,
        issued=forecast.time,
        valid_at=forecast.valid_at,
        drifters=project.drifters,
        misses=misses(forecast.drifts, project.drifters),
        supersedes=earlier,
        changes=changes,
        with_superseded=with_superseded,
        superseded_by=max(after, default=None),
    )


def with_issued(project: Project, forecast: IssuedForecast, file_names: str, now: float) -> Project:
    """The project once a forecast has been written.

    One that was issued before stays as it was, but for its heading: the briefing often follows
    a shapefile that had none.
    """
    again = any(each.number == forecast.number for each in project.issued)
    verb = "exported again" if again else "issued"
    notice = Notice(now, f"Forecast {forecast.number} was {verb} as {file_names}.")
    issued = tuple(
        replace(each, heading=forecast.heading) if each.number == forecast.number else each
        for each in (project.issued if again else (*project.issued, forecast))
    )
    latest = forecast.number == issued[-1].number
    heading = forecast.heading if latest else project.heading
    return replace(project, heading=heading, issued=issued, log=(*project.log, notice))


def new_incident(project: Project) -> Project:
    """The same radars, settings, places and people, with no release, sighting or forecast."""
    heading = Heading(prepared_by=project.heading.prepared_by, contact=project.heading.contact)
    return replace(
        project, heading=heading, releases=(), drifters=(), issued=(), kept=(), mislaid=(), log=(),
        view=View(bounds=project.view.bounds, choices=project.view.choices),
    )  # fmt: skip


def parse_valid_time(text: str, drifts: Sequence[Drift], zone: str) -> float:
    """A time within the runs. A time of day is the next such time, if the runs reach it."""
    firsts, lasts = zip(*map(span, drifts), strict=True)
    first, last = min(firsts), max(lasts)
    latest = min(last, max(first, drifts[0].as_of) + DAY - 1)
    time = parse_time_near(text, latest, zone, ahead=0)
    if not first <= time <= last:
        raise HfrError(
            f"The valid time '{text}' is outside the run, which is from {stamp(first)} to "
            f"{stamp(last)}. Choose a time in it, or make the forecast longer."
        )
    return time


def parse_next_update(text: str, now: float, zone: str) -> float | None:
    """None for no text. A time of day is the next such time."""
    if not text.strip():
        return None
    if (time := parse_time_near(text, now, zone, ahead=DAY)) < now:
        raise HfrError(f"The next update, {stamp(time)}, is in the past. Give a later time.")
    return time


def _same(one: Drift, other: Drift) -> bool:
    """Alike in all that a recipient acts on. Cautions by the clock are renewed at each export."""

    def outcome(drift: Drift) -> tuple[object, ...]:
        release, budget, areas = drift.release, drift.budget, [area.area for area in drift.areas]
        places = [(each.place.name, each.arrival) for each in drift.places]
        oil = budget and (budget.particle_mass, budget.shares.tolist())
        doubts = {(c.code, c.severity) for c in drift.cautions if c.code not in BY_THE_CLOCK}
        search = drift.plan and (drift.plan.search, drift.plan.route)
        return release.name, release.kind, drift.as_of, areas, places, oil, search, doubts

    return outcome(one) == outcome(other) and np.array_equal(one.particles.lon, other.particles.lon)
