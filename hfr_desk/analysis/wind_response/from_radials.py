"""The isotropic response to the wind, from a few days of radials. One site is enough.

The uniform current of `uniform_flow` is regressed on the earlier wind as in `time_domain` (Kim,
Cornuelle and Terrill 2009, eq. 24 to 27). A few days cannot support the paper's other forms.
"""

from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.analysis.vectors import Complexes, as_complex
from hfr_desk.analysis.wind_response.response import (
    ANISOTROPIC,
    ISOTROPIC,
    Estimate,
    Response,
    jackknife,
)
from hfr_desk.analysis.wind_response.series import WELL_COVERED, detided
from hfr_desk.analysis.wind_response.stress import stress_of_speed, wind_stress
from hfr_desk.analysis.wind_response.study import (
    FailedTest,
    check_overlap,
    first_failed_test,
    interval_of,
    rms_speed,
)
from hfr_desk.analysis.wind_response.time_domain import LaggedRegression
from hfr_desk.analysis.wind_response.uniform_flow import only_axis, sectors, uniform_current
from hfr_desk.core.arrays import Floats
from hfr_desk.core.progress import Progress, silent
from hfr_desk.mapping.radial_series import RadialSeries

LEAST_HOURS = 120
"""The shortest record for which tests/benchmarks/wind_estimates.py checks the interval."""
DIRECTION_ERROR = 7.0
"""Degrees. A judgement: 5° each for the antenna's bearing and the wind's direction over the sea.
No scatter in the data can show either."""
_SECTORS = 5
"""Few enough that leaving one out changes the water that is seen, and not only the noise."""


@dataclass(frozen=True, eq=False)
class RadialStudy:
    """The isotropic response of the uniform current, with the parts of its error."""

    series: RadialSeries
    axis: complex | None
    """The beams' direction, if only the current along it is seen."""
    hours: int
    """With both wind and radials."""
    wind_speed: float
    """Its RMS over those hours."""
    linear: bool
    """Whether the current follows the wind's velocity better than its stress."""
    estimate: Estimate
    """Per pascal. A linear law is scaled to agree with the stress at `wind_speed`."""
    other: Estimate
    """The same under the law that did worse."""
    sector_error: float
    """Degrees: the jackknife's error from leaving out each sector of the beams in turn."""
    failed: FailedTest | None
    measured: Complexes
    driven: Complexes
    """The hourly current and the part of it that the wind explains, without mean and tides."""

    @property
    def stress(self) -> float:
        """That of the RMS wind."""
        return stress_of_speed(self.wind_speed)

    @property
    def errors(self) -> dict[str, float]:
        """The independent parts of the veering's standard error, in degrees."""
        weather = self.estimate.veering()[1]
        return {"weather": weather, "sectors": self.sector_error, "directions": DIRECTION_ERROR}

    @property
    def veering(self) -> tuple[float, float]:
        """Degrees to the right of a steady wind, and their whole standard error."""
        return self.estimate.veering()[0], float(np.linalg.norm(list(self.errors.values())))

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval of the veering."""
        return interval_of(*self.veering)


def study_radials(
    series: RadialSeries, wind: Floats, longest_lag: int, progress: Progress = silent
) -> RadialStudy:
    """Estimate the response to an (hour, 2) wind with NaN in its gaps.

    The paper forces with the stress. A gale mixes its momentum deeper, so the current may follow
    the wind's velocity instead. Both laws are fitted, and the one that better predicts the blocks
    left out is kept.
    """
    series = series.well_covered(WELL_COVERED)
    axis = only_axis(series)
    current, stress = uniform_current(series, axis), as_complex(wind_stress(wind))
    both = check_overlap(current, stress, LEAST_HOURS)
    speed = rms_speed(wind[both])
    scaled = as_complex(wind) * stress_of_speed(speed) / speed
    progress("Regressing on the earlier wind", 0.0)
    laws = [(forcing, *_fit(current, forcing, axis, longest_lag)) for forcing in (stress, scaled)]
    laws.sort(key=lambda law: law[2].held_out_ratio)
    (forcing, regression, estimate), (_, _, other) = laws
    steady, turns, groups = estimate.response.steady(1), [], sectors(series, _SECTORS)
    for number, cells in enumerate(groups if len(groups) > 1 else []):
        progress("Leaving out each sector", number / len(groups))
        rest = uniform_current(series.among(np.setdiff1d(np.arange(len(series)), cells)), axis)
        if np.isfinite(rest + forcing).sum() >= LEAST_HOURS / 2:
            found = _fit(rest, forcing, axis, longest_lag)[1].response.steady(1)
            turns.append(np.angle(found * np.conj(steady), deg=True))
    sector_error = float(jackknife(np.array(turns))) if len(turns) > 1 else 0.0
    driven = np.einsum("hcl,cl->h", regression.lagged, estimate.response.kernel)
    pair = np.full((2, len(both)), complex(np.nan, np.nan))
    along = driven if axis is None else (driven / axis).real
    pair[:, both] = detided(np.column_stack([current, along])[both], both).T
    return RadialStudy(
        series, axis, int(both.sum()), speed, forcing is scaled, estimate, other, sector_error,
        first_failed_test(estimate, regression.evidence(), forcing), pair[0], pair[1],
    )  # fmt: skip


def _fit(
    current: Complexes, forcing: Complexes, axis: complex | None, longest_lag: int
) -> tuple[LaggedRegression, Estimate]:
    """Along one axis e, the speed is a τx + b τy, and an isotropic response is then e (a − ib)."""
    form = ISOTROPIC if axis is None else ANISOTROPIC
    regression = LaggedRegression(current, forcing, longest_lag, form)
    estimate = regression.estimate(form)
    if axis is None:
        return regression, estimate

    def isotropic(response: Response) -> Response:
        kernel = axis * (response.kernel[..., :1, :] - 1j * response.kernel[..., 1:2, :])
        return Response(response.lags, kernel * np.array([[1], [1j], [0]]))

    both = isotropic(estimate.response), isotropic(estimate.replicates)
    return regression, replace(estimate, response=both[0], replicates=both[1])
