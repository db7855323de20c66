"""The tides of the weeks before the filter's own hours, which tell springs from neaps.

Tides are broad, so a sample of the hours and of their radials, fitted with the leading patterns,
is enough to find them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials, pool
from hfr_desk.core.times import DAY, HOUR, duration
from hfr_desk.forecast.drivers import Drivers, WindDriven
from hfr_desk.forecast.tides import Tides, fit_tides
from hfr_desk.forecast.wind import Coupling
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit, fit_radials

PATTERNS = 32
_MOST_VECTORS = 500
"""Of an hour's radials: about fifteen for each pattern."""
_TO_RESOLVE = 15 * DAY
"""Long enough to tell S2 from M2 and O1 from K1."""
_HELD_OUT = 4 * DAY
_LEAST_FITTED = 60
_LEAST_TRIED = 10
"""Maps: three for each unknown of a pattern's fit, and enough to see a gain of `_WORTHWHILE`."""
_WORTHWHILE = 0.9
_CHANGE_OVER = (3 * HOUR, 10 * HOUR)

Hours = Sequence[Sequence[Radials]]


@dataclass(frozen=True, eq=False)
class TideTrial:
    tides: Tides | None
    """None unless they helped."""
    in_words: str


def long_record_tides(
    basis: Basis,
    hours: Hours,
    wind: WindDriven | None,
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> TideTrial | None:
    """The trial of the tides in the files of these hours. None if they are too few for one."""
    if not resolves_tides([_time_of(files) for files in hours]):
        return None
    broad, fits = keep(leading, basis), []
    for number, files in enumerate(hours):
        progress("Mapping the earlier days", number / len(hours))
        if fit := keep(fit_broadly, broad, files):
            fits.append(fit)
    if not resolves_tides(times := [fit.time for fit in fits]):
        return None
    # Without the wind's part, a sea breeze would be counted again as a diurnal tide.
    past = wind and WindDriven(wind.forcing.relative_to(times), keep(Coupling, broad))
    return keep(try_tides, broad, fits, Drivers(past).sampled(times))


def leading(basis: Basis) -> Basis:
    return replace(basis, mixing=basis.mixing[:, :PATTERNS], variances=basis.variances[:PATTERNS])


def fit_broadly(basis: Basis, files: Sequence[Radials]) -> Fit | None:
    """One hour's fit with the leading patterns only, from an even sample of its radials."""
    vectors = pool(files)
    sample = np.linspace(0, len(vectors) - 1, min(len(vectors), _MOST_VECTORS)).astype(int)
    return fit_radials(basis, vectors[sample], _time_of(files), rounds=1)


def resolves_tides(times: Sequence[float]) -> bool:
    """Whether maps at these times are enough both to fit the tides and to try them."""
    fitted = [time for time in times if time <= times[-1] - _HELD_OUT]
    return len(fitted) >= _LEAST_FITTED and fitted[-1] - fitted[0] >= _TO_RESOLVE


def try_tides(basis: Basis, fits: Sequence[Fit], drivers: Drivers) -> TideTrial:
    """Fit the tides without the last four days, and see if they explain the changes in those."""
    fits, split = [drivers.removed(fit) for fit in fits], fits[-1].time - _HELD_OUT
    held_out = [fit for fit in fits if fit.time > split]
    tidal = Drivers(tides=fit_tides(basis, fits[: -len(held_out)]))
    plain, rest = _changes(held_out), _changes([tidal.removed(fit) for fit in held_out])
    if len(plain) < _LEAST_TRIED:
        return TideTrial(None, "Not used: the record is too broken to try them on.")
    before, after = np.sqrt(np.mean(np.square([plain, rest]), axis=1))
    measured = (
        f"In {duration(_HELD_OUT)} left out of their fit, the broad flow changed by "
        f"{100 * before:.1f} cm/s over some hours, and by {100 * after:.1f} cm/s without them."
    )
    if after > _WORTHWHILE * before or not (tides := fit_tides(basis, fits)).names:
        return TideTrial(None, f"Not used, since they give no clear gain. {measured}")
    span = duration(fits[-1].time - fits[0].time)
    return TideTrial(tides, f"Used: {', '.join(tides.names)}, from {span} of data. {measured}")


def _changes(fits: Sequence[Fit]) -> list[float]:
    """The RMS change, as the radars see it, between each two maps that are some hours apart."""
    return [
        later.as_seen(later.coefficients - earlier.coefficients)
        for earlier in fits
        for later in fits
        if _CHANGE_OVER[0] <= later.time - earlier.time <= _CHANGE_OVER[1]
    ]


def _time_of(files: Sequence[Radials]) -> float:
    return sum(file.time for file in files) / len(files)
