"""One line that says how far a deployment can be trusted to show the sea now."""

from collections.abc import Mapping
from dataclasses import dataclass

from hfr_desk.core.cautions import Trust, verdict
from hfr_desk.core.display import Display
from hfr_desk.core.times import duration
from hfr_desk.trust.data import STALE_AGE

_AHEAD = STALE_AGE / 6
"""A file's stamp is the middle of its averaging, so it is never half an hour in the future."""
_RANK = list(Trust)
_RESULT = {Trust.CAUTION: "needs caution", Trust.UNRELIABLE: "is UNRELIABLE"}


@dataclass(frozen=True)
class Standing:
    text: str
    trust: Trust | None
    """None while nothing is wrong so far, but there is no forecast to judge yet."""


def standing(
    newest: float,
    clock: float,
    live: bool,
    as_of: float | None,
    troubled: Mapping[str, str],
    result: Trust | None,
    display: Display,
) -> Standing:
    """It is good only if the data are fresh, no site is in doubt and the result is good.

    `troubled` gives the state of each site that is in doubt. `result` is the worst verdict shown.
    """
    text, trust = _age(newest, clock, live, as_of, display)
    if troubled:
        states = ", ".join(f"{name} ({state.lower()})" for name, state in troubled.items())
        text += f" Sites in doubt: {states}."
        trust = worst(trust, Trust.CAUTION)
    if result in _RESULT and (live or as_of is not None):
        text += f" The forecast {_RESULT[result]}."
        trust = worst(trust, result)
    return Standing(text, None if trust is Trust.GOOD and result is None else trust)


def worst(*verdicts: Trust) -> Trust:
    return max(verdicts, key=_RANK.index, default=verdict(()))


def _age(
    newest: float, clock: float, live: bool, as_of: float | None, display: Display
) -> tuple[str, Trust]:
    stamp, age = display.stamp(newest), duration(abs(clock - newest))
    if as_of is not None:
        return f"REPLAY as of {display.stamp(as_of)}. Later files are ignored.", Trust.CAUTION
    if not live:
        text = f"REPLAY, not the sea now. The newest data are from {stamp}, {age} ago."
        return text, Trust.CAUTION
    if newest - clock > _AHEAD:
        text = f"CHECK THE CLOCKS. The newest data, {stamp}, are {age} in the future."
        return text, Trust.UNRELIABLE
    if clock - newest > STALE_AGE:
        return f"STALE. No usable data for {age}, since {stamp}. Check the sites.", Trust.UNRELIABLE
    return f"Live. The newest data are from {stamp}, {age} ago.", Trust.GOOD
