"""Doubts about the data as a whole: their age, their clocks and their history."""

from collections.abc import Iterator, Sequence

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.notes import SIMULATED
from hfr_desk.core.provenance import ForecastBasis, Provenance
from hfr_desk.core.radials import Radials, by_site
from hfr_desk.core.times import DAY, HOUR, duration, stamp

STALE_AGE = 3 * HOUR
"""A healthy hourly feed's newest stamp is one to two and a half hours old."""
_EXPIRED_AGE = 12 * HOUR
"""At this age the whole of a usual forecast lies in the past."""
_BEFORE_AS_OF = 2 * HOUR
_ENOUGH_HOURS = 11
"""Fewer hourly maps than this span less of the semidiurnal tide than its phase needs."""
_ENOUGH_LATELY = 6
"""Of the last day's hours. With fewer, the filter has not yet forgotten an outage."""
_HARDLY_ANY = 3
_SURPRISE = 2.0
_LEAST_SURPRISE = 0.05
"""A miss is sudden if it is twice the usual one, and over this many m/s: a radial's own noise."""
_LARGE_WIND_CHANGE = 0.05


def about_clock(
    newest: float, ahead: Sequence[Radials], clock: float, as_of: float | None, simulated: bool
) -> Iterator[Caution]:
    """`newest` is the time of the newest usable file. `ahead` are stamped after the clock."""
    if as_of is None and (age := clock - newest) > STALE_AGE:
        severity = Severity.UNRELIABLE if age > _EXPIRED_AGE else Severity.CAUTION
        yield Caution(
            "stale-data",
            Severity.NOTE if simulated else severity,
            f"STALE: the newest data are from {stamp(newest)}, {duration(age)} ago. This does not "
            "show the sea now. Check the radars, their link and this computer's clock. To replay "
            "the past, choose an as-of time (--as-of).",
        )
    if ahead:
        last, used = max(file.time for file in ahead), newest >= min(file.time for file in ahead)
        yield Caution(
            "clock",
            Severity.UNRELIABLE if used and as_of is None else Severity.CAUTION,
            f"Files of {', '.join(by_site(ahead))} are stamped up to {duration(last - clock)} "
            f"ahead of this computer's clock{'' if used else ', and are not used'}. Set the "
            "radar's clock or this computer's to the right UTC time, or shift the site's times "
            "(--time-shift).",
        )


def about_origin(provenance: Provenance) -> Iterator[Caution]:
    if provenance.simulated:
        yield Caution("simulated", Severity.CAUTION, SIMULATED)


def about_history(basis: ForecastBasis, newest: float) -> Iterator[Caution]:
    if (age := basis.as_of - newest) >= _BEFORE_AS_OF:
        yield Caution(
            "data-gap",
            Severity.UNRELIABLE if age > _EXPIRED_AGE else Severity.CAUTION,
            f"The newest usable data are {duration(age)} older than the as-of time. The currents "
            "since then are forecast, not measured.",
        )
    count = len(basis.measured)
    lately = sum(basis.measured[-1] - time < DAY for time in basis.measured)
    if count < _ENOUGH_HOURS or lately < _ENOUGH_LATELY:
        few, when = (count, "") if count < _ENOUGH_HOURS else (lately, " in the last day")
        yield Caution(
            "short-history",
            Severity.UNRELIABLE if count < _HARDLY_ANY else Severity.CAUTION,
            f"The radars measured only {few} h{when}. The history is too short to show the tide, "
            "so errors may be large. Forecast again as more files arrive.",
        )
    surprise = basis.surprise
    if surprise and surprise.miss >= max(_SURPRISE * surprise.usual, _LEAST_SURPRISE):
        yield Caution(
            "sudden-change",
            Severity.CAUTION,
            f"The newest radials differ by {100 * surprise.miss:.0f} cm/s from the forecast of "
            f"{duration(surprise.lead)} before (usually {100 * surprise.usual:.0f} cm/s). The "
            "wind may have shifted. Expect larger errors, and forecast again in an hour.",
        )
    if basis.wind_change >= _LARGE_WIND_CHANGE:
        yield Caution(
            "wind-change",
            Severity.NOTE,
            "The change of wind alters the forecast current. Expect more than the typical error. "
            "The search area allows for it.",
        )
