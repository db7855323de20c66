"""The units and the clock that the operator reads. Files for machines stay in SI and UTC."""

from dataclasses import dataclass, replace
from datetime import datetime

from hfr_desk.core.options import Option, option
from hfr_desk.core.times import DAY, stamp, time_of_day, to_datetime
from hfr_desk.core.zones import checked_zone, zone_named

NAUTICAL_MILE = 1852.0
KNOT = NAUTICAL_MILE / 3600


@dataclass(frozen=True)
class Display:
    units: str = option(
        "metric", "units", "Units", "Nautical means knots and nautical miles",
        choices=("metric", "nautical"),
    )  # fmt: skip
    zone: str = option(
        "", "local-time", "Local time",
        "Shown beside UTC: an offset such as +02:00, a zone such as Europe/Oslo, or 'computer'",
        parse=checked_zone,
        examples=("", "computer", *(f"{hours:+03}:00" for hours in range(-11, 14))),
    )  # fmt: skip

    @property
    def nautical(self) -> bool:
        return self.units == "nautical"

    @property
    def length_unit(self) -> tuple[str, float]:
        """Its name, and its size in SI. The two below are alike."""
        return ("NM", NAUTICAL_MILE) if self.nautical else ("km", 1e3)

    @property
    def current_unit(self) -> tuple[str, float]:
        return ("kn", KNOT) if self.nautical else ("cm/s", 0.01)

    @property
    def wind_unit(self) -> tuple[str, float]:
        return ("kn", KNOT) if self.nautical else ("m/s", 1.0)

    def as_length(self, about: Option) -> Option:
        """A length's declaration, for typing it in these units."""
        return replace(about, unit=self.length_unit[0], to_si=self.length_unit[1])

    def distance(self, metres: float) -> str:
        name, size = self.length_unit
        return f"{metres / size:.{int(metres < 2.95 * size)}f} {name}"

    def area(self, square_metres: float) -> str:
        name, size = self.length_unit
        value = square_metres / size**2
        return f"{value:,.{int(value < 9.95)}f} {name}²"

    def current(self, speed: float) -> str:
        name, size = self.current_unit
        return f"{speed / size:.{2 * self.nautical}f} {name}"

    def wind(self, speed: float) -> str:
        name, size = self.wind_unit
        return f"{speed / size:.{int(not self.nautical)}f} {name}"

    def local(self, time: float) -> datetime | None:
        return to_datetime(time).astimezone(zone_named(self.zone)) if self.zone else None

    def stamp(self, time: float) -> str:
        """Such as '2023-03-04 18:30 UTC (19:30 local)'."""
        return stamp(time) + self._beside(time)

    def time_of_day(self, time: float) -> str:
        return time_of_day(time) + self._beside(time)

    def when(self, time: float, now: float) -> str:
        """The time of day, with the date unless that is the same as at `now`."""
        moment = to_datetime(time)
        day = "" if time // DAY == now // DAY else f" on {moment.day} {moment:%b}"
        return time_of_day(time) + day + self._beside(time)

    def _beside(self, time: float) -> str:
        return f" ({local:%H:%M} local)" if (local := self.local(time)) else ""
