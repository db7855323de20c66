"""The record of how a result was made, which the window shows and every export carries."""

from collections.abc import Sequence
from importlib.metadata import version

from hfr_desk.core.options import describe
from hfr_desk.core.radials import Radials, by_site
from hfr_desk.core.times import HOUR, MINUTE, duration, stamp
from hfr_desk.deployment.forecasting.forecasts import Forecaster
from hfr_desk.deployment.settings import METHODS, Settings
from hfr_desk.quality.thresholds import USUAL, Thresholds

_MODELS = {
    "stps": "Open-boundary modal analysis, forecast by a Kalman filter of tides and trends",
    "persistence": "Persistence: the nowcast, held unchanged",
    "barrick": "The least-squares model of Barrick and others (2012)",
}
_SHORT_HISTORY = 10 * HOUR
_STALE = 2 * HOUR


def map_notes(files: Sequence[Radials], method: str, settings: Settings) -> dict[str, str]:
    return _common(files, settings) | {"method": METHODS[method]}


def forecast_notes(
    forecaster: Forecaster, files: Sequence[Radials], settings: Settings
) -> dict[str, str]:
    model, count = settings.forecast.model, len(forecaster.history.outlooks)
    history = f"Stands on {duration(forecaster.span + HOUR)} of history ({count} hourly maps)."
    expected = forecaster.calibration.expected_error(settings.display)
    return (
        _common(files, settings)
        | {
            "method": _MODELS[model],
            "as_of": stamp(forecaster.as_of),
            "data_history": history if count > 1 else "Stands on a single map.",
            "expected_error": expected
            if model == "stps"
            else "This model has not been checked here.",
            "warnings": " ".join(_warnings(forecaster, files, settings)),
            "forecast_settings": describe(settings.forecast),
            "validation": "Checked against radar and simulation, not against real drifters.",
        }
        | _driver_notes(forecaster, settings)
    )


def _driver_notes(forecaster: Forecaster, settings: Settings) -> dict[str, str]:
    notes, forecast = {}, settings.forecast
    if forecaster.wind:
        if forecast.wind_response == "off":
            notes["wind_response"] = "Turned off: the currents do not follow the wind."
        elif forecast.model != "stps":
            notes["wind_response"] = "This model's currents do not follow the wind."
        elif effect := forecaster.wind_effect(forecast.hours):
            notes["wind_response"] = effect.in_words(settings.display)
        else:
            notes["wind_response"] = (
                "The currents follow no wind: it is not given for here and now."
            )
    if forecast.model == "stps" and (trial := forecaster.driving.tide_trial):
        notes["long_record_tides"] = trial.in_words
    return notes


def _warnings(forecaster: Forecaster, files: Sequence[Radials], settings: Settings) -> list[str]:
    warnings = []
    if (age := forecaster.as_of - forecaster.newest) >= _STALE:
        warnings.append(f"The newest usable data are {duration(age)} older than the as-of time.")
    if forecaster.span < _SHORT_HISTORY - 30 * MINUTE:
        warnings.append("The history is too short to show the tide, so errors may be large.")
    for name, own in by_site(files).items():
        if (silence := forecaster.newest - own[-1].time) >= _STALE:
            warnings.append(f"Site {name} has given nothing usable for {duration(silence)}.")
    forecast = settings.forecast
    if forecast.model == "stps" and (effect := forecaster.wind_effect(forecast.hours)):
        warnings.append(effect.warning)
    return list(filter(None, [*warnings, forecaster.history.surprise()]))


def _common(files: Sequence[Radials], settings: Settings) -> dict[str, str]:
    simulated = "SIMULATED DATA. Not a real sea; not for use in a response."
    return ({"simulated": simulated} if any(file.simulated for file in files) else {}) | {
        "software": f"HFR Desk {version('hfr-desk')}",
        "sites": ", ".join(f"{n} (to {stamp(own[-1].time)})" for n, own in by_site(files).items()),
        "map_settings": describe(settings.maps),
        "quality_control": f"{describe(settings.quality)}; {describe(settings.files)}",
        "automatic_thresholds_start_from": describe(Thresholds(**USUAL)),
        "corrections": "; ".join(words for words, _ in settings.corrections.listed()) or "none",
    }
