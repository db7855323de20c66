"""Simulated deployments whose true currents are known, for tests and benchmarks."""

import json
from dataclasses import replace

import numpy as np
import shapely
import xarray

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.field import CurrentField, Grid
from hfr_desk.core.geodesy import metres_per_degree, wrap
from hfr_desk.core.resources import resource
from hfr_desk.core.times import HOUR, MINUTE, iso, parse_time
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.geometry.gshhg import world_coastline
from hfr_desk.simulation.ocean import Eddy, Ocean, Stream, Tide, Turbulence, WindChange
from hfr_desk.simulation.radar import Radar
from hfr_desk.simulation.scenario import Scenario
from hfr_desk.simulation.weather import MixedLayer

START = parse_time("2021-06-01T00:00")
PACIFIC = (35.0, -150.0)
"""Latitude and longitude of open ocean, where the only land is what a test puts there."""


def place(east, north, origin=PACIFIC):
    """Longitude and latitude, so many kilometres from the origin."""
    per_lon, per_lat = metres_per_degree(origin[0])
    return origin[1] + 1e3 * east / per_lon, origin[0] + 1e3 * north / per_lat


def straight_coast(flows, hours, origin=PACIFIC, islands=(), seed=0, **radar):
    """Two radars 24 km apart on a coast that runs north, with the sea to its east."""
    land = shapely.union_all([shapely.box(-90, -120, 0, 120), *islands])
    land = shapely.transform(land, lambda km: np.column_stack(place(*km.T, origin)))
    bounds = (*place(-90, -120, origin), *place(120, 120, origin))
    coast = Coastline(shapely.MultiPolygon(shapely.get_parts(land).tolist()), bounds)
    radar = {"resolution": 3e3, "reach": 42e3} | radar
    sites = [("NORD", place(-0.1, 12, origin)), ("SUDE", place(-0.1, -12, origin))]
    radars = tuple(Radar(name, lat, float(wrap(lon)), **radar) for name, (lon, lat) in sites)
    return Scenario(Ocean(*origin, START, flows, coast), radars, hours, seed)


def tidal(hours=26, seed=0, origin=PACIFIC, **details):
    flows = [
        Stream(0.08, 0),
        Tide(12.4206, 0.25, 0.05, 5, 70 * seed),
        Eddy(0.2, 9e3, 20e3, 0, 0.02, 0),
        Turbulence(0.06, 10e3, 80e3, 30, seed),
    ]
    return straight_coast(flows, hours, origin, seed=seed, **details)


def tide_free(hours=48, seed=0):
    flows = [Stream(0.1, 180), Turbulence(0.2, 40e3, 160e3, 60, seed)]
    return straight_coast(flows, hours, seed=seed, noise=0.03)


def strong_current(hours=48, seed=3):
    """A 1.5 m/s jet with no tide, under eddies that take days to change."""
    flows = [Stream(1.5, 0, 14e3, -22e3), Turbulence(0.2, 20e3, 120e3, 80, seed)]
    return straight_coast(flows, hours, noise=0.01)


def wandering(hours=48, seed=0):
    """That jet under eddies whose strengths take a random walk, so persistence cannot be beaten."""
    random = np.random.default_rng(seed)
    walks = np.cumsum(random.normal(0, 0.015, (8, hours + 14)), axis=1)
    centres = random.uniform((10e3, -25e3), (45e3, 25e3), (8, 2))

    def eddies(place, time):
        speeds = (np.interp(time / HOUR, range(len(each)), each) for each in walks)
        return sum(Eddy(s, 15e3, *at)(place, time) for s, at in zip(speeds, centres, strict=True))

    return straight_coast([Stream(1.5, 0, 14e3, -22e3), eddies], hours, noise=0.01)


def boundary_current(hours=48, seed=0):
    """A 1.5 m/s jet through a skerry of 300 islets."""
    random = np.random.default_rng(seed)
    centres = shapely.points(random.uniform(1, 22, 300), random.uniform(-50, 50, 300))
    islets = shapely.buffer(centres, 0.08 + random.exponential(0.15, 300), quad_segs=2)
    flows = [
        Stream(1.5, 0, 14e3, -22e3),
        Tide(12.4206, 0.15, 0.03, 0),
        Turbulence(0.15, 15e3, 90e3, 24, seed),
    ]
    scenario = straight_coast(
        flows, hours, islands=islets, seed=seed, resolution=2e3, reach=56e3, noise=0.07
    )
    return replace(scenario, ocean=replace(scenario.ocean, coastal_width=0.3e3))


