"""Which hours a forecast is made from, and the forecast for a request."""

import math
from dataclasses import dataclass, replace

from hfr_desk.core.arrays import Ints
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.keep import Keep
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import HOUR, duration, slot_of, stamp
from hfr_desk.deployment import maps
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.judging import judged, provenance_of, with_site_doubts
from hfr_desk.deployment.schedule import WINDOW
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.forecast import barrick
from hfr_desk.forecast.forecasting import Fits, Forecast, forecast, with_past
from hfr_desk.forecast.misses import SPIN_UP
from hfr_desk.forecast.rivals import rival_field
from hfr_desk.forecast.settings import LONGEST_HOURS
from hfr_desk.mapping.area import Area
from hfr_desk.trust import provenance


@dataclass(frozen=True)
class ForecastRequest:
    now: float | None = None
    """If this is later than the data, the forecast's length is counted from it."""


def make_forecast(
    snapshot: Snapshot,
    request: ForecastRequest | None = None,
    progress: Progress = silent,
    clock: float | None = None,
) -> CurrentField:
    """The nowcast at the as-of time and the hours after it, with their cautions."""
    hours = hours_ahead(snapshot, request.now if request else None)
    return judged(currents(snapshot, snapshot.now, hours, progress), snapshot, clock)


def hours_ahead(snapshot: Snapshot, now: float | None) -> int:
    """How far a forecast must reach beyond the data, to reach its set length beyond `now`."""
    delay = 0 if now is None else max(math.ceil((now - snapshot.now) / HOUR), 0)
    return min(snapshot.settings.forecast.hours + delay, LONGEST_HOURS)


def currents(
    snapshot: Snapshot, start: float, hours: float, progress: Progress = silent
) -> CurrentField:
    """The forecast for at least so many hours, after the nowcasts since `start`."""
    start, hours = min(start, snapshot.now), math.ceil(hours)
    field = CACHE(work_out_currents, inputs_of(snapshot), start, hours, progress=progress)
    return with_site_doubts(field, snapshot, progress)


def inputs_of(snapshot: Snapshot) -> Snapshot:
    """Only what the currents are made from, so that no other change makes them again."""
    own = snapshot.settings
    settings = Settings(
        forecast=own.forecast,
        maps=own.maps,
        quality=own.quality,
        files=own.files,
        display=own.display,
        corrections=own.corrections,
    )
    return Snapshot(
        settings=settings,
        as_of=snapshot.now,
        files=snapshot.files,
        coastline=snapshot.coastline,
        wind=snapshot.wind,
        ahead=snapshot.ahead,
    )


def work_out_currents(
    snapshot: Snapshot, start: float, hours: int, progress: Progress = silent
) -> CurrentField:
    schedule, settings = snapshot.schedule, snapshot.settings.forecast
    # The window's map and its drifts start at different times, and share this.
    made = CACHE(forecast_of, snapshot, hours, progress=progress)
    field = shown_field(snapshot, made, settings.model)
    if start < snapshot.now:
        past = _fits_from(snapshot, made.fits, start, progress)
        field = with_past(made, field, past, start, progress, CACHE)
    files = provenance_of(snapshot, schedule.files(schedule.last - WINDOW + 1, schedule.last))
    told = provenance.of_forecast(files, made, settings, snapshot.wind is not None)
    return replace(field, provenance=told)


def forecast_of(
    snapshot: Snapshot,
    hours: int | None = None,
    progress: Progress = silent,
    keep: Keep = CACHE,
) -> Forecast:
    """Our own model's forecast, with all that it was made from."""
    schedule, settings, newest = snapshot.schedule, snapshot.settings, snapshot.files[-1]
    if (age := snapshot.now - newest.time) > WINDOW * HOUR:
        raise HfrError(
            f"The last usable file before {stamp(snapshot.now)} is {duration(age)} old, "
            f"too old to forecast from. Choose a time near {stamp(newest.time)}."
        )
    area = maps.forecast_area(snapshot, progress, keep)
    renewal = schedule.model_renewal(schedule.last)
    first = max(renewal - WINDOW + 1, schedule.stretch(schedule.last)[0])
    fits = _fits(snapshot, area, first, progress, keep)
    if not fits.hourly:
        raise HfrError("No recent vector is in the domain. Check the sites and any drawn domain.")
    learning = sum(slot_of(fit.time) <= renewal for fit in fits.hourly) or None
    earlier = [schedule.slots[slot] for slot in schedule.long_record(first)]
    return forecast(
        replace(fits, learning=learning, earlier=earlier),
        snapshot.wind,
        replace(settings.forecast, hours=hours or settings.forecast.hours),
        snapshot.now,
        progress,
        keep,
    )


def shown_field(snapshot: Snapshot, made: Forecast, model: str, keep: Keep = CACHE) -> CurrentField:
    """Our forecast's currents, or a rival model's for the same times."""
    if model == "stps":
        return made.field
    schedule, settings = snapshot.schedule, replace(snapshot.settings.forecast, model=model)
    slots = schedule.between(schedule.last - round(barrick.TRAILING / HOUR) + 1, schedule.last)
    hours = [schedule.slots[slot] for slot in slots]
    return rival_field(made.field, made.fits.gridding, hours, settings, keep)


def prepare_next_hour(snapshot: Snapshot, progress: Progress, start: float = math.inf) -> None:
    """Put in the cache any domain, model and nowcasts since `start` that the next files will need.

    It changes no result, and takes little time when no renewal is due.
    """
    then = inputs_of(snapshot.foreseen(progress))
    maps.boundary_of(maps.forecast_area(then, progress))
    work_out_currents(then, max(start, then.schedule.earliest(then.now)), 1, progress)


def _fits(snapshot: Snapshot, area: Area, first: int, progress: Progress, keep: Keep) -> Fits:
    schedule, gridding = snapshot.schedule, maps.gridding_of(snapshot, area, progress, keep)
    hourly = maps.fits_of(
        snapshot, gridding, schedule.between(first, schedule.last), progress, keep
    )
    views = _views(snapshot, area, slot_of(hourly[-1].time), keep) if hourly else {}
    return Fits(gridding, hourly, views)


def _views(snapshot: Snapshot, area: Area, first: int, keep: Keep) -> dict[int, Ints]:
    """What `Fits.best_view` needs for the slots from `first` on."""
    slots = snapshot.schedule.between(first - 2, snapshot.schedule.last)
    return {slot: maps.view_in(snapshot, area, slot, keep) for slot in slots}


def _fits_from(snapshot: Snapshot, recent: Fits, start: float, progress: Progress) -> Fits:
    """The fits that the filter needs to know the currents from `start` on."""
    schedule = snapshot.schedule
    if start < (earliest := schedule.earliest(snapshot.now)):
        raise HfrError(
            f"Currents are at hand from {stamp(earliest)}, which is after the release at "
            f"{stamp(start)}. Release later, or forecast as of an earlier time."
        )
    area, fits = maps.forecast_area(snapshot, progress), recent
    if start < recent.hourly[0].time:
        before = schedule.between(schedule.stretch(schedule.last)[0], slot_of(start))
        fits = _fits(snapshot, area, before[-SPIN_UP:][0], progress, CACHE)
    opening = max((fit.time for fit in fits.hourly if fit.time <= start), default=start)
    return replace(fits, views=_views(snapshot, area, slot_of(opening), CACHE))
