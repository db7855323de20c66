"""What past checks teach: how much to widen the errors, and the typical error."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, Seen
from hfr_desk.core.provenance import TypicalError
from hfr_desk.core.times import HOUR
from hfr_desk.forecast.checks import LEADS, TrackCheck

_CALIBRATED = (3, 6, 12)
_UNCHECKED = 1.3
"""The filter knows nothing of sudden weather or of lasting radar errors, so is this optimistic."""
_WEATHER = 0.085
_WEATHER_CHECKS = 8
"""A calm half day says nothing of the next change of wind, so errors have a floor, in m/s at 12
hours. This many 12-hour checks halve it."""
_DOUBT_OF_LEAD = 1.15
_TRUST_IN_SHORTER = 0.6
_PRIOR_CHECKS = 1.5
_LIMITS = (0.5, 3.0)
_LEAST_CHECKS = 3


@dataclass(frozen=True)
class Calibration:
    widths: tuple[float, ...]
    """How much wider than the filter's own the areas are to be at 3, 6 and 12 hours."""
    weather: float
    """The least error of the current at 12 hours, in m/s."""
    typical: TypicalError | None
    """At the longest lead with enough checks."""

    def applied(self, field: CurrentField, as_of: float) -> CurrentField:
        """The field with its errors scaled. Poorly seen water is never narrowed: no check saw it.

        An area sums the errors before it, so the factor on the current overshoots the widths.
        """
        widths = np.array(self.widths)
        factors = widths * np.sqrt(widths / np.append(widths[0], widths[:-1]))
        hours = np.maximum(field.times - as_of, 0)[:, None, None] / HOUR
        gain = np.interp(hours, (2.0, 5.5, 10.0), factors) ** 2
        gain = np.where(field.seen == Seen.WELL, gain, np.maximum(gain, 1.0))
        variance = np.maximum(field.covariance[..., :2].mean(axis=-1), 1e-8)
        gain = np.maximum(gain, self.weather**2 * hours / LEADS / variance).astype(np.float32)
        return replace(field, covariance=field.covariance * gain[..., None])


def calibrate(checks: Sequence[TrackCheck], history: float) -> Calibration:
    """The widths at which past 90% areas would have held 90%, shrunk toward a cautious default.

    A lead with few checks leans on the one before it. A short history is more cautious still,
    since the terms' variances are then guesses.
    """
    crossed = any(check.crossed for check in checks)
    checks = [check for check in checks if check.crossed == crossed]
    width = default = _UNCHECKED * (1 + 0.4 * np.exp(-history / (4 * HOUR)))
    widths = []
    for lead in _CALIBRATED:
        if reaches := _known([check.reach[lead - 1] for check in checks]):
            needed = np.clip(np.quantile(np.concatenate(reaches), 0.9), *_LIMITS)
            weight = len(reaches) / (len(reaches) + _PRIOR_CHECKS)
            width = needed**weight * width ** (1 - weight)
        widths.append(float(width))
        width = (width * _DOUBT_OF_LEAD) ** _TRUST_IN_SHORTER * default ** (1 - _TRUST_IN_SHORTER)
    weather = _WEATHER * _WEATHER_CHECKS / (_WEATHER_CHECKS + len(reaches))
    return Calibration(tuple(widths), weather, _typical(checks, crossed))


def _typical(checks: Sequence[TrackCheck], crossed: bool) -> TypicalError | None:
    for lead in reversed(_CALIBRATED):
        rows = _known([check.separation[lead - 1] for check in checks])
        if len(rows) >= _LEAST_CHECKS:
            return TypicalError(lead, float(np.concatenate(rows).mean()), len(rows), crossed)
    return None


def _known(rows: Sequence[Floats]) -> list[Floats]:
    return [row[np.isfinite(row)] for row in rows if np.isfinite(row).any()]
