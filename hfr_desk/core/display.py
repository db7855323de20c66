"""The units, positions and clock that the operator reads. Data files stay in SI and UTC."""

from dataclasses import dataclass, replace
from datetime import datetime

from hfr_desk.core.geodesy import position_text, wrap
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
    notation: str = option(
        "automatic", "positions", "Positions",
        "Decimal degrees, degrees and minutes, or degrees, minutes and seconds. Automatic is "
        "minutes with nautical units, and otherwise degrees",
        choices=("automatic", "degrees", "minutes", "seconds"),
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

    @property
    def angle_unit(self) -> str:
        """The smallest part of a position that is written: degrees, minutes or seconds."""
        if self.notation == "automatic":
            return "minutes" if self.nautical else "degrees"
        return self.notation

    def position(self, lat: float, lon: float) -> str:
        """In the chosen notation, to 30 m or better. `parse_position` reads it back."""
        if self.angle_unit == "degrees":
            return position_text(lat, lon)
        return f"{self._angle(lat, 2, 'NS')} {self._angle(wrap(lon), 3, 'EW')}"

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

    def _angle(self, degrees: float, digits: int, letters: str) -> str:
        if self.angle_unit == "minutes":
            whole, hundredths = divmod(round(abs(degrees) * 6000), 6000)
            rest = f"{hundredths / 100:05.2f}'"
        else:
            whole, seconds = divmod(round(abs(degrees) * 3600), 3600)
            rest = f"{seconds // 60:02}'{seconds % 60:02}\""
        return f"{whole:0{digits}}°{rest}{letters[int(degrees < 0)]}"

    def _beside(self, time: float) -> str:
        return f" ({local:%H:%M} local)" if (local := self.local(time)) else ""
