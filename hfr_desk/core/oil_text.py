"""A spill and its budget in words, rows and JSON, for every output alike."""

from typing import Any

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.display import Display
from hfr_desk.core.oil import FATE_TITLES, FATES, ZERO_CELSIUS, OilBudget, Spill
from hfr_desk.core.times import iso
from hfr_desk.core.tracks import Drift, percent

_NONE = 1e-5
"""A smaller share is told as none."""
_WORTH_TELLING = 0.05
"""The least share of water in an emulsion that is mentioned."""


def spill_in_words(spill: Spill) -> str:
    """Such as 'Diesel, 100 m³, in water of 15 °C'."""
    parts = [spill.oil.name if spill.oil else "Oil of unknown type", str(spill.amount or "")]
    if spill.water_temperature:
        parts.append(f"in water of {spill.water_temperature - ZERO_CELSIUS:.3g} °C")
    return ", ".join(filter(None, parts))


def budget_in_words(budget: OilBudget, display: Display, now: float) -> str:
    """At the end of the run."""
    parts = [f"{share} {title.lower()}" + f" ({amount})" * bool(amount)
             for title, share, amount in final_rows(budget) if share != "0%"]  # fmt: skip
    words = f"The oil by {display.when(float(budget.times[-1]), now)}: {', '.join(parts)}."
    return f"{words} {emulsion_in_words(budget)}".strip()


def oil_figures(drift: Drift, time: float) -> list[tuple[str, str]]:
    """A title and a text for what is afloat at a time; none unless the spill is described."""
    if not (budget := drift.budget) or not drift.release.spill.described:
        return []
    afloat, gone = (
        float(np.interp(time, budget.times, share))
        for share in (budget.share("afloat"), budget.share("evaporated"))
    )
    text = percent(afloat if afloat >= _NONE else 0.0)
    if budget.released is not None and afloat >= _NONE:
        text += f" ({budget.amount_text(afloat * np.interp(time, budget.times, budget.released))})"
    return [("Oil afloat", text + f"; {percent(gone)} evaporated" * (gone >= _NONE))]


def emulsion_in_words(budget: OilBudget) -> str:
    water, afloat = float(budget.water_fraction[-1]), float(budget.share("afloat")[-1])
    if water < _WORTH_TELLING or not afloat:
        return ""
    return (
        f"What is afloat is an emulsion of {water:.0%} water, "
        f"with {1 / (1 - water):.1f} times the volume of its oil."
    )


def final_rows(budget: OilBudget) -> list[tuple[str, str, str]]:
    """Each fate's title, share and amount at the end. The amount is empty if it is not known."""
    shares, rows = budget.shares[-1], []
    for title, share in zip(FATE_TITLES, shares.tolist(), strict=True):
        if share < _NONE:
            rows.append((title, "0%", ""))
            continue
        amount = "" if budget.released is None else budget.amount_text(share * budget.released[-1])
        rows.append((title, percent(share if share < 1 - _NONE else 1.0), amount))
    return rows


def budget_records(budget: OilBudget) -> list[dict[str, Any]]:
    """The `oil_budget` of the JSON output. Each hour's percentages sum to 100."""
    records = []
    for number, time in enumerate(budget.times.tolist()):
        hundredths = _rounded(budget.shares[number], 10_000).tolist()
        released = None if budget.released is None else round(float(budget.released[number]), 3)
        records.append(
            {"time": iso(time)}
            | {f"{fate}_pct": each / 100 for fate, each in zip(FATES, hundredths, strict=True)}
            | {"water_fraction": round(float(budget.water_fraction[number]), 3)}
            | {"released_kg": released}
        )
    return records


def _rounded(shares: Floats, total: int) -> Ints:
    """Whole numbers that sum to `total`, by the method of largest remainders."""
    whole = np.floor(shares * total).astype(np.intp)
    whole[np.argsort(whole - shares * total)[: total - whole.sum()]] += 1
    return whole
