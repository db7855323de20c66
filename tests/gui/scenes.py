"""Drifts made by hand, whose every figure is known, for the tests of what is drawn."""

import numpy as np
import shapely

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.provenance import ForecastBasis, Provenance, TypicalError
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.core.tracks import (
    Arrival,
    Drift,
    PlaceThreat,
    SearchArea,
    ShoreThreat,
    Status,
    Tracks,
)

START = parse_time("2021-06-01T06:00")
FARM, FAR = Place("Fish farm <i>", 42.12, 3.56), Place("Far beach", 42.15, 3.45)
NO_WIND = Caution("no-wind", Severity.CAUTION, "NO WIND is given.")
MADE = Provenance(
    "HFR Desk 0",
    sites={"MEDA": START - 600},
    forecast=ForecastBasis(START, (START,), typical=TypicalError(12, 4300.0, 11, True)),
    written=START + 600,
).described(
    release="42.1000°N 3.5000°E at 2021-06-01 06:00 UTC",
    drifts_as="Oil: 3% of the wind speed.",
    wind="None given.",
    drift_method="4 particles, seed 7.",
    map_settings="Grid spacing: 2 km",
)


def eastward(name="Spill", hours=12, sense=1, lon=3.5, lat=42.1, cautions=(), kind="water"):
    """Four particles 0.02° apart go 0.01° east an hour. The last is let go 6 h after the rest."""
    steps = np.arange(hours + 1.0)
    times = START + sense * HOUR * steps

    def tracks(offsets, delays):
        east, north = np.meshgrid(lat + np.array(offsets), lon + 0.01 * steps)[::-1]
        count, born = len(offsets), START + sense * HOUR * np.array(delays)
        return Tracks(
            times, east, north, np.full(count, Status.AFLOAT), np.full(count, np.inf), born
        )

    areas = tuple(
        SearchArea(time, chance, shapely.MultiPolygon([circle]), 1e6 * step * chance / 0.9)
        for step, time in zip(steps[1:], times[1:], strict=True)
        for chance in (0.5, 0.9)
        for circle in [shapely.Point(lon + 0.01 * step, lat).buffer(0.01 * chance)]
    )
    shore = tuple(
        ShoreThreat(
            shapely.LineString([(lon + 0.14, south), (lon + 0.14, south + 0.01)]),
            Arrival(chance, times[first], times[first + 1]),
        )
        for south, chance, first in zip(
            lat + 0.02 * np.arange(-3, 3), (0.3, 0.08, 0.05, 0.03, 0.01, 0.001), (9, 8, 7, 6, 5, 2),
            strict=True,
        )
    )  # fmt: skip
    places = (
        PlaceThreat(FARM, Arrival(0.25, times[3], times[4])),
        PlaceThreat(FAR, Arrival(0.0, known=False)),
    )
    return Drift(
        Release(name, lat, lon, START, backward=sense < 0, kind=kind),
        START,
        tracks([0.0], [0]),
        tracks([-0.04, -0.02, 0.02, 0.04], [0, 0, 0, 6]),
        areas,
        "In 12 h: 10 km to the east.",
        MADE,
        shore,
        places if abs(lon - FARM.lon) < 1 else (),
        Arrival(0.471, times[2], times[9]),
        (NO_WIND, *cautions),
    )
