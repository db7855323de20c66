"""Divergence, vorticity and gathering, from exact radials and the whole way from files."""

from dataclasses import replace
from types import SimpleNamespace as Bare

import netCDF4
import numpy as np
import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import Projection
from hfr_desk.core.radials import Vectors
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.maps import boundary_of, map_area
from hfr_desk.drift.gathering import contraction
from hfr_desk.forecast.kinematics import realised_share
from hfr_desk.mapping.oi import Correlation, divergence_and_vorticity, interpolate
from hfr_desk.reports.layers import layer, save_layer
from tests import oceans
from tests.benchmarks.kinematics import SINK, by_particles, eddy_and_sink, offshore, true_rate


@pytest.fixture(scope="module")
def sea(tmp_path_factory):
    return oceans.opened(eddy_and_sink(3), tmp_path_factory.mktemp("eddies"))


def linear_flow(origin):
    """Radials of a flow with a divergence of 3e-5/s, a vorticity of −4e-5/s and some strain."""
    random = np.random.default_rng(0)
    (x, y), heading = random.uniform(-12, 12, (2, 300)), random.uniform(0, 2 * np.pi, 300)
    u, v = 0.1 + 0.02 * x + 0.03 * y, -0.01 * x + 0.01 * y
    radial = u * np.sin(heading) + v * np.cos(heading)
    places = oceans.place(x, y, origin)
    return Vectors(*places, radial, np.degrees(heading), 0 * x, np.arange(300) % 2)


@pytest.mark.parametrize("shape", ["exponential", "gaussian"])
@pytest.mark.parametrize("origin", [(71.0, 0.0), (-40.0, 180.0)])
def test_oi_finds_the_gradients_of_a_linear_flow(origin, shape):
    plane = Projection(origin[1] - 8, origin[0])  # Far enough for grid north to be well off.
    here = oceans.place(np.zeros(1), np.zeros(1), origin)
    prior = Correlation(shape, 30e3, 20e3, noise=0.005)
    values, _ = divergence_and_vorticity(linear_flow(origin), *here, 4e3, prior, plane)
    assert values[0] == pytest.approx([3e-5, -4e-5], rel=0.03)


def test_ois_stated_errors_are_those_of_flows_drawn_from_its_prior():
    random, count, plane = np.random.default_rng(1), 40, Projection(*oceans.PACIFIC[::-1])
    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    normals = np.column_stack([np.sin(angles), np.cos(angles)])
    km = np.vstack([random.uniform(-8, 8, (count, 2)), 4 * normals])
    root = np.linalg.cholesky(0.08**2 * np.exp(-np.linalg.norm(km[:, None] - km, axis=2) / 10))
    none = np.zeros(count)
    cells = Vectors(*oceans.place(*km[:count].T), none, 9.0 * np.arange(count), none, none)
    here, prior = oceans.place(np.zeros(1), np.zeros(1)), Correlation("exponential", 1e4, 1e4, 0.02)
    misses = []
    for flow in root @ random.standard_normal((200, len(km), 2)):
        radial = np.vecdot(flow[:count], cells.look) + random.normal(0, 0.02, count)
        found, error = divergence_and_vorticity(
            replace(cells, velocity=radial), *here, 4e3, prior, plane
        )
        truth = [
            np.vecdot(flow[count:], way).mean() / 2e3
            for way in (normals, normals[:, ::-1] * [-1, 1])
        ]
        misses.append((found - truth) / error)
    assert np.std(misses) == pytest.approx(1, abs=0.12)


def test_long_scales_do_not_thin_the_radials():
    vectors, plane = linear_flow(oceans.PACIFIC), Projection(*oceans.PACIFIC[::-1])
    vectors = replace(vectors, site=0 * vectors.site)
    priors = [Correlation("exponential", 1e5, 1e5, 0.005, cell) for cell in (np.inf, 1e3)]
    thinned, kept = (
        interpolate(vectors, vectors.lon, vectors.lat, prior, plane).covariance[:, :2].mean()
        for prior in priors
    )
    assert kept < 0.8 * thinned


@pytest.mark.parametrize("name", ["divergence", "vorticity"])
@pytest.mark.parametrize(("method", "hours"), [("oi", 0), ("oma", 0), ("oma", 2)])
def test_an_eddy_and_a_sink_are_recovered_within_the_stated_errors(sea, name, method, hours):
    found, chosen = layer(sea, name, sea.now + hours * HOUR, method), offshore(sea)
    truth = true_rate(name, found.grid)[chosen]
    miss = found.values[chosen] - truth
    assert np.std(miss) < 0.5 * np.std(truth)
    ratio = np.sqrt(np.mean((miss / found.error[chosen]) ** 2))
    assert ratio < 1.3
    assert ratio > 0.3 or hours, "only a forecast allows for changes that this steady sea lacks"
    assert np.isnan(found.values[~found.grid.covered]).all()


