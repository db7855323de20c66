"""What the operator says about the files: which to prefer, to leave out or to correct."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from hfr_desk.core.geodesy import position_text, wrap
from hfr_desk.core.options import option
from hfr_desk.core.times import DAY, HOUR, MINUTE, stamp
from hfr_desk.quality.evidence import Cause, SiteFault

Ring = tuple[tuple[float, float], ...]
"""A polygon's corners as (longitude, latitude)."""


@dataclass(frozen=True)
class FileSettings:
    pattern: str = option(
        "measured", "pattern", "Antenna pattern", "Which file to use when a site writes both",
        choices=("measured", "ideal"),
    )  # fmt: skip


@dataclass(frozen=True)
class ExcludedSpan:
    """Files stamped from `start` up to but not including `end`; an empty site means all."""

    site: str
    start: float
    end: float

    @classmethod
    def hour(cls, site: str, middle: float) -> Self:
        return cls(site, middle - HOUR / 2, middle + HOUR / 2)


@dataclass(frozen=True)
class Corrections:
    excluded_sites: tuple[str, ...] = ()
    excluded_spans: tuple[ExcludedSpan, ...] = ()
    excluded_areas: tuple[Ring, ...] = ()
    bearings: tuple[tuple[str, float], ...] = ()
    """Degrees to turn each named site's vectors clockwise."""
    time_shifts: tuple[tuple[str, float], ...] = ()
    """Seconds to add to each named site's stamps."""
    coastline: str = ""
    """The path of a coastline to use in place of the world shoreline."""
    domain: Ring = ()
    """An outline to use in place of the automatic domain."""
    reversed_sites: tuple[str, ...] = ()
    """The sites that give speeds away from the radar as speeds toward it."""

    def mending(self, fault: SiteFault) -> dict[str, Any]:
        """The changes that correct a fault which was found under these corrections."""
        if fault.cause is Cause.SIGN:
            return {"reversed_sites": tuple(sorted({*self.reversed_sites} ^ {fault.site}))}
        name = "time_shifts" if fault.cause is Cause.CLOCK else "bearings"
        amounts = dict(getattr(self, name))
        total = amounts.get(fault.site, 0.0) + fault.amount
        amounts[fault.site] = float(
            wrap(total) if name == "bearings" else np.clip(total, -DAY, DAY)
        )
        return {name: tuple(each for each in amounts.items() if each[1])}

    def listed(self) -> list[tuple[str, dict[str, Any]]]:
        """Each correction in words, with the changes that would undo it."""
        words: dict[str, Callable[[Any], str]] = {
            "excluded_sites": lambda name: f"Site {name} excluded",
            "excluded_spans": lambda span: (
                f"{span.site or 'All sites'} excluded from {stamp(span.start)} to {stamp(span.end)}"
            ),
            "excluded_areas": lambda ring: f"Area at {position_text(*ring[0][::-1])} excluded",
            "bearings": lambda pair: f"{pair[0]} turned {pair[1]:+g}°",
            "time_shifts": lambda pair: f"{pair[0]} shifted {pair[1] / MINUTE:+g} min",
            "reversed_sites": lambda name: f"{name} reversed in sign",
        }
        listed: list[tuple[str, dict[str, Any]]] = [
            (say(each), {name: tuple(other for other in getattr(self, name) if other != each)})
            for name, say in words.items()
            for each in getattr(self, name)
        ]
        if self.coastline:
            listed.append((f"Coastline from {Path(self.coastline).name}", {"coastline": ""}))
        if self.domain:
            listed.append(("Domain drawn by the operator", {"domain": ()}))
        return listed
