"""A square of sea on the equator, with currents and land as a test wants them."""

from dataclasses import replace

import numpy as np
import shapely

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.ensemble import Sea
from hfr_desk.drift.run import run_drift
from hfr_desk.drift.seeding import locate
from hfr_desk.drift.settings import DriftSettings
from hfr_desk.trust.gather import DataEvidence, TrackEvidence, gather
from tests.oceans import START, place, uniform_field

EQUATOR = (0.0, -150.0)
TIMES = START + HOUR * np.arange(13)


def on_globe(shape):
    return shapely.transform(shape, lambda km: np.column_stack(place(*km.T, EQUATOR)))


def in_km(lon, lat):
    east, north = metres_per_degree(0.0)
    return (lon - EQUATOR[1]) * east / 1e3, lat * north / 1e3


def ends(tracks):
    return in_km(tracks.lon[-1], tracks.lat[-1])


def sea(*land):
    land = shapely.MultiPolygon(list(map(on_globe, land)))
    square = on_globe(shapely.box(-45, -45, 45, 45))
    return Boundary(square.difference(land), Coastline(land, square.buffer(1).bounds))


def field(u, v, variance=0.0):
    return uniform_field(u, v, variance, origin=EQUATOR)


def steady(east, north):
    return Wind.uniform([], np.array([east, north], float), "Typed.")


def release(east=0.0, north=0.0, delay=0.0, **details):
    lon, lat = place(east, north, EQUATOR)
    return Release("a", lat, lon, START + delay, **details)


def drift(currents, boundary, start=None, hours=12, wind=None, places=(), **settings):
    around = Sea(currents, boundary, START, wind, places)
    start = start or release()
    result = run_drift(start, around, hours, DriftSettings(**settings), Display())
    measured = DataEvidence(START, START, START + HOUR * np.arange(-24, 1))
    met = TrackEvidence(result, currents, locate(start, boundary), hours, wind)
    return replace(result, cautions=gather(measured, result.provenance, met))


def codes(result):
    return {each.code for each in result.cautions}
