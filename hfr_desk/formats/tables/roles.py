"""What a column can be, and the headings by which each is known without asking."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Role:
    """Something that a reader looks for in a table, and that the operator can assign a column."""

    key: str
    """Its name in --columns."""
    label: str
    headings: tuple[str, ...]
    """The likeliest first. A column that the operator assigns is given the first of them."""
    units: tuple[str, ...] = ()
    """Those that the operator may choose from, spelled as a heading would give them."""


TIME = Role(
    "time",
    "Time, with or without date",
    (
        "date time", "timestamp", "date and time", "valid time", "observation time", "sample time",
        "fix time", "gps time", "position time", "time", "utc", "gmt", "local time", "utc time",
        "epoch", "unix time", "zeit", "uhrzeit", "tid", "tidspunkt", "heure", "hora", "ora",
        "klokke", "date heure", "fecha hora", "when", "hour", "hhmm", "hh", "dtg", "datenum",
    ),
)  # fmt: skip
DATE = Role(
    "date",
    "Date",
    ("date", "sample date", "utc date", "local date", "datum", "dato", "fecha", "data", "day"),
)
YEAR = Role("year", "Year", ("year", "yyyy", "yy", "yr"))
MONTH = Role("month", "Month", ("month", "mo", "mon", "mm"))
DAY = Role("day", "Day of the month", ("day", "dd", "dy"))
MINUTE = Role("minute", "Minute of the hour", ("minute", "min", "mn", "mm"))
YEAR_DAY = Role(
    "year-day",
    "Day of the year, from 1",
    ("pos doy", "day of year", "doy", "year day", "yday", "julian day", "jday", "decimal day"),
)
TIMES = (TIME, DATE, YEAR, MONTH, DAY, MINUTE, YEAR_DAY)

NAMES = (
    "name", "place", "place name", "site", "site name", "label", "title", "navn", "nom", "nombre",
    "nome", "naam", "namn", "location", "station", "description",
)  # fmt: skip
"""The headings of a place's name."""

LATITUDE = Role(
    "latitude",
    "Latitude",
    ("latitude", "lat", "latitud", "latitudine", "breite", "breddegrad", "gps latitude"),
    ("north", "south", "ddmm"),
)
LONGITUDE = Role(
    "longitude",
    "Longitude",
    (
        "longitude", "lon", "long", "lng", "longitud", "longitudine", "länge", "lengdegrad",
        "gps longitude",
    ),
    ("east", "west", "ddmm"),
)  # fmt: skip
POSITION = Role(
    "position",
    "Latitude and longitude",
    ("position", "pos", "posn", "lat lon", "lat long", "coordinates", "posisjon", "posición"),
)
POSITIONS = (
    LATITUDE,
    LONGITUDE,
    POSITION,
    Role("latitude-minutes", "Latitude's minutes", ("lat min",)),
    Role("longitude-minutes", "Longitude's minutes", ("lon min",)),
    Role("latitude-seconds", "Latitude's seconds", ("lat sec",)),
    Role("longitude-seconds", "Longitude's seconds", ("lon sec",)),
)