def finnmark(hours=36, seed=0):
    """The demo; with a seed, the same coast in other weather."""
    scenario = Scenario.from_toml(resource("demo.toml").read_text())
    if not seed:
        return replace(scenario, hours=hours)
    flows = [f for f in scenario.ocean.flows if not isinstance(f, Turbulence | WindChange)]
    flows += [
        Turbulence(0.07, 10e3, 120e3, 30, seed),
        WindChange(9 + 11 * seed, 0.09, 130 * seed, 71.2),
    ]
    return replace(scenario, hours=hours, seed=seed, ocean=replace(scenario.ocean, flows=flows))


def winds(*reports):
    """Hourly (east, north), from reports of (hour, m/s, degrees that it comes from)."""
    hours, speed, source = np.transpose(reports)
    parts = -speed * np.sin(np.radians(source)), -speed * np.cos(np.radians(source))
    return np.column_stack([np.interp(np.arange(hours[-1] + 1), hours, each) for each in parts])


def blown(scenario, wind, **layer):
    """The scenario with a mixed layer under an hourly wind in place of its own weather."""
    ocean = scenario.ocean
    flows = [flow for flow in ocean.flows if not isinstance(flow, WindChange)]
    ocean = replace(ocean, flows=[*flows, MixedLayer(wind, ocean.lat, **layer)])
    times = ocean.start + HOUR * np.arange(len(wind))
    return replace(scenario, ocean=ocean), Wind.uniform(times, wind, "simulated")


def write_coast(scenario, path):
    path.write_text(json.dumps(shapely.geometry.mapping(scenario.ocean.coastline.land)))
    return path


def opened(scenario, folder, own_coast=True):
    """Write a scenario's files and read them back as any others would be."""
    scenario.write(folder / "radials")
    settings = Settings()
    if own_coast:
        settings = settings.corrected(coastline=str(write_coast(scenario, folder / "land.geojson")))
    return Snapshot().updated([folder / "radials"], settings)


def opened_as_totals(scenario, folder):
    """The scenario's true currents every 3 km, as a network's totals with no noise."""
    lon, lat = place(np.arange(3, 50, 3), 0)[0], place(0, np.arange(-30, 31, 3))[1]
    nodes, hours = [each.ravel() for each in np.meshgrid(lon, lat)], np.arange(scenario.hours)
    velocity = np.array([scenario.ocean.velocity(*nodes, START + h * HOUR) for h in hours])
    components = velocity.T.reshape(2, len(lat), len(lon), -1)
    named = "surface_{}ward_sea_water_velocity".format
    xarray.Dataset(
        {
            way: (("lat", "lon", "time"), values, {"units": "m s-1", "standard_name": named(way)})
            for way, values in zip(("east", "north"), components, strict=True)
        },
        {"time": ("time", hours, {"units": f"hours since {iso(START)}"}), "lat": lat, "lon": lon},
    ).to_netcdf(folder / "totals.nc", engine="scipy")
    return Snapshot().updated([folder / "totals.nc"], Settings())


def true_field(ocean, grid, start, hours=12):
    times = start + np.arange(0, hours * HOUR + 1, 20 * MINUTE)
    velocity = np.stack([grid.spread(ocean.velocity(*grid.nodes, time)) for time in times])
    return CurrentField(grid, times, velocity, 0 * velocity[..., [0, 0, 0]], 0 * velocity[..., 0])


SMALL_SEA = (42.1, 3.3)
"""Latitude and longitude of a point that `small` covers well."""


def small(hours=6, **radar):
    """Two short-range radars on the Gulf of Roses, small enough to forecast in a second."""
    coast = world_coastline((2, 41, 5, 43))
    flows = [Stream(0.1, 180), Tide(12.4206, 0.1, 0.03, 0), Eddy(0.1, 8e3, 5e3, 0)]
    radar = {"resolution": 4e3, "reach": 28e3, "gaps": 0.05} | radar
    radars = (Radar("ROSA", 42.238, 3.24, **radar), Radar("MEDA", 42.06, 3.215, **radar))
    return Scenario(Ocean(*SMALL_SEA, START, flows, coast), radars, hours)


def uniform_field(u, v, variance=0.0, hours=12, origin=PACIFIC):
    """Currents given as numbers or as functions of (east km, north km, hours), 50 km each way."""
    km, times = np.arange(-50.0, 51.0), np.arange(0, hours + 0.1, 0.25)
    everywhere = np.ones((len(km), len(km)), bool)
    grid = Grid(*place(km, km, origin), everywhere, everywhere)
    hour, north, east = np.meshgrid(times, km, km, indexing="ij")
    parts = [each(east, north, hour) if callable(each) else each + 0 * east for each in (u, v)]
    covariance = np.broadcast_to([variance, variance, 0.0], (*east.shape, 3))
    return CurrentField(grid, START + HOUR * times, np.stack(parts, -1), covariance, 2 + 0 * east)
