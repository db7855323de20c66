"""The words that the map and the briefing share."""

import math

from hfr_desk.core.arrays import Floats
from hfr_desk.core.display import Display
from hfr_desk.core.tracks import Arrival, Drift
from hfr_desk.core.wind import blowing_from

CALM = 0.25
"""Below this speed in m/s, a wind has no direction worth giving."""


def arrival_in_words(arrival: Arrival, drift: Drift, display: Display) -> str:
    if arrival.earliest is None or arrival.likely is None:
        return "no particle reaches it"
    first, likely = (display.when(each, drift.as_of) for each in (arrival.earliest, arrival.likely))
    if drift.particles.sense < 0:
        return f"{arrival.percent} chance as the source, latest {first}, likely {likely}"
    return f"{arrival.percent} chance, earliest {first}, likely {likely}"


def wind_in_words(velocity: Floats, display: Display) -> str:
    if (speed := math.hypot(*velocity)) < CALM:
        return "calm"
    return f"{display.wind(speed)} from {round(float(blowing_from(velocity))) % 360:03}°"
