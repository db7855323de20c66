"""The whole way from files to a map, on simulated oceans and against the vendor's totals."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from hfr_desk.core.field import Seen
from hfr_desk.core.releases import Release
from hfr_desk.core.times import parse_time
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.maps import MapRequest, gridding_of, make_map, map_area
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.mapping.oma.modes import ModeKind
from hfr_desk.simulation.ocean import Eddy, Stream
from hfr_desk.simulation.radar import Radar
from tests import oceans
from tests.benchmarks.vendor_totals import differences

FLOWS = [Stream(0.3, 0), Eddy(0.25, 9e3, 22e3, 0)]


def errors_of(snapshot, scenario, method, seen=Seen.WELL):
    field = make_map(snapshot, MapRequest(method))
    truth = field.grid.spread(scenario.ocean.velocity(*field.grid.nodes, field.times[0]))
    chosen = field.grid.covered & (field.seen[0] == seen)
    return (field.velocity[0] - truth)[chosen], field.covariance[0][chosen]


def rms(values):
    return np.sqrt(np.nanmean(np.square(values)))


@pytest.mark.parametrize(
    "origin",
    [(35.0, -150.0), (-40.0, 179.9), (71.0, 0.0)],
    ids=["north", "south, across 180°", "71°N"],
)
def test_a_known_flow_is_recovered_from_gappy_noisy_radials(origin, tmp_path):
    scenario = oceans.straight_coast(FLOWS, 1, origin, gaps=0.25, resolution=2e3)
    snapshot = oceans.opened(scenario, tmp_path)
    for method, limit in (("oma", 0.03), ("oi", 0.055), ("uwls", 0.075), ("wls", 0.075)):
        assert rms(errors_of(snapshot, scenario, method)[0]) < limit, method
    error, covariance = errors_of(snapshot, scenario, "oma")
    assert 0.5 < rms(error / np.sqrt(covariance[:, :2])) < 1.5, "the stated errors are honest"
    lone = errors_of(snapshot, scenario, "oma", Seen.ONE_DIRECTION)[1]
    assert lone[:, :2].mean() > 2 * covariance[:, :2].mean()


def test_grid_north_is_not_taken_for_true_north(tmp_path):
    """At 71°N the two differ by 4° at the sides of this domain."""
    scenario = oceans.straight_coast(
        [Stream(0.5, 0)], 1, (71.0, 0.0), noise=0.0, gaps=0, outliers=0
    )
    sea = replace(scenario.ocean.coastline, land=shapely.MultiPolygon())
    sites = [oceans.place(x, y, (71.0, 0.0)) for x in (-90, 0, 90) for y in (-40, 40)]
    radars = tuple(
        replace(scenario.radars[0], name=f"S{n}", lat=lat, lon=lon, reach=90e3, resolution=6e3)
        for n, (lon, lat) in enumerate(sites)
    )
    scenario = replace(scenario, radars=radars, ocean=replace(scenario.ocean, coastline=sea))
    snapshot = oceans.opened(scenario, tmp_path, own_coast=False)
    basis = gridding_of(snapshot, map_area(snapshot, snapshot.now)).basis
    assert rms(errors_of(snapshot, scenario, "oma")[0]) < 0.003
    # A fit could make up for wrongly turned modes, so look at one: its flow runs along the edge.
    lon, lat = basis.domain.projection.to_globe(basis.modes.points)
    edge = shapely.distance(basis.domain.region.boundary, shapely.points(basis.modes.points)) < 1
    u, v = basis.modes.velocity[edge, :, 0].T
    ahead = basis.domain.projection.to_plane(
        lon[edge] + 1e-3 * u / np.cos(np.radians(lat[edge])), lat[edge] + 1e-3 * v
    )
    step = np.linalg.norm(ahead - basis.modes.points[edge], axis=1)
    off = shapely.distance(basis.domain.region.boundary, shapely.points(ahead)) / step
    assert np.median(off[np.abs(lon[edge]) > 3]) < np.radians(1.5)


def test_islands_and_separate_basins(tmp_path):
    spit, island = shapely.box(-1, -0.4, 100, 0.4), shapely.Point(18, 18).buffer(3)
    scenario = oceans.straight_coast([Stream(0.2, 90)], 1, islands=[spit, island])
    snapshot = oceans.opened(scenario, tmp_path)
    area = map_area(snapshot, snapshot.now)
    modes = gridding_of(snapshot, area).basis.modes
    assert sorted(len(basin.interiors) for basin in area.domain.region.geoms) == [0, 1]
    assert np.count_nonzero(modes.kinds == ModeKind.ISLAND) == 1
    moving = np.abs(modes.velocity).sum(axis=1) > 0
    north = modes.points[:, 1] > area.domain.projection.to_plane(*oceans.place(20, 0))[1]
    assert not (moving[north].any(axis=0) & moving[~north].any(axis=0)).any()


def test_a_deployment_on_a_large_lake(tmp_path):
    lake = oceans.world_coastline((-89, 41, -85, 45))
    scenario = oceans.small(1)
    radars = tuple(
        Radar(n, lat, -86.215, 4e3, 32e3) for n, lat in (("HOLL", 42.75), ("GRAN", 42.95))
    )
    ocean = replace(scenario.ocean, lat=42.85, lon=-86.4, coastline=lake, flows=[Stream(0.1, 0)])
    snapshot = oceans.opened(
        replace(scenario, radars=radars, ocean=ocean), tmp_path, own_coast=False
    )
    drift = make_drift(snapshot, DriftRequest(Release("", 42.82, -86.4, snapshot.now)))
    assert "to the north;" in drift.summary


def test_maps_agree_with_the_vendors_totals(data, catalonia):
    hours = [
        differences(catalonia, data / f"catalonia/vendor-totals/TOTL_ROSE_2023_03_{stamp}.tuv")
        for stamp in ("05_0300", "06_1200", "07_1600")
    ]
    for method, limit in (("uwls", 0.01), ("oi", 0.08), ("oma", 0.08)):
        found = np.concatenate([hour[method] for hour in hours])
        assert np.isfinite(found).mean() > 0.8
        assert np.nanmedian(found) < limit, method


def test_totals_alone_drive_the_map_the_forecast_and_the_drift(data):
    snapshot = Snapshot().updated(
        [data / "monterey-totals"], Settings(), parse_time("2017-01-20T14:00")
    )
    totals, field = snapshot.files[-1].vectors, make_map(snapshot, MapRequest("oma"))
    mapped = (field.grid.interpolate(field.velocity[0], totals.lon, totals.lat) * totals.look).sum(
        1
    )
    assert rms(mapped - totals.velocity) < 0.35 * rms(totals.velocity)
    drift = make_drift(snapshot, DriftRequest(Release("", 36.8, -122.05, snapshot.now)))
    assert len(drift.areas) == 24
    assert "one direction" not in drift.notes["warnings"]
