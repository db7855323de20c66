"""The words that the map and the briefing share."""

from hfr_desk.core.display import Display
from hfr_desk.core.tracks import Arrival, Drift

CALM = 0.25
"""Below this speed in m/s, a wind has no direction worth giving."""


def arrival_in_words(arrival: Arrival, drift: Drift, display: Display) -> str:
    if arrival.earliest is None or arrival.likely is None:
        return "no particle reaches it"
    first, likely = (display.when(each, drift.as_of) for each in (arrival.earliest, arrival.likely))
    share = f"{arrival.percent} {'chance' if drift.release.one_object else 'of the release'}"
    if drift.particles.sense < 0:
        source = "as the source" if drift.release.one_object else "comes from here"
        return f"{share} {source}, latest {first}, likely {likely}"
    amount = drift.amount_text(arrival)
    return f"{share}{f', {amount} of oil' * bool(amount)}, earliest {first}, likely {likely}"
