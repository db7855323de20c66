"""The map layers that come from the current's gradients: divergence, vorticity and gathering."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField, Seen, between
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import pool
from hfr_desk.core.scalar_map import Quantity, ScalarMap
from hfr_desk.core.times import HOUR, duration, stamp
from hfr_desk.deployment import export, maps
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.forecasts import forecast_of, make_forecast
from hfr_desk.deployment.judging import judged, provenance_of
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.gathering import contraction
from hfr_desk.forecast.kinematics import forecast_rates, realised_share
from hfr_desk.formats.currents.scalar_netcdf import write_scalar_map
from hfr_desk.mapping import oi
from hfr_desk.mapping.area import Area
from hfr_desk.mapping.maps import current_at, required_fit, view
from hfr_desk.mapping.oma.kinematics import Kinematics
from hfr_desk.mapping.settings import METHODS

LAYERS = {
    "gathering": "Where floating material gathers",
    "divergence": "Spreading and converging (divergence)",
    "vorticity": "Turning (vorticity)",
    "gathering-error": "Uncertainty of gathering",
    "divergence-error": "Uncertainty of divergence",
    "vorticity-error": "Uncertainty of vorticity",
}
LAYER_FORMATS = {".nc": "NetCDF"}

_GATHERING = Quantity(
    "gathering", "Relative change in the concentration of floating material", "%", "1", 0.01,
    ends=("thins", "gathers"),
)  # fmt: skip
_RATES = {
    "divergence": Quantity(
        "divergence", "Horizontal divergence of the surface current", "×10⁻⁵/s", "s-1", 1e-5,
        ends=("gathers", "spreads"),
    ),
    "vorticity": Quantity(
        "vorticity", "Relative vorticity of the surface current", "×10⁻⁵/s", "s-1", 1e-5,
        "ocean_relative_vorticity", ("clockwise", "anticlockwise"),
    ),
}  # fmt: skip
_SIGNS = {
    "divergence": "Negative water converges, and positive spreads.",
    "vorticity": "Positive water turns anticlockwise, and negative clockwise.",
}
_RADIUS_IN_CELLS = 2.0
"""A judgement: the smallest circle that holds radials from several ranges and bearings."""
_COMING = 6 * HOUR
"""Half of the usual forecast: about the time that it takes to move a boom or a skimmer."""


def layer(
    snapshot: Snapshot,
    name: str,
    time: float | None = None,
    method: str = "oma",
    progress: Progress = silent,
) -> ScalarMap:
    """One of `LAYERS`. A time after `snapshot.now` is forecast, and None is the newest data.

    The method 'oi' goes straight from the radials; any other, and every forecast, uses the modes.
    Gathering always starts now, and ends at a forecast time or else six hours on.
    """
    if name not in LAYERS:
        raise HfrError(f"There is no layer '{name}'. Use {', '.join(LAYERS)}.")
    snapshot.require_data()
    if time is not None and not name.startswith("gathering"):
        snapshot = snapshot.reaching(time, progress)
    judge = snapshot if time is None or time > snapshot.now else replace(snapshot, as_of=time)
    time = snapshot.files[-1].time if time is None else time
    subject = name.removesuffix("-error")
    if subject == "gathering":
        found = _gathering(snapshot, time, progress)
    else:
        found = _rate(snapshot, subject, time, method, progress)
    return judged(found if name == subject else _errors_of(found, LAYERS[name]), judge)


def save_layer(scalar_map: ScalarMap, path: Path, snapshot: Snapshot) -> None:
    export.check_target(path, LAYER_FORMATS, snapshot)
    write_scalar_map(export.dated(scalar_map, snapshot), path)


def _rate(snapshot: Snapshot, name: str, time: float, method: str, progress: Progress) -> ScalarMap:
    if time > snapshot.now:
        field = _forecast_to(snapshot, time, progress)
        area, rates = _forecast_rates(snapshot, field, progress)
        both, seen, told = between(field.times, rates, time), field.seen[0], field.provenance
    else:
        area, files = maps.map_area(snapshot, time, progress), snapshot.files_at(time)
        method = "oi" if method == "oi" else "oma"
        both = area.grid.spread(_observed_rates(snapshot, area, time, method, progress))
        seen = area.grid.spread(view(area, files, snapshot.settings.maps.radius))
        told = provenance_of(snapshot, files).described(
            method=METHODS[method],
            radials="Measured radials only: this layer takes no angular interpolation.",
        )
    quantity, known = _RATES[name], area.grid.covered & (seen != Seen.NOT_AT_ALL)
    pair = np.moveaxis(both[:, :, list(_RATES).index(name)], -1, 0) / quantity.to_si
    values, error = np.where(known, pair, np.nan)
    circle = f"Means over circles {snapshot.settings.display.distance(2 * _radius(area))} across"
    found = ScalarMap(
        quantity, area.grid, time, values, error, LAYERS[name], _about_zero(values, 1.0),
        f"{_SIGNS[name]} {circle}; blank where no radar sees.", told,
    )  # fmt: skip
    return _with_trust(found, seen)


def _gathering(snapshot: Snapshot, time: float, progress: Progress) -> ScalarMap:
    start, display = snapshot.now, snapshot.settings.display
    coming = min(_COMING, snapshot.settings.forecast.hours * HOUR)
    end = time if time > start else start + coming
    field = _forecast_to(snapshot, end, progress)
    area, rates = _forecast_rates(snapshot, field, progress)
    logarithm, error = contraction(
        field, rates[..., 0, :], maps.boundary_of(area), start, end, progress
    )
    made, modal = forecast_of(snapshot, 1, progress), _modal(snapshot, area, progress)
    crossed = field.seen[0][area.grid.active] == Seen.WELL
    shares = area.grid.spread(realised_share(made, modal, crossed, end - start))
    logarithm = np.where(np.abs(logarithm) < error, 0.0, shares * logarithm)
    logarithm[field.seen[0] == Seen.NOT_AT_ALL] = np.nan
    # The error is the way down to one standard error less, or up to one more where material thins.
    # So a value exceeds its error just where its logarithm does.
    values = 100 * np.expm1(logarithm)
    error = np.abs(100 * np.expm1(logarithm - np.copysign(error, logarithm)) - values)
    caption = (
        f"How much thicker or thinner material spread evenly at {display.time_of_day(start)} "
        f"lies {duration(end - start)} later, with no windage. A change smaller than its error is "
        "shown as none. Blank water comes from outside coverage, or no radar sees it."
    )
    if scaled := bool((shares < 1).any()):
        caption += " The amounts are scaled to what earlier forecasts here achieved."
    told = field.provenance.described(
        period=f"{stamp(start)} to {stamp(end)}",
        calibration=f"Scaled by {np.nanmin(shares):.2f} to {np.nanmax(shares):.2f}" * scaled,
    )
    title = f"{LAYERS['gathering']} by {display.time_of_day(end)}"
    reach = min(_about_zero(values, 20.0)[1], 100.0)
    limits = -reach, reach
    found = ScalarMap(_GATHERING, area.grid, end, values, error, title, limits, caption, told)
    return _with_trust(found, field.seen[0])


def _observed_rates(
    snapshot: Snapshot, area: Area, time: float, method: str, progress: Progress
) -> Floats:
    """As (active node, divergence and vorticity, value and standard error)."""
    files, settings, domain = current_at(snapshot.files, time), snapshot.settings.maps, area.domain
    if method == "oi":
        correlation = oi.Correlation.chosen(settings, domain.resolution)
        pair = oi.divergence_and_vorticity(
            pool(files), *area.grid.nodes, _radius(area), correlation, domain.projection, progress
        )
        return np.stack(pair, axis=-1)
    gridding, modal = maps.gridding_of(snapshot, area, progress), _modal(snapshot, area, progress)
    basis, fit = gridding.basis, required_fit(gridding, files, settings, CACHE)
    variances = modal.variances(fit.covariance(basis, settings.smoothing)) + modal.lasting(fit)
    return np.stack([modal.values(fit.coefficients), np.sqrt(variances)], axis=-1)


def _forecast_to(snapshot: Snapshot, time: float, progress: Progress) -> CurrentField:
    field = make_forecast(snapshot, None, progress)
    if time > field.times[-1]:
        raise HfrError(
            f"The forecast ends at {stamp(field.times[-1])}, before {stamp(time)}. "
            "Choose an earlier time, or lengthen the forecast."
        )
    return field.slices(slice(int(np.searchsorted(field.times, time)) + 1))


def _forecast_rates(
    snapshot: Snapshot, field: CurrentField, progress: Progress
) -> tuple[Area, Floats]:
    """As (time, lat, lon, divergence and vorticity, value and standard error)."""
    area, made = maps.forecast_area(snapshot, progress), forecast_of(snapshot, 1, progress)
    return area, forecast_rates(made, field, _modal(snapshot, area, progress), progress)


def _modal(snapshot: Snapshot, area: Area, progress: Progress) -> Kinematics:
    basis = maps.gridding_of(snapshot, area, progress).basis
    return CACHE(Kinematics, basis, *area.grid.nodes, _radius(area))


def _radius(area: Area) -> float:
    return _RADIUS_IN_CELLS * max(area.domain.resolution, area.domain.mesh_spacing)


def _about_zero(values: Floats, least: float) -> tuple[float, float]:
    """A round range that holds nearly all the values, so that it seldom changes with the hour."""
    known = np.abs(values[np.isfinite(values)])
    most = max(float(np.quantile(known, 0.95)) if len(known) else 0.0, least)
    rounded = 10 ** np.floor(np.log10(most)) * np.array([1, 2, 5, 10])
    reach = float(rounded[rounded >= most][0])
    return -reach, reach


def _with_trust(found: ScalarMap, seen: Floats) -> ScalarMap:
    known = np.isfinite(found.values)
    if found.error is None or not known.any():
        return replace(found, caption=f"{found.caption} It is known nowhere at this time.")
    trust = (
        f"Typical error ±{float(f'{np.median(found.error[known]):.2g}'):g} {found.unit}; "
        f"{found.distinct[known].mean():.0%} of the map exceeds its error."
    )
    if (lone := np.mean(seen[known] == Seen.ONE_DIRECTION)) > 0.25:
        trust += f" Radar sees {lone:.0%} of it from one side only: there it is partly inferred."
    return replace(found, caption=f"{found.caption} {trust}")


def _errors_of(found: ScalarMap, title: str) -> ScalarMap:
    assert found.error is not None
    of = found.quantity
    standard_name = of.standard_name and f"{of.standard_name} standard_error"
    meaning = f"Standard error of {of.name}"
    return replace(
        found,
        quantity=Quantity(
            f"{of.name}_error", meaning, of.unit, of.si_unit, of.to_si, standard_name
        ),
        values=found.error,
        error=None,
        title=found.title.replace(LAYERS[of.name], title),
        limits=(0.0, _about_zero(found.error, 0.1)[1]),
        caption=f"One standard error of the layer '{LAYERS[of.name]}'.",
    )
