"""Hindcasts: the deployment replayed, forecasting from each past time with only what was known."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.keep import Keep
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials, by_site
from hfr_desk.core.times import HOUR, MINUTE, slot_of, stamp
from hfr_desk.deployment import maps
from hfr_desk.deployment.cache import CACHE, Cache
from hfr_desk.deployment.forecasts import forecast_of, shown_field
from hfr_desk.deployment.judging import with_site_doubts
from hfr_desk.deployment.maps import Area
from hfr_desk.deployment.schedule import WINDOW
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.forecast import hindcast
from hfr_desk.forecast.checks import LEADS, TrackCheck, check_tracks, later_tracks
from hfr_desk.forecast.forecasting import Forecast
from hfr_desk.forecast.settings import MODELS
from hfr_desk.forecast.skill import Score, Skill, score_forecast
from hfr_desk.forecast.witness import Testimony, Witness, judge_by
from hfr_desk.formats.geometry.shore import surroundings
from hfr_desk.mapping.maps import map_sequence

_MOST_ORIGINS = 24
_MEMBERS = 100
_MOST_WITNESSED = 18
"""Forecasts with a site left out, over all sites. Each needs a domain of its own."""


def default_origins(
    snapshot: Snapshot, every: float | None = None, start: float | None = None
) -> list[float]:
    """Hourly from half a day of history on, or sooner in a short record; fewer in a long one."""
    schedule = snapshot.schedule
    slots = schedule.stretch(schedule.last)
    first = slot_of(start) if start else slots[0] + min(11, (slots[-1] - slots[0]) // 2)
    step = round(every / HOUR) if every else max(slots[-1] - first, 0) // _MOST_ORIGINS + 1
    chosen = [slot for slot in schedule.between(first, slots[-1] - 1) if (slot - first) % step == 0]
    return [schedule.slots[slot][-1].time for slot in chosen]


def measure_skill(
    snapshot: Snapshot, origins: Sequence[float], progress: Progress = silent
) -> Skill:
    """Score the forecasts from these times. An archive must have been read `whole`."""
    if not origins:
        raise HfrError(
            "Skill needs forecasts with later data to check them against. Wait for more files."
        )
    scores: dict[str, list[Score]] = {model: [] for model in MODELS}
    refusals: dict[str, str] = {}
    pairs: dict[Area, list[Floats]] = {}
    keep, schedule, windy = Cache(), snapshot.schedule, False
    for number, origin in enumerate(origins):

        def report(stage: str, share: float, number: int = number) -> None:
            progress(f"Replaying {stamp(origins[number])}", number / len(origins))

        then = snapshot.at(origin, report)
        made, area = forecast_of(then, LEADS, report, keep), maps.forecast_area(then, report, keep)
        later = schedule.between(slot_of(origin), slot_of(origin) + LEADS)
        fits = maps.fits_of(snapshot, made.fits.gridding, later, report, keep)
        views = [maps.view_in(snapshot, area, slot_of(fit.time), keep) for fit in fits]
        mapped = map_sequence(made.fits.gridding, fits, views) if fits else None
        for model, outcome in _score(snapshot, then, made, mapped, report, keep).items():
            if isinstance(outcome, Score):
                scores[model].append(outcome)
            else:
                refusals[model] = outcome
        windy |= made.history.drivers.sampled([origin, origin + LEADS * HOUR]).wind is not None
        pairs = {area: pairs.get(area, []) + hindcast.mapped_and_forecast(made, fits)}
    gridding, water, last = made.fits.gridding, area.domain.water, then.schedule.last
    hours = [schedule.slots[slot] for slot in schedule.between(last - WINDOW + 1, last)]
    return Skill(
        tuple(origins),
        scores,
        refusals,
        hindcast.mode_table(gridding, pairs[area]),
        hindcast.agreement(area, gridding, hours, snapshot.settings.maps, progress, keep),
        water,
        surroundings(water.bounds, snapshot.coastline),
        snapshot.simulated,
        windy,
        _witnesses(snapshot, origins, progress, keep),
    )


def testimonies(
    snapshot: Snapshot,
    left_out: Sequence[str],
    origin: float,
    progress: Progress = silent,
    keep: Keep = CACHE,
) -> dict[str, Testimony]:
    """What these sites' later radials say of the forecast that the other sites would have made."""
    then = snapshot.at(origin, progress)
    then = replace(
        then,
        entries=[e for e in then.entries if not e.file or e.file.site.name not in left_out],
        files=[file for file in then.files if file.site.name not in left_out],
    )
    field = with_site_doubts(forecast_of(then, LEADS, progress, keep).field, then, progress)
    later = by_site(_later_radials(snapshot, origin))
    found = {site: judge_by(field, later.get(site, [])) for site in left_out}
    return {site: testimony for site, testimony in found.items() if testimony}


def _witnesses(
    snapshot: Snapshot, origins: Sequence[float], progress: Progress, keep: Keep
) -> list[Witness]:
    """Each site in turn, at a few of the origins that have 12 hours after them."""
    sites = list(by_site(snapshot.files))
    full = [each for each in origins if each + LEADS * HOUR <= snapshot.files[-1].time + MINUTE]
    step = len(full) * len(sites) // (_MOST_WITNESSED + 1) + 1
    witnesses = []
    for number, site in enumerate(sites * (len(sites) > 1)):

        def report(stage: str, share: float, number: int = number) -> None:
            progress(f"Leaving out {sites[number]}", number / len(sites))

        heard: list[Testimony] = []
        for origin in full[min(step, len(full)) // 2 :: step]:
            with suppress(HfrError):  # The other sites may have had no data yet.
                heard += testimonies(snapshot, [site], origin, report, keep).values()
        witnesses += [Witness(site, heard)] * bool(heard)
    return witnesses


def _later_radials(snapshot: Snapshot, origin: float) -> list[Radials]:
    """Every vector that the radar left unflagged, and not only those that we would keep."""
    return [
        each.file.select(each.file.flags == 0)
        for each in snapshot.checked
        if len(each.kept) and origin < each.file.time <= origin + LEADS * HOUR + MINUTE
    ]


def _score(
    snapshot: Snapshot,
    then: Snapshot,
    made: Forecast,
    mapped: CurrentField | None,
    progress: Progress,
    keep: Keep,
) -> dict[str, Score | str]:
    """Each model's score, or its reason for giving no forecast."""
    boundary = maps.boundary_of(maps.forecast_area(then, progress, keep), keep)
    radials = _later_radials(snapshot, then.now)
    later = mapped or made.field.slices(slice(0, 0))
    truth = later_tracks(made.field, mapped, boundary) if mapped else None
    diffusivity = snapshot.settings.drift.diffusivity

    def checked(field: CurrentField) -> TrackCheck | None:
        return check_tracks(field, truth, boundary, diffusivity, _MEMBERS) if truth else None

    outcomes: dict[str, Score | str] = {}
    for model in MODELS:
        progress("", 0.0)
        try:
            forecast = with_site_doubts(shown_field(then, made, model, keep), then, progress)
        except HfrError as error:
            outcomes[model] = str(error)
            continue
        score = score_forecast(forecast, radials, later, checked(forecast))
        outcomes[model] = replace(score, bare=checked(made.bare)) if model == "stps" else score
    return outcomes
