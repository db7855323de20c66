"""Doubts about an oil budget."""

from collections.abc import Iterator

import numpy as np

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.oil import REFERENCE_TEMPERATURE, ZERO_CELSIUS, OilBudget
from hfr_desk.core.times import stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.core.wind import Wind
from hfr_desk.drift.oil.budget import ASSUMED_DENSITY, ASSUMED_VOLUME, ASSUMED_WIND
from hfr_desk.drift.run import usable_wind

_MAY_SINK = 990.0
"""kg/m³. Evaporation or a little sand makes such an oil as dense as coastal water."""
_GALE = 17.2
"""m/s: Beaufort 8."""
_NEARLY_ALL = 0.95


def about_oil(drift: Drift, wind: Wind | None) -> Iterator[Caution]:
    release, spill = drift.release, drift.release.spill
    if release.kind != "oil" or not spill.described:
        return
    if not drift.budget:
        text = "A backward run has no oil budget, so the oil's type and amount are not used."
        yield Caution("oil-unused", Severity.NOTE, text)
    elif not spill.oil:
        yield Caution(
            "oil-assumed",
            Severity.NOTE,
            "The oil's type is not given, so none is taken to evaporate or disperse, and its "
            f"density is taken as {ASSUMED_DENSITY:g} kg/m³. Choose the type (--oil).",
        )
    else:
        best = drift.best_track
        wind = usable_wind(wind, np.column_stack([best.lon[0], best.lat[0]]), best.times)
        yield from _about_assumptions(drift, wind)
        yield from _about_weathering(drift, drift.budget, wind)
        if spill.oil.density >= _MAY_SINK:
            yield Caution(
                "oil-may-sink",
                Severity.CAUTION,
                f"This oil is nearly as dense as the sea ({spill.oil.density:.0f} kg/m³). Some "
                "may sink or drift under the surface, which is not modelled. Look for it also "
                "along the track of water (--object water).",
            )


def _about_assumptions(drift: Drift, wind: Wind | None) -> Iterator[Caution]:
    spill = drift.release.spill
    assumed = {
        f"water of {REFERENCE_TEMPERATURE - ZERO_CELSIUS:g} °C (--water-temperature)": (
            spill.water_temperature
        ),
        f"a spill of {ASSUMED_VOLUME:g} m³ (--amount)": spill.amount,
        f"a wind of {ASSUMED_WIND:g} m/s (--wind)": wind,
    }
    if missing := [words for words, given in assumed.items() if given is None]:
        text = f"The oil budget assumes {' and '.join(missing)}. Enter what is known."
        yield Caution("oil-assumed", Severity.NOTE, text)


def _about_weathering(drift: Drift, budget: OilBudget, wind: Wind | None) -> Iterator[Caution]:
    gone = budget.share("evaporated") + budget.share("dispersed") >= _NEARLY_ALL
    if gone[-1]:
        since = budget.times[np.flatnonzero(~gone).max(initial=-1) + 1]
        yield Caution(
            "oil-gone",
            Severity.NOTE,
            f"Over {_NEARLY_ALL:.0%} of the oil has evaporated or dispersed by {stamp(since)}. "
            "After that the track and the areas show where only traces may be.",
        )
    best = drift.best_track
    steps = list(zip(best.times, best.lon, best.lat, strict=True))[::6]
    if wind and max(float(np.hypot(*wind.at(*each)[0])) for each in steps) >= _GALE:
        yield Caution(
            "oil-in-gale",
            Severity.CAUTION,
            "In a gale the oil budget is rough: waves hold oil under water, and some of it comes "
            "up again later. Plan for more oil than the budget shows afloat.",
        )
