"""Doubts about a search plan, and about searches that found nothing."""

from collections.abc import Iterator

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.search import SearchUnit
from hfr_desk.core.times import MINUTE, stamp
from hfr_desk.core.tracks import Drift, percent

_OFTEN_ASHORE = 0.1
"""A judgement: from this share, the shore is worth a search of its own."""
_SUSPICIOUS = 0.9
"""Searches with a better chance than this seldom fail if the forecast is right."""


def about_search(drift: Drift) -> Iterator[Caution]:
    release = drift.release
    if not release.search_unit and not release.searched:
        return
    if not release.searchable:
        text = "Searches are not used for oil, or in a backward run."
        yield Caution("search-unused", Severity.NOTE, text)
        return
    if release.kind == "water":
        yield Caution(
            "search-for-water",
            Severity.NOTE,
            "This search is for something that drifts as water. For a person or a craft, choose "
            "it as what drifts (--object), since the wind pushes it.",
        )
    if release.search_unit:
        yield from _about_plan(drift, release.search_unit)
    if release.searched:
        yield from _about_finished(drift)


def _about_plan(drift: Drift, unit: SearchUnit) -> Iterator[Caution]:
    if drift.plan:
        if (ashore := drift.ashore_by(drift.plan.search.end)) >= _OFTEN_ASHORE:
            yield Caution(
                "search-the-shore",
                Severity.NOTE,
                f"By the end of this search, the chance that it is ashore is {percent(ashore)}. "
                "The plan covers only the water, so search the shore too.",
            )
        if drift.plan.crosses_land:
            yield Caution(
                "route-crosses-land",
                Severity.CAUTION,
                "The search route crosses land. A boat must cut those legs short. Check the whole "
                "route on a chart.",
            )
        return
    first, last = drift.particles.times[[0, -1]].tolist()
    start, end = unit.on_scene(first, drift.as_of)
    if start < first:
        why = f"the unit arrives before the release at {stamp(first)}. Check the times"
    elif end > last:
        why = (
            f"the search ends at {stamp(end)}, and the forecast at {stamp(last)}. Lengthen the "
            "forecast (--hours), or shorten the search"
        )
    else:
        why = "by then every particle is ashore or out of radar coverage. Search there"
    yield Caution("no-search-plan", Severity.CAUTION, f"There is no search plan: {why}.")


def _about_finished(drift: Drift) -> Iterator[Caution]:
    first, last = drift.particles.times[[0, -1]].tolist()
    searches = drift.release.searched
    outside = [each for each in searches if each.start < first - MINUTE or each.end > last + MINUTE]
    for search in outside:
        yield Caution(
            "search-outside-run",
            Severity.CAUTION,
            f"The search from {stamp(search.start)} to {stamp(search.end)} is not wholly within "
            "this run, and only the part within it counts. Check its times.",
        )
    if drift.searched_success > _SUSPICIOUS:
        yield Caution(
            "search-should-have-found",
            Severity.CAUTION,
            f"The finished searches had a high chance ({percent(drift.searched_success)}) and "
            "found nothing. The start, its time or the kind of object may be wrong. Check them, "
            "and give the start a radius (--within-km).",
        )
    elif not drift.searched_success and not outside:
        yield Caution(
            "search-elsewhere",
            Severity.NOTE,
            "No particle was in the searched areas at those times, so they change nothing. "
            "Check their corners and times.",
        )
