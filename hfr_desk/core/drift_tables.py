"""A drift's threat and its scores as rows of text, for the window and the command line alike."""

import shapely

from hfr_desk.core.display import Display
from hfr_desk.core.fixes import Scorecard
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.releases import middle
from hfr_desk.core.tracks import Arrival, Drift

SCORE_HEADINGS = ("Time", "Off by", "Score", "Search area")


def threat_headings(backward: bool) -> tuple[str, ...]:
    return "Place", "Chance", "Latest" if backward else "Earliest", "Likely"


def threat_rows(drift: Drift, display: Display, stretches: int) -> list[tuple[str, ...]]:
    """The sensitive places in their own order, any shore, and the likeliest stretches."""

    def cells(arrival: Arrival) -> tuple[str, ...]:
        times = arrival.earliest, arrival.likely
        return arrival.percent, *(display.when(t, drift.as_of) if t else "–" for t in times)

    rows = [(each.place.name, *cells(each.arrival)) for each in drift.places]
    if drift.shore:
        rows.append(("Any shore", *cells(drift.landfall)))
    return rows + [
        (_shore_name(each.line), *cells(each.arrival)) for each in drift.shore[:stretches]
    ]


def _shore_name(line: shapely.LineString) -> str:
    lat, lon = middle(line)
    return f"Shore {lat:.3f}, {wrap(lon):.3f}"


def score_rows(card: Scorecard, now: float, display: Display) -> list[tuple[str, ...]]:
    return [
        (
            display.when(row.time, now),
            "–" if row.separation is None else display.distance(row.separation),
            "–" if row.skill is None else f"{row.skill:.2f}",
            row.verdict,
        )
        for row in card.rows
    ]
