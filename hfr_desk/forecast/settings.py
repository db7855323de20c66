"""What the operator can change about the forecast."""

from dataclasses import dataclass

from hfr_desk.core.options import KILOMETRES, option

MODELS = {"stps": "HFR Desk", "persistence": "Persistence", "barrick": "Barrick 2012"}
LONGEST_HOURS = 48


@dataclass(frozen=True)
class ForecastSettings:
    hours: int = option(
        12,
        "hours",
        "Forecast length",
        "How far ahead to forecast; skill is measured up to 12 h",
        unit="h",
        limits=(1, LONGEST_HOURS),
        whole=True,
    )
    model: str = option(
        "stps",
        "model",
        "Model",
        "stps is ours, barrick the paper's; persistence holds the nowcast",
        choices=tuple(MODELS),
    )
    wind_response: str = option(
        "on",
        "wind-response",
        "Currents follow the wind",
        "Whether a change in the given wind changes the forecast currents; windage is apart",
        choices=("on", "off"),
    )
    terms: str = option(
        "constant,semidiurnal",
        "terms",
        "Barrick: terms",
        "The temporal terms of the paper's model",
        choices=("constant", "trend", "diurnal", "semidiurnal", "inertial"),
        several=True,
    )
    scale: float = option(
        15e3,
        "scale-km",
        "Barrick: finest mode",
        "The paper's model uses modes at least this broad",
        limits=(1, 500),
        **KILOMETRES,
    )
    k: float = option(
        0.01,
        "k",
        "Barrick: smoothing k",
        "The weight of the paper's smoothing term",
        limits=(1e-6, 100),
    )
    energy_share: float = option(
        1.0,
        "energy-percent",
        "Barrick: energy kept",
        "Of each kind of mode, keep the most energetic that together hold this share",
        unit="%",
        to_si=0.01,
        limits=(1, 100),
    )
