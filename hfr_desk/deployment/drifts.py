"""A release's drift in a deployment's currents."""

from collections.abc import Sequence
from dataclasses import replace

from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.times import HOUR, MINUTE, duration, stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment import depths
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.ensemble import Sea
from hfr_desk.drift.run import check_release, run_drift
from hfr_desk.drift.scoring import score
from hfr_desk.forecast.settings import LONGEST_HOURS

__all__ = ["forecast_drift", "score"]

_SHORTEST_TRACE = 10 * MINUTE


def forecast_drift(
    snapshot: Snapshot, release: Release, places: Sequence[Place] = (), progress: Progress = silent
) -> Drift:
    settings, now = snapshot.settings, snapshot.now
    boundary = snapshot.forecast_area(progress).boundary
    check_release(release, boundary)
    hours: float = settings.forecast.hours
    wait = max(release.time - now, 0.0)
    ahead = wait / HOUR + (0 if release.backward else hours)
    if ahead > LONGEST_HOURS:
        raise HfrError(
            f"The release is {duration(wait)} after the data of {stamp(now)}, and forecasts "
            f"reach {LONGEST_HOURS} h at most. Release earlier, or shorten the forecast."
        )
    ahead, earliest = max(ahead, hours), snapshot.maps.schedule.earliest(now)
    first, warnings = release.time, [snapshot.wind_problem]
    if release.backward:
        first = max(release.time - hours * HOUR, earliest)
        if release.time - first < _SHORTEST_TRACE:
            raise HfrError(
                f"Currents are at hand from {stamp(first)}, so there are none before "
                f"{stamp(release.time)} to trace it back through. Choose a later time."
            )
        if release.time - first < hours * HOUR:
            hours = (release.time - first) / HOUR
            warnings.append(f"The trace ends at {stamp(first)}, where the currents begin.")
    # The profile below the surface is found from the surface's recent history.
    lead_in = max(first - depths.history_needed(snapshot), earliest) if release.depth else first
    currents = snapshot.currents(min(first, lead_in), ahead, progress)
    warnings.append(currents.notes["warnings"])
    notes = {**currents.notes, "warnings": " ".join(filter(None, warnings))}
    currents = replace(currents, notes=notes)
    if release.depth:
        place = release.lat, release.lon
        currents = depths.currents_at_depth(
            snapshot, currents, release.depth, place, progress, first
        )
    sea = Sea(currents, boundary, now, snapshot.wind, places)
    return run_drift(release, sea, hours, settings.drift, settings.display, progress)