def test_material_gathers_at_the_sink(sea):
    found = layer(sea, "gathering")
    row, column = np.unravel_index(np.nanargmax(found.values * offshore(sea)), found.grid.shape)
    sink = oceans.place(SINK.east / 1e3, SINK.north / 1e3)
    assert (found.grid.lon[column], found.grid.lat[row]) == pytest.approx(sink, abs=0.05)
    truth = oceans.true_field(eddy_and_sink(3).ocean, found.grid, sea.now, 6)
    rates = 1e-5 * true_rate("divergence", found.grid)[..., None] + 0 * truth.velocity
    exact = contraction(truth, rates, boundary_of(map_area(sea, sea.now)), sea.now, found.time)[0]
    miss = (found.values - 100 * np.expm1(exact))[offshore(sea)]
    assert np.nanstd(miss) < 0.6 * np.nanstd(100 * np.expm1(exact)[offshore(sea)])
    assert np.nanmean(np.abs(miss) / found.error[offshore(sea)]) < 1
    assert found.distinct[row, column]
    assert found.time == sea.now + 6 * HOUR
    assert np.isnan(found.values[found.grid.covered]).any(), "some water comes from outside"


def test_the_contraction_is_that_of_a_ring_of_particles(sea):
    area, well = map_area(sea, sea.now), offshore(sea)
    truth = oceans.true_field(eddy_and_sink(3).ocean, area.grid, sea.now, 6)
    rates = 1e-5 * true_rate("divergence", area.grid, 1e3)[..., None] + 0 * truth.velocity
    span = boundary_of(area), sea.now, sea.now + 6 * HOUR
    found, rings = contraction(truth, rates, *span)[0][well], by_particles(truth, *span, well, 1e3)
    assert np.nanmax(rings) > 0.5
    assert np.nanstd(found - rings) < 0.15 * np.nanstd(rings)


def test_no_gathering_is_shown_where_noise_could_explain_it(sea):
    found = layer(sea, "gathering")
    truth = true_rate("divergence", found.grid)
    calm = offshore(sea) & np.isfinite(found.values) & (np.abs(truth) < 0.1)
    assert calm.sum() > 20 and np.mean(found.values[calm] == 0) > 0.8


def test_forecasts_that_overstated_the_divergence_scale_the_next_one_down():
    def share(hours):
        """The forecast is 2 at every point. The beams do not cross at the last."""
        fits = [Bare(time=h * HOUR, coefficients=np.array([1.0, 1, 3, -1])) for h in range(hours)]
        history = Bare(
            outlooks=[Bare(fit=f) for f in fits], coefficients=lambda *_: np.full(4, 2.0)
        )
        modal = Bare(values=lambda coefficients: coefficients[:, None])
        return realised_share(Bare(history=history), modal, np.arange(4) < 3, 6 * HOUR)

    assert share(12) == pytest.approx([5 / 6] * 3 + [0])
    assert (share(7) == 1).all()


def test_a_layer_is_saved_in_si_with_its_error(sea, tmp_path):
    found = layer(sea, "vorticity", method="oi")
    save_layer(found, tmp_path / "turn.nc", sea)
    with netCDF4.Dataset(tmp_path / "turn.nc") as dataset:
        assert dataset.title.startswith("SIMULATED")
        assert (dataset["vorticity"].units, dataset.method[-4:]) == ("s-1", "(OI)")
        for name, shown in (
            ("vorticity", found),
            ("vorticity_error", layer(sea, "vorticity-error", method="oi")),
        ):
            saved = dataset[name][0].filled(np.nan)
            assert saved == pytest.approx(1e-5 * shown.values, nan_ok=True, rel=1e-5)


def test_what_cannot_be_mapped_is_refused(sea, tmp_path):
    with pytest.raises(HfrError, match="forecast ends"):
        layer(sea, "gathering", sea.now + 13 * HOUR)
    with pytest.raises(HfrError, match="no layer 'strain'"):
        layer(sea, "strain")
    with pytest.raises(HfrError, match=r"\.nc"):
        save_layer(layer(sea, "divergence"), tmp_path / "a.zip", sea)
