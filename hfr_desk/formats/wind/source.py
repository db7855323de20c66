"""The operator's wind: typed in, or in files that are read again when they change.

The readers are imported where they are used, since many starts have no wind.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from hfr_desk.core.wind import Wind
from hfr_desk.formats.reading import stamp_of
from hfr_desk.formats.tables.answers import Answers


@dataclass(frozen=True)
class WindSource:
    typed: str = ""
    path: str = ""
    answers: Answers = field(default_factory=Answers)
    day: float = 0.0
    """The start of the run, and 'now'. Typed times of day, which have no date, are placed by it."""
    more: tuple[str, ...] = ()
    """Further files, which join the first."""
    confirmed: float = 0.0
    """When the operator last looked the typed wind over, if that was after `day`."""

    @property
    def paths(self) -> tuple[str, ...]:
        return (self.path, *self.more) if self.path else ()

    def with_paths(self, paths: Sequence[str]) -> "WindSource":
        first, *more = dict.fromkeys(paths or [""])
        return replace(self, path=first, more=tuple(more))

    def retyped(self, text: str, now: float) -> "WindSource":
        """With the text as it is typed `now`. Lines that it keeps keep their dates."""
        from hfr_desk.formats.wind.bulletin import has_issue_line
        from hfr_desk.formats.wind.growing import continued

        if not text.strip():
            return replace(self, typed="", day=0.0, confirmed=0.0)
        kept = self.day and continued(self.typed, text, self.day, now, self.answers.zone)
        if kept and not has_issue_line(text):
            return replace(self, typed=kept, confirmed=now)
        return replace(self, typed=text, day=now, confirmed=0.0)


def wind_source(given: Sequence[str], answers: Answers) -> WindSource:
    """Each is a file if there is one of that name, or if it looks like one; otherwise a line."""
    files = [each for each in given if _names_a_file(each)]
    typed = "\n".join(each for each in given if each not in files)
    return WindSource(typed, answers=answers).with_paths(files)


def _names_a_file(given: str) -> bool:
    ending = re.search(r"(?<!\.)\.[A-Za-z]\w*$", given) and "\n" not in given
    return os.path.lexists(given) or bool(ending)


def load_wind(
    source: WindSource, around: tuple[float, float] | None = None, local: str = ""
) -> Wind | None:
    """The files' wind, and what is typed, as one series; None if there is neither.

    `around` is the deployment's latitude and longitude, and only that region of a grid is read.
    `local` is the zone of typed times that are marked as local.
    """
    if not source.typed.strip() and not source.paths:
        return None
    from hfr_desk.formats.wind.joining import joined
    from hfr_desk.formats.wind.typed import parse_wind

    typed, seen = None, max(source.day, source.confirmed)
    if source.typed.strip():
        typed = parse_wind(source.typed, source.answers, source.day, local)
    if source.paths:
        centre = (round(around[0], 1), round(around[1], 1)) if around else None
        paths = tuple(map(Path, source.paths))
        wind = _read(paths, source.answers, centre, local, tuple(map(stamp_of, paths)))
        return joined([wind], typed, source.day, source.confirmed)
    if typed and seen and (typed.constant or typed.open_ended):
        return replace(typed, typed_for=max([seen, *typed.times[-1:].tolist()]))
    return typed


@lru_cache(maxsize=2)
def _read(
    paths: tuple[Path, ...],
    answers: Answers,
    centre: tuple[float, float] | None,
    local: str,
    editions: object,
) -> Wind:
    """The `editions` make a changed file another key of the cache."""
    from hfr_desk.formats.wind.files import read_winds
    from hfr_desk.formats.wind.joining import joined

    return joined(read_winds(paths, answers, centre, local))
