"""A study's plots and tables, after the figures of Kim, Cornuelle and Terrill (2009)."""

from collections.abc import Iterator

import numpy as np

from hfr_desk.analysis.wind_response.response import (
    ANISOTROPIC,
    FORMS,
    ISOTROPIC,
    Estimate,
    Form,
    jackknife,
)
from hfr_desk.analysis.wind_response.study import CYCLE_A_DAY, Study
from hfr_desk.core.arrays import Floats
from hfr_desk.core.display import Display
from hfr_desk.core.report import Curve, Part, Plot, Table

SIDES = {"north": -1j, "east": -1 + 0j, "south": 1j, "west": 1 + 0j}
"""The way that a wind from each side blows."""
_SPIN_UP = 72
_CYCLES = np.linspace(-3, 3, 145)
"""The plots show three days of spin-up, and frequencies to beyond the semidiurnal band."""
_FREQUENCY = "Frequency, cycles a day (negative is clockwise)"


def parts(study: Study, display: Display) -> list[Part]:
    return [
        *(_spin_up(study, form, display) for form in (ISOTROPIC, ANISOTROPIC, FORMS[-1])),
        _steady(study),
        *_magnitude_and_phase(study, ISOTROPIC, {"": 1}),
        *_magnitude_and_phase(study, ANISOTROPIC, {", west wind": 1, ", south wind": 1j}),
        _impulse(study),
        _residual_spectra(study),
        _residuals(study),
        _theory(study),
    ]


def domains(study: Study, form: Form) -> dict[str, Estimate]:
    return {"Time": study.in_time[form], "Frequency": study.in_frequency[form]}


def _spin_up(study: Study, form: Form, display: Display) -> Plot:
    """Fig. 9 and 15."""
    (unit, size), curves = display.current_unit, []
    for side, toward in SIDES.items():
        path = np.append(0, study.in_time[form].response.spin_up(study.stress * toward, _SPIN_UP))
        curves.append(Curve(f"From the {side}", path.real / size, path.imag / size))
    response = study.in_frequency[form].response
    ends = np.array([response.spin_up(study.stress * to, _SPIN_UP)[-1] for to in SIDES.values()])
    curves.append(
        Curve("Day 3, frequency domain", ends.real / size, ends.imag / size, style="dots")
    )
    title = f"{form.name}: three days of a steady {display.wind(study.wind_speed)} wind"
    return Plot(title, f"Current east, {unit}", f"Current north, {unit}", curves, equal_axes=True)


def _magnitude_and_phase(study: Study, form: Form, winds: dict[str, complex]) -> Iterator[Plot]:
    """Fig. 8, 14 and B1."""
    frequencies, magnitudes, phases = CYCLE_A_DAY * _CYCLES, [], []
    for wind, toward in winds.items():
        for domain, estimate in domains(study, form).items():
            label = f"{domain} domain{wind}"
            own = estimate.response.transfer(frequencies, toward)
            others = estimate.replicates.transfer(frequencies, toward)
            magnitudes.append(Curve(label, _CYCLES, np.abs(own), jackknife(np.abs(others))))
            turned = np.minimum(jackknife(np.angle(others * own.conj(), deg=True)), 90)
            phases.append(Curve(label, _CYCLES, _unjoined(np.angle(own, deg=True)), turned))
        theory, label = study.layers[form][0].rotary(frequencies, toward), f"Ekman fit{wind}"
        magnitudes.append(Curve(label, _CYCLES, np.abs(theory), style="dashed"))
        phases.append(Curve(label, _CYCLES, np.angle(theory, deg=True), style="dashed"))
    yield Plot(f"{form.name}: magnitude", _FREQUENCY, "Current per stress, m/s per Pa", magnitudes)
    yield Plot(f"{form.name}: phase", _FREQUENCY, "Phase, ° (negative is to the right)", phases)


def _unjoined(degrees: Floats) -> Floats:
    """Broken where it wraps, so that no line crosses the whole plot."""
    return np.where(np.abs(np.diff(degrees, prepend=degrees[0])) > 180, np.nan, degrees)


def _impulse(study: Study) -> Plot:
    """Fig. 12c."""
    estimate = study.in_time[ISOTROPIC]
    kernel, others = estimate.response.kernel[0], estimate.replicates.kernel[:, 0]
    lags = estimate.response.lags.astype(float)
    curves = [
        Curve("Downwind", lags, kernel.real, jackknife(others.real)),
        Curve("To the right", lags, -kernel.imag, jackknife(others.imag)),
    ]
    return Plot("Isotropic: after one hour of stress", "Lag, h", "Current, m/s per Pa", curves)


def _residual_spectra(study: Study) -> Plot:
    cycles = study.spectra.frequencies / CYCLE_A_DAY
    shown = np.argsort(cycles)[np.abs(np.sort(cycles)) <= _CYCLES[-1]]
    curves = []
    for form in (ISOTROPIC, ANISOTROPIC):
        rotary, components = study.spectra.residual_ratios(study.in_frequency[form].response)
        curves.append(Curve(form.name, cycles[shown], rotary[shown]))
    shown = shown[cycles[shown] >= 0]
    for name, ratios in zip("uv", components, strict=True):
        curves.append(Curve(f"Anisotropic, {name}", cycles[shown], ratios[shown], style="dashed"))
    return Plot("What the wind leaves unexplained", _FREQUENCY, "Residual variance ratio", curves)


def _steady(study: Study) -> Table:
    rows: list[list[str | float]] = []
    for form in FORMS:
        sides = {"any side": 1 + 0j} if form == ISOTROPIC else SIDES
        for side, toward in sides.items():
            for domain, estimate in domains(study, form).items():
                speeds = 100 * np.array(estimate.gain(toward)) * study.stress / study.wind_speed
                veering = np.round(estimate.veering(toward), 1).tolist()
                rows.append([form.name, side, domain, *veering, *speeds.round(2).tolist()])
    headings = ["Response", "Wind from", "Domain", "To the right, °", "Its error, °"]
    return Table("Steady response", [*headings, "Speed, % of wind", "Its error, %"], rows)


def _residuals(study: Study) -> Table:
    """Fig. 5."""
    rows: list[list[str | float]] = [
        [form.name, domain, round(each.fitted_ratio, 3), round(each.held_out_ratio, 3)]
        for form in FORMS
        for domain, each in domains(study, form).items()
    ]
    headings = ["Response", "Domain", "Of the data fitted", "Of data left out"]
    return Table("Residual variance ratios", headings, rows)


def _theory(study: Study) -> Table:
    rows: list[list[str | float]] = [
        [form.name, *(float(f"{x:.3g}") for x in (layer.viscosity, *layer.friction, 100 * missed))]
        for form, (layer, missed) in study.layers.items()
    ]
    frictions = [f"r_{pair}, 1/s" for pair in ("xx", "xy", "yx", "yy")]
    return Table("Ekman fit", ["Response", "Viscosity, m²/s", *frictions, "Missed, %"], rows)
