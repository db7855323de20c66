"""What the operator has said about a table that does not say it itself."""

from dataclasses import dataclass

from hfr_desk.core.options import option
from hfr_desk.core.zones import checked_zone
from hfr_desk.formats.code_pages import checked_code_page
from hfr_desk.formats.tables.choices import checked_choices

ASK = "ask"


@dataclass(frozen=True)
class Answers:
    """An `AmbiguityError` names the flag of the member that would settle it."""

    wind_unit: str = option(
        ASK, "wind-unit", "Wind speed unit", "For a wind table that names none",
        choices=(ASK, "m/s", "kn", "km/h", "mph", "beaufort"),
    )  # fmt: skip
    wind_direction: str = option(
        ASK, "wind-direction", "Wind direction",
        "Whether a table gives where the wind comes from or goes to, if it does not say",
        choices=(ASK, "from", "to"),
    )  # fmt: skip
    wind_axes: str = option(
        ASK, "wind-axes", "Wind's axes",
        "Whether a projected grid's wind is along true east and north or along the grid, "
        "if it does not say", choices=(ASK, "true", "grid"),
    )  # fmt: skip
    date_order: str = option(
        ASK, "date-order", "Order of dates", "For dates such as 03/04/2023 that read both ways",
        choices=(ASK, "day-first", "month-first", "year-first"),
    )  # fmt: skip
    decimal_mark: str = option(
        ASK, "decimal-mark", "Decimal mark", "For numbers such as 1,234 that read both ways",
        choices=(ASK, "point", "comma"),
    )  # fmt: skip
    zone: str = option(
        "", "table-zone", "Time zone of tables",
        "For times that name no zone, such as +02:00; otherwise they are UTC", parse=checked_zone,
    )  # fmt: skip
    code_page: str = option(
        "", "code-page", "Code page", "For names in a file that is not UTF-8, such as cp1251",
        parse=checked_code_page,
    )  # fmt: skip
    columns: str = option(
        "", "columns", "Columns",
        "Which column is what, such as 'buoy.csv: time=1, latitude=4, longitude=5, zone=+02:00'",
        parse=checked_choices,
    )  # fmt: skip
