"""Made-up drifts whose every number is known, to write and read back."""

from dataclasses import replace

import numpy as np
import shapely

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.geodesy import area
from hfr_desk.core.provenance import Provenance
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

START = parse_time("2023-03-04T18:00")
PACE = 0.01
"""Degrees east in each hour of the run."""
NO_WIND = "No wind was given, so the oil moves with the water alone."
CALM = Caution("no-wind", Severity.CAUTION, NO_WIND)
SIMULATED = Caution("simulated", Severity.CAUTION, "SIMULATED DATA.")


def made_up(name="Spill", lon=3.3, lat=42.0, backward=False, cautions=(), **release):
    """Three hours and four particles: the third strands after 1.5 h, as does the best track if
    the run is backward, and the fourth leaves coverage after 2.5 h. With `until`, the second is
    released after 1.5 h."""
    sense = -1 if backward else 1

    def tracks(hours, born, stopped, fate):
        born, stopped = np.array(born), np.array(stopped)
        adrift = np.clip(hours[:, None], born, stopped) - born
        return Tracks(
            START + sense * HOUR * hours, lon + PACE * adrift,
            lat + 0.001 * adrift * np.arange(len(born)), np.array(fate),
            np.where(np.isfinite(stopped), START + sense * HOUR * stopped, np.inf),
            START + sense * HOUR * born,
        )  # fmt: skip

    end, fate = (1.5, Status.ASHORE) if backward else (np.inf, Status.AFLOAT)
    best = tracks(np.arange(19) / 6, [0], [end], [fate])
    born = [0, 1.5 * ("until" in release), 0, 0]
    particles = tracks(np.arange(4.0), born, [np.inf, np.inf, 1.5, 2.5], [2, 2, 3, 7])
    areas = [
        SearchArea(START + sense * hour * HOUR, share, shapely.MultiPolygon([ring]), area(ring))
        for hour in (1, 2, 3)
        for share in (0.5, 0.9)
        for centre in [shapely.Point(lon + PACE * hour, lat)]
        for ring in [centre.buffer(share / 100).difference(centre.buffer(0.001))]
    ]
    arrival = Arrival(0.25, START + sense * 1.5 * HOUR, START + sense * 2 * HOUR)
    shore = shapely.LineString([(lon + 0.01, lat + 0.003), (lon + 0.02, lat + 0.003)])
    drift = Drift(
        Release(name, lat, lon, START, backward=backward, **release), START, best, particles,
        tuple(areas), "In 3 h: 2.5 km to the east.",
        Provenance("HFR Desk 1", SIMULATED in cautions).described(method="Made up for a test"),
        cautions=tuple(cautions),
    )  # fmt: skip
    places = (
        PlaceThreat(Place(f"{name} farm", lat, lon + 0.02), arrival),
        PlaceThreat(Place("Intake", lat + 0.1, lon), Arrival(0.0)),
    )
    return replace(drift, shore=(ShoreThreat(shore, arrival),), places=places)


def assorted(**where):
    """A continuous oil source with a radius, a backtracked slick, and a line."""
    lon, lat = where.get("lon", 3.3), where.get("lat", 42.0)
    slick = shapely.box(lon - 0.01, lat - 0.01, lon + 0.02, lat + 0.01)
    line = shapely.LineString([(lon - 0.02, lat), (lon + 0.02, lat)])
    return [
        made_up("Leak", cautions=[CALM], until=START + 2 * HOUR, radius=300.0, **where),
        made_up("Slick", backward=True, outline=slick.wkt, **where),
        made_up("Wake", outline=line.wkt, **where),
    ]
