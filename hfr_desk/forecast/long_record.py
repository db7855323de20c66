"""What the weeks before the filter's own hours teach: the response to wind, and the tides.

Both are broad, so a small copy of the filter on the leading patterns is enough to find them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.progress import Progress
from hfr_desk.core.times import DAY, HOUR, duration
from hfr_desk.forecast.drivers import Drivers, WindDriven
from hfr_desk.forecast.learning import learn_variances
from hfr_desk.forecast.stps import State, Stps
from hfr_desk.forecast.terms import temporal_terms
from hfr_desk.forecast.tides import Tides, fit_tides
from hfr_desk.forecast.wind import Belief
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit

PATTERNS = 32
HELD_OUT = 96
"""The newest maps, on which the tides are tried."""
_TO_RESOLVE = 15 * DAY
"""Long enough to tell S2 from M2 and O1 from K1. Half of its hours must be there."""
_LEARNING = 48
_LEADS = (3, 6, 9, 12)
_WORTHWHILE = 0.98
_STRETCHES = 4
_TRUST = 0.5
"""The sea's layering changes from week to week, so older evidence counts for this much."""


@dataclass(frozen=True, eq=False)
class TideTrial:
    tides: Tides | None
    """None unless they helped."""
    in_words: str


def leading(basis: Basis) -> Basis:
    return replace(basis, mixing=basis.mixing[:, :PATTERNS], variances=basis.variances[:PATTERNS])


def learn_response(
    basis: Basis, fits: Sequence[Fit], wind: WindDriven, progress: Progress
) -> Belief:
    """The belief after these hours, all of which must have a reported wind."""
    drivers = Drivers(wind)
    model = _model(basis, [drivers.removed(fit) for fit in fits[-_LEARNING:]])
    for number, state in enumerate(_states(model, drivers, fits)):
        progress("Learning the response to the wind", number / len(fits))
        taught = state.taught
    if taught is None:
        return wind.belief
    return wind.belief.within(Belief.of(_TRUST * taught.information, _TRUST * taught.evidence))


def resolves_tides(times: Sequence[float]) -> bool:
    """Whether maps at these times are enough both to fit the tides and to try them."""
    fitted = times[:-HELD_OUT]
    return 2 * len(fitted) * HOUR >= _TO_RESOLVE and fitted[-1] - fitted[0] >= _TO_RESOLVE


def try_tides(basis: Basis, fits: Sequence[Fit], progress: Progress) -> TideTrial:
    """Forecast the newest days with and without the tides of the days before them.

    They are used if they lower the error by 2% overall, and in most parts of those days.
    """
    fitted = fit_tides(basis, fits[:-HELD_OUT])
    plain, tidal = (_misses(basis, fits, Drivers(tides=each), progress) for each in (None, fitted))
    if len(plain) < _STRETCHES:
        return TideTrial(None, "Not used: the record is too broken to try them on.")
    wins = sum(part.sum() > 0 for part in np.array_split(plain - tidal, _STRETCHES))
    without, with_them = np.sqrt(plain.mean()), np.sqrt(tidal.mean())
    measured = (
        f"On {HELD_OUT} past hours left out of their fit, the broad flow was forecast to "
        f"{100 * with_them:.1f} cm/s with them and {100 * without:.1f} cm/s without."
    )
    if with_them > _WORTHWHILE * without or 2 * wins <= _STRETCHES:
        return TideTrial(None, f"Not used, since they give no clear gain. {measured}")
    progress("Trying the tides of the whole record", 1.0)
    tides, span = fit_tides(basis, fits), duration(fits[-1].time - fits[0].time)
    return TideTrial(tides, f"Used: {', '.join(tides.names)}, from {span} of data. {measured}")


def _misses(basis: Basis, fits: Sequence[Fit], drivers: Drivers, progress: Progress) -> Floats:
    """The mean square error, as the radars see it, of each forecast of a held-out hour."""
    rest = [drivers.removed(fit) for fit in fits[-HELD_OUT - _LEARNING :]]
    model, misses = _model(basis, rest[:_LEARNING]), []
    for number, state in enumerate(_states(model, Drivers(), rest)):
        progress("Trying the tides of the whole record", number / len(rest))
        for later in rest[number + 1 : number + 1 + _LEADS[-1]] * (number >= _LEARNING):
            if round((later.time - state.time) / HOUR) in _LEADS:
                expected = model.coefficients(state.mean, state.time, later.time)
                misses.append(later.as_seen(expected - later.coefficients) ** 2)
    return np.array(misses)


def _model(basis: Basis, fits: Sequence[Fit]) -> Stps:
    terms = temporal_terms(basis.domain.projection.lat)
    return Stps(basis, terms, learn_variances(basis, terms, fits))


def _states(model: Stps, drivers: Drivers, fits: Sequence[Fit]) -> Iterator[State]:
    state = model.ignorance(fits[0].time)
    for fit in fits:
        state = model.assimilate(state, drivers.removed(fit), drivers.doubts(fit.time))
        yield state
