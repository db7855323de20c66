"""The drift for a request."""

from dataclasses import dataclass

from hfr_desk.analysis.subsurface.currents import currents_at_depth, history_needed
from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.times import HOUR, MINUTE, duration, stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment import beyond, forecasts, maps
from hfr_desk.deployment.judging import judged
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.ensemble import Sea
from hfr_desk.drift.run import check_release, run_drift
from hfr_desk.drift.scoring import score
from hfr_desk.forecast.settings import LONGEST_HOURS
from hfr_desk.trust.gather import TrackEvidence

__all__ = ["DriftRequest", "make_drift", "score"]

_SHORTEST_TRACE = 10 * MINUTE


@dataclass(frozen=True)
class DriftRequest:
    release: Release
    places: tuple[Place, ...] = ()
    now: float | None = None
    """If this is later than the data and the release, the run's length is counted from it."""


def make_drift(
    snapshot: Snapshot,
    request: DriftRequest,
    progress: Progress = silent,
    clock: float | None = None,
) -> Drift:
    """Where a release goes, or where it came from, with its cautions."""
    release, settings, now = request.release, snapshot.settings, snapshot.now
    area = maps.forecast_area(snapshot, progress)
    first, hours, ahead = _span(snapshot, request)
    last = release.time if release.backward else max(first, now) + hours * HOUR
    boundary, no_model = beyond.water_for(snapshot, area, release, first, last)
    try:
        source = check_release(release, boundary, settings.display)
    except HfrError as error:
        raise HfrError(f"{error} {no_model}".strip()) from error
    lead_in = first
    if release.depth:  # The profile below the surface is found from the surface's recent history.
        needed = history_needed(settings.subsurface, release.lat)
        lead_in = min(max(first - needed, snapshot.schedule.earliest(now)), first)
    field, assumed = forecasts.currents(snapshot, lead_in, ahead, progress), list[str]()
    if release.depth:
        field, assumed = currents_at_depth(
            field, release, first, snapshot.files[-1].time, snapshot.wind, settings.subsurface,
            progress,
        )  # fmt: skip
    field = beyond.with_model(snapshot, field, boundary, no_model)
    sea = Sea(field, boundary, now, snapshot.wind, request.places)
    drift = run_drift(release, sea, hours, settings.drift, settings.display, progress)
    drifted = TrackEvidence(
        drift, field, source, settings.forecast.hours, sea.wind, snapshot.wind_problem, assumed
    )
    return judged(drift, snapshot, clock, drifted)


def _span(snapshot: Snapshot, request: DriftRequest) -> tuple[float, float, float]:
    """The run's earliest time, its hours, and the hours of forecast currents that it needs."""
    release, now = request.release, snapshot.now
    hours: float = snapshot.settings.forecast.hours
    wait, usual = max(release.time - now, 0.0), forecasts.hours_ahead(snapshot, request.now)
    ahead = wait / HOUR + (0 if release.backward else hours)
    if ahead > LONGEST_HOURS:
        raise HfrError(
            f"The release is {duration(wait)} after the data of {stamp(now)}, and forecasts "
            f"reach {LONGEST_HOURS} h at most. Release earlier, or shorten the forecast."
        )
    ahead = max(ahead, usual)
    if not release.backward:
        return release.time, max(hours, usual - wait / HOUR), ahead
    first = max(release.time - hours * HOUR, snapshot.schedule.earliest(now))
    if release.time - first < _SHORTEST_TRACE:
        raise HfrError(
            f"Currents are at hand from {stamp(first)}, so there are none before "
            f"{stamp(release.time)} to trace it back through. Choose a later time."
        )
    return first, (release.time - first) / HOUR, ahead
