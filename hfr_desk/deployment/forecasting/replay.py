"""Hindcasts: the deployment replayed, forecasting from each past time with only what was known."""

from collections.abc import Sequence

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import HOUR, MINUTE, stamp
from hfr_desk.deployment.forecasting.forecasts import Forecaster
from hfr_desk.deployment.maps import Area
from hfr_desk.deployment.schedule import WINDOW, slot_of
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.forecast.checks import LEADS, check_tracks, later_tracks
from hfr_desk.forecast.settings import MODELS
from hfr_desk.forecast.skill import Agreement, ModeTable, Score, Skill, score_forecast
from hfr_desk.formats.geometry.shore import surroundings
from hfr_desk.mapping.oma.fit import Fit

_MOST_ORIGINS = 24
_MEMBERS = 100


def default_origins(
    snapshot: Snapshot, every: float | None = None, start: float | None = None
) -> list[float]:
    """Hourly from half a day of history on, or sooner in a short record; fewer in a long one."""
    schedule = snapshot.maps.schedule
    slots = schedule.stretch(max(schedule.slots))
    first = slot_of(start) if start else slots[0] + min(11, (slots[-1] - slots[0]) // 2)
    step = round(every / HOUR) if every else max(slots[-1] - first, 0) // _MOST_ORIGINS + 1
    chosen = [slot for slot in schedule.between(first, slots[-1] - 1) if (slot - first) % step == 0]
    return [schedule.slots[slot][-1].time for slot in chosen]


def measure_skill(
    snapshot: Snapshot, origins: Sequence[float], progress: Progress = silent
) -> Skill:
    if not origins:
        raise HfrError(
            "Skill needs forecasts with later data to check them against. Wait for more files."
        )
    scores: dict[str, list[Score]] = {model: [] for model in MODELS}
    refusals: dict[str, str] = {}
    pairs: dict[Area, list[Floats]] = {}
    windy = False
    for number, origin in enumerate(origins):

        def report(stage: str, share: float, number: int = number) -> None:
            progress(f"Replaying {stamp(origins[number])}", number / len(origins))

        forecaster = snapshot.at(origin, report).forecaster(report)
        later = snapshot.maps.schedule.between(slot_of(origin), slot_of(origin) + LEADS)
        fits = snapshot.maps.fits(forecaster.area, later, report)
        for model, outcome in _score(snapshot, forecaster, fits, report).items():
            if isinstance(outcome, Score):
                scores[model].append(outcome)
            else:
                refusals[model] = outcome
        history = forecaster.history
        windy |= bool(forecaster.driving.wind_key([origin, origin + LEADS * HOUR]))
        pairs = {forecaster.area: pairs.get(forecaster.area, [])}
        pairs[forecaster.area] += [
            np.array([fit.coefficients, history.coefficients(history.outlooks[-1], fit.time)])
            for fit in fits
            if fit.time > origin
        ]
    water = forecaster.area.domain.water
    return Skill(
        tuple(origins),
        scores,
        refusals,
        _mode_table(forecaster, pairs[forecaster.area]),
        _agreement(snapshot, forecaster, progress),
        water,
        surroundings(water.bounds, snapshot.coastline),
        snapshot.simulated,
        windy,
    )


def _score(
    snapshot: Snapshot, forecaster: Forecaster, fits: Sequence[Fit], progress: Progress
) -> dict[str, Score | str]:
    """Each model's score, or its reason for giving no forecast."""
    origin, area, maps = forecaster.as_of, forecaster.area, snapshot.maps
    # Scored against every vector that the radar left unflagged, not only those that we would keep.
    radials = [
        each.file.select(each.file.flags == 0)
        for each in snapshot.checked
        if len(each.kept) and origin < each.file.time <= origin + LEADS * HOUR + MINUTE
    ]
    ours = forecaster.field(LEADS, "stps")
    later, truth = ours.slices(slice(0, 0)), None
    if fits:
        later = maps.sequence(area, fits, progress)
        truth = later_tracks(ours, later, area.boundary)
    outcomes: dict[str, Score | str] = {}
    for model in MODELS:
        progress("", 0.0)
        try:
            forecast = forecaster.field(LEADS, model)
        except HfrError as error:
            outcomes[model] = str(error)
            continue
        diffusivity = snapshot.settings.drift.diffusivity
        tracks = (
            check_tracks(forecast, truth, area.boundary, diffusivity, _MEMBERS) if truth else None
        )
        outcomes[model] = score_forecast(forecast, radials, later, tracks)
    return outcomes


def _mode_table(forecaster: Forecaster, pairs: Sequence[Floats]) -> ModeTable:
    basis = forecaster.gridding.basis
    mapped, forecast = np.moveaxis(np.reshape(pairs, (-1, 2, basis.size)) @ basis.mixing.T, 1, 0)
    count = max(len(pairs), 1)
    energy, error = (np.square(each).sum(axis=0) / count for each in (mapped, forecast - mapped))
    return ModeTable(forecaster.gridding, energy, error)


def _agreement(snapshot: Snapshot, forecaster: Forecaster, progress: Progress) -> Agreement:
    area, schedule, last = forecaster.area, snapshot.maps.schedule, slot_of(forecaster.newest)
    squares, count = np.zeros((2, len(area.grid.nodes[0]), 2))
    slots = schedule.between(last - WINDOW + 1, last)
    for number, slot in enumerate(slots):
        progress("Comparing OMA with least squares", number / len(slots))
        if fit := snapshot.maps.fit(area, schedule.slots[slot], progress):
            totals = snapshot.maps.least_squares(area, schedule.slots[slot], weighted=False)
            difference = forecaster.gridding.velocity(fit.coefficients) - totals.velocity
            squares += np.nan_to_num(difference**2)
            count += np.isfinite(difference)
    rms = area.grid.spread(np.sqrt(squares / np.where(count > 0, count, np.nan)))
    rms[~area.grid.covered] = np.nan
    return Agreement(area.grid.lon, area.grid.lat, rms)
