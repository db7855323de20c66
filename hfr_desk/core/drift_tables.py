"""A drift's threat and its scores as rows of text, for the window and the command line alike."""

from collections import defaultdict
from collections.abc import Sequence

from hfr_desk.core.display import Display
from hfr_desk.core.fixes import Scorecard
from hfr_desk.core.releases import middle
from hfr_desk.core.towns import Vicinity
from hfr_desk.core.tracks import Arrival, Drift, ShoreThreat

SCORE_HEADINGS = ("Time", "Off by", "Score", "Search area")
_WORTH_NAMING = 0.2
"""Of all that comes ashore."""


def threat_headings(backward: bool, share_title: str = "Chance") -> tuple[str, ...]:
    return "Place", share_title, "Latest" if backward else "Earliest", "Likely"


def threat_rows(
    drift: Drift, display: Display, stretches: int, narrow: bool = False
) -> list[tuple[str, ...]]:
    """The sensitive places in their own order, any shore, and the likeliest stretches.

    A `narrow` table names a stretch by its town alone.
    """

    def cells(arrival: Arrival) -> tuple[str, ...]:
        times = (
            display.when(time, drift.as_of) if time else "–"
            for time in (arrival.earliest, arrival.likely)
        )
        return ", ".join(filter(None, (arrival.percent, drift.amount_text(arrival)))), *times

    rows = [(each.place.name, *cells(each.arrival)) for each in drift.places]
    if drift.shore:
        rows.append(("Any shore", *cells(drift.landfall)))
    return rows + [
        (stretch_name(each, display, narrow), *cells(each.arrival))
        for each in drift.shore[:stretches]
    ]


def stretch_name(stretch: ShoreThreat, display: Display, narrow: bool = False) -> str:
    """Such as 'Near L'Estartit, 42.0480°N 3.2010°E'. Several stretches lie near one town."""
    near = stretch.near
    if narrow and near and near.close:
        return near.town
    words = near.in_words(display) if near else "shore"
    return f"{words[0].upper()}{words[1:]}, {display.position(*middle(stretch.line))}"


def shore_names(shore: Sequence[ShoreThreat], display: Display) -> str:
    """Where the likeliest-first stretches lie, such as 'near Begur and Pals'; or empty.

    It names the two towns that get the most, and that of the first landfall.
    """
    shares, nearest = defaultdict[str, float](float), dict[str, Vicinity]()
    named = [(each.near, each.arrival) for each in shore if each.near]
    for near, arrival in named:
        shares[near.town] += arrival.chance
        nearest.setdefault(near.town, near)
    if not named:
        return ""
    total = sum(each.arrival.chance for each in shore)
    most, *second = sorted(shares, key=lambda town: -shares[town])[:2]
    first = min(named, key=lambda each: each[1].earliest or 0.0)[0].town
    much = [town for town in second if shares[town] > _WORTH_NAMING * total]
    towns = list(dict.fromkeys([most, *much, first]))
    close = [town for town in towns if nearest[town].close]
    parts = [f"near {close[0]}", *close[1:]] if close else []
    parts += [nearest[town].in_words(display) for town in towns if town not in close]
    parts += ["elsewhere"] * (sum(shares[town] for town in towns) < (1 - _WORTH_NAMING) * total)
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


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
