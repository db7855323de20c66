"""Settings declared once. The window's forms, the flags and the project file come from these."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from hfr_desk.core.errors import HfrError

_DECIMAL_COMMA = re.compile(r"^(-?0(?=,)|-?\d+(?!,\d{3}$)),(\d+)$")
"""Not '1,500', which may be fifteen hundred."""


@dataclass(frozen=True)
class Option:
    """How people see one setting. They give it in `unit`; times `to_si` it is the stored value."""

    flag: str
    label: str
    help: str
    unit: str = ""
    to_si: float = 1.0
    limits: tuple[float, float] = (0.0, 0.0)
    whole: bool = False
    choices: tuple[str, ...] = ()
    several: bool = False
    """Any number of the choices, separated by commas."""
    unset: str = "automatic"
    """What a value of None is called."""
    parse: Callable[[str], str] | None = None
    """For a setting that is text: gives it as it is stored, or raises `HfrError`."""
    examples: tuple[str, ...] = ()
    """Some of the texts that `parse` takes, for a form to offer."""
    file: str = ""
    """For a setting that is a path: the usual endings, such as '*.csv *.txt'."""

    @property
    def textual(self) -> bool:
        """Such a setting is stored as text, and empty means that it is not set."""
        return bool(self.parse or self.file)

    def accept(self, given: object) -> Any:
        """The stored value for what a person gave, or an error that says what is allowed."""
        if self.textual:
            return self.parse(str(given)) if self.parse and str(given) else str(given)
        if self.choices:
            words = str(given).lower().replace(" ", "").split(",")
            if set(words) <= set(self.choices) and (self.several or len(words) == 1):
                return ",".join(choice for choice in self.choices if choice in words)
            raise HfrError(f"{self.label} cannot be '{given}'. Use {', '.join(self.choices)}.")
        try:
            number = float(_DECIMAL_COMMA.sub(r"\1.\2", str(given).strip()))
        except ValueError:
            number = math.nan
        low, high = self.limits
        if not low <= number <= high or (self.whole and not number.is_integer()):
            kind = "a whole number" if self.whole else "a number"
            allowed = f"{kind} from {low:,.10g} to {high:,.10g} {self.unit}".strip()
            raise HfrError(f"{self.label} cannot be '{given}'. Use {allowed}.")
        return int(number) if self.whole else number * self.to_si

    def text(self, stored: Any) -> str:
        if self.textual:
            return stored or "none"
        shown = self.shown(stored)
        return self.unset if shown is None else str(shown).removesuffix(".0")

    def shown(self, stored: Any) -> Any:
        if stored is None or self.choices or self.whole or self.textual:
            return stored
        return float(f"{stored / self.to_si:.10g}")


def option(default: Any, flag: str, label: str, help: str, **details: Any) -> Any:
    """A dataclass field for a setting. A default of None means that the data decide."""
    return field(default=default, metadata={"option": Option(flag, label, help, **details)})


def options_of(group: Any) -> Iterator[tuple[str, Option, Any]]:
    """The name, the declaration and the default of each setting in a dataclass."""
    for member in fields(group):
        yield member.name, member.metadata["option"], member.default


def describe(group: Any) -> str:
    """A group's values in words, for the record that exports carry."""
    words = []
    for name, about, _ in options_of(group):
        value = getattr(group, name)
        words.append(
            f"{about.label}: {about.text(value)} {about.unit * (value is not None)}".strip()
        )
    return "; ".join(words)


KILOMETRES: dict[str, Any] = {"unit": "km", "to_si": 1e3}
CM_PER_SECOND: dict[str, Any] = {"unit": "cm/s", "to_si": 0.01}
