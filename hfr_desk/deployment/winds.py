"""The operator's wind: typed in, or in a file that is read again when it changes."""

from dataclasses import dataclass, field

from hfr_desk.core.wind import Wind
from hfr_desk.formats.answers import Answers


@dataclass(frozen=True)
class WindSource:
    typed: str = ""
    path: str = ""
    answers: Answers = field(default_factory=Answers)
    day: float = 0.0
    """A time near which typed times of day, which have no date, are placed."""


def load_wind(source: WindSource) -> Wind | None:
    return None
