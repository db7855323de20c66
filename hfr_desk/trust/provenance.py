"""Recording how a map or a forecast was made."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import version

from hfr_desk.core.display import Display
from hfr_desk.core.options import describe
from hfr_desk.core.provenance import ForecastBasis, Provenance
from hfr_desk.core.radials import Radials, by_site
from hfr_desk.forecast.forecasting import Forecast
from hfr_desk.forecast.settings import ForecastSettings
from hfr_desk.mapping.settings import MapSettings
from hfr_desk.quality.corrections import Corrections, FileSettings
from hfr_desk.quality.thresholds import USUAL, Thresholds

_MODELS = {
    "stps": "Open-boundary modal analysis, forecast by a Kalman filter of tides and trends",
    "persistence": "Persistence: the nowcast, held unchanged",
    "barrick": "The least-squares model of Barrick and others (2012)",
}


def of_files(
    files: Sequence[Radials],
    maps: MapSettings,
    thresholds: Thresholds,
    choice: FileSettings,
    corrections: Corrections,
    display: Display,
) -> Provenance:
    """What every result says of the files behind it."""
    return Provenance(
        _software(),
        any(file.simulated for file in files),
        {name: own[-1].time for name, own in by_site(files).items()},
        display=display,
    ).described(
        map_settings=describe(maps),
        quality_control=f"{describe(thresholds)}; {describe(choice)}",
        automatic_thresholds_start_from=describe(Thresholds(**USUAL)),
        corrections="; ".join(words for words, _ in corrections.listed()) or "none",
    )


def of_forecast(
    files: Provenance, made: Forecast, settings: ForecastSettings, wind_given: bool
) -> Provenance:
    ours, effect = settings.model == "stps", made.wind_effect
    basis = ForecastBasis(
        float(made.field.times[0]),
        tuple(outlook.fit.time for outlook in made.history.outlooks),
        settings.model,
        made.calibration.typical,
        made.history.surprise(),
        effect.largest_change if effect and ours else 0.0,
    )
    provenance = replace(files, forecast=basis).described(
        method=_MODELS[settings.model],
        forecast_settings=describe(settings),
        validation="Checked against later radials, left-out sites and simulation. No forecast has "
        "been checked against a real drifter.",
    )
    if wind_given:
        provenance = provenance.described(wind_response=_response(made, settings, files.display))
    if ours and made.tide_trial:
        provenance = provenance.described(long_record_tides=made.tide_trial.in_words)
    return provenance


def _response(made: Forecast, settings: ForecastSettings, display: Display) -> str:
    if settings.wind_response == "off":
        return "Turned off: the currents do not follow the wind."
    if settings.model != "stps":
        return "This model's currents do not follow the wind."
    if made.wind_effect:
        return made.wind_effect.in_words(display)
    return "The currents follow no wind: it is not given for here and now."


@cache
def _software() -> str:
    return f"HFR Desk {version('hfr-desk')}"
