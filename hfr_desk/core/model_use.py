"""An ocean model's part in a result, and how well it agrees with the radars."""

from dataclasses import dataclass

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.display import Display


@dataclass(frozen=True)
class Agreement:
    """A model against the radars' own measurements, along their beams. Speeds are in m/s."""

    difference: float
    """The root mean square of model minus radar."""
    current: float
    """The root mean square of what the radars measured."""
    correlation: float | None
    """None if the model or the measurements do not vary."""
    vectors: int
    hours: int


@dataclass(frozen=True, eq=False)
class ModelUse:
    """A model's part in a field of currents."""

    name: str
    source: str
    span: tuple[float, float]
    """The model's first and last times."""
    lapse: Floats
    """By how many seconds each of the field's times lies outside the model's hours."""
    beyond: Bools
    """The field's nodes, as (lat, lon), that no radar sees or that lie outside their domain."""
    agreement: Agreement | None
    error: float
    """Of each component of its current, in m/s."""

    def description(self, display: Display) -> str:
        return (
            f"{self.source} It takes over where no radar sees, with an error of "
            f"{display.current(self.error)}. The radars' typical error does not hold there. "
            f"{agreement_in_words(self.agreement, display)}"
        )


def agreement_in_words(agreement: Agreement | None, display: Display) -> str:
    if agreement is None:
        return "It could not be checked, since it shares no water or no hour with the radars."
    fit = "" if agreement.correlation is None else f", correlation {agreement.correlation:.2f}"
    useless = agreement.difference > agreement.current
    return (
        f"It differs from the radars by {display.current(agreement.difference)}, in currents of "
        f"{display.current(agreement.current)} (root mean square over {agreement.hours} h{fit})."
        + " That is no better than assuming still water."
        * useless
    )
