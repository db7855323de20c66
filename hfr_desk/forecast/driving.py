"""The wind and the tides behind one forecast, and what the weeks before it say of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials, pool
from hfr_desk.core.times import DAY, HOUR, slot_of
from hfr_desk.core.wind import Wind
from hfr_desk.forecast import long_record
from hfr_desk.forecast.drivers import Drivers, WindDriven
from hfr_desk.forecast.long_record import TideTrial
from hfr_desk.forecast.settings import LONGEST_HOURS
from hfr_desk.forecast.wind import Belief, Coupling, Forcing, wind_forcing
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit, fit_radials
from hfr_desk.mapping.oma.gridding import Gridding

_BEFORE = 9 * DAY
_AFTER = 2 * DAY + (LONGEST_HOURS + 2) * HOUR
"""The forcing spans a release a week old, and a forecast as of two days after the newest file."""
_LEAST_HOURS = 3
_MOST_VECTORS = 1500
"""Of an earlier hour's radials: about fifty for each of the broad patterns that are fitted."""

Hours = Sequence[Sequence[Radials]]


def find_drivers(
    gridding: Gridding,
    wind: Wind | None,
    usual: Sequence[float],
    newest: float,
    earlier: Hours = (),
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> tuple[Drivers, TideTrial | None]:
    """The drivers of a filter that runs to `newest`, and the trial of the long record's tides.

    The wind's forcing is taken less its mean over the `usual` times, which the radars see.
    """
    times, forcing = [_time_of(files) for files in earlier], None
    if wind:
        centre = gridding.basis.domain.water.representative_point()
        start = (slot_of(min([*times[:1], usual[0] - _BEFORE])) - 1) * HOUR
        whole = keep(wind_forcing, wind, centre.y, centre.x, start, slot_of(newest) * HOUR + _AFTER)
        forcing = whole.relative_to(usual) if whole else None
    windy = _with_changing_wind(times, forcing)
    belief, trial = None, None
    if windy or long_record.resolves_tides(times):
        past = forcing.relative_to(windy).sampled(times) if forcing and windy else None
        belief, trial = keep(
            learn_from_record, gridding, earlier, past, windy, progress=progress, keep=keep
        )
    tides = trial.tides if trial else None
    if forcing is None:
        return Drivers(tides=tides), trial
    coupling = keep(Coupling, gridding.basis)
    return Drivers(WindDriven(forcing, coupling, belief or coupling.prior), tides), trial


def learn_from_record(
    gridding: Gridding,
    hours: Hours,
    forcing: Forcing | None,
    windy: Sequence[float],
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> tuple[Belief | None, TideTrial | None]:
    """The response to wind, from the hours at the `windy` times, and the tides, from all."""
    basis, belief = keep(long_record.leading, gridding.basis), None
    tidal, reported = long_record.resolves_tides([_time_of(files) for files in hours]), set(windy)
    fits = []
    for number, files in enumerate(hours):
        progress("Mapping the earlier days", number / len(hours))
        if (tidal or _time_of(files) in reported) and (fit := keep(fit_broadly, basis, files)):
            fits.append(fit)
    if forcing and len(blown := [fit for fit in fits if fit.time in reported]) >= _LEAST_HOURS:
        coupling = Coupling(basis)
        wind = WindDriven(forcing, coupling, coupling.prior)
        belief = long_record.learn_response(basis, blown, wind, progress)
        # Or a sea breeze would be counted again as a diurnal tide.
        fits = list(map(Drivers(replace(wind, belief=belief)).removed, fits))
    if not tidal or not long_record.resolves_tides([fit.time for fit in fits]):
        return belief, None
    return belief, long_record.try_tides(basis, fits, progress)


def fit_broadly(basis: Basis, files: Sequence[Radials]) -> Fit | None:
    """One hour's fit with the leading patterns only, from an even sample of its radials."""
    vectors = pool(files)
    sample = np.linspace(0, len(vectors) - 1, min(len(vectors), _MOST_VECTORS)).astype(int)
    return fit_radials(basis, vectors[sample], _time_of(files))


def _time_of(files: Sequence[Radials]) -> float:
    return sum(file.time for file in files) / len(files)


def _with_changing_wind(times: Sequence[float], forcing: Forcing | None) -> list[float]:
    """Those of the times that have a reported wind; none if it never changed."""
    if forcing is None:
        return []
    reported = {slot_of(time) for time in forcing.times[forcing.known]}
    chosen = [time for time in times if slot_of(time) in reported]
    return chosen if chosen and forcing.relative_to(chosen).sampled(chosen).currents.any() else []
