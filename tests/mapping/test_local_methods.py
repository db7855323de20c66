import numpy as np
import pytest

from hfr_desk.core.field import Seen
from hfr_desk.core.geodesy import Projection
from hfr_desk.core.radials import Vectors
from hfr_desk.mapping.least_squares import Neighbourhoods
from hfr_desk.mapping.oi import Correlation, interpolate
from hfr_desk.mapping.planning import Candidate, predict_coverage
from hfr_desk.mapping.weights import RADAR_NOISE
from tests import oceans

PLANE = Projection(*oceans.PACIFIC[::-1])
HERE = oceans.place(np.zeros(1), np.zeros(1))


def radials(headings, sites, current=(0.3, -0.1), errors=0.0):
    headings = np.array(headings, float)
    speed = current[0] * np.sin(np.radians(headings)) + current[1] * np.cos(np.radians(headings))
    lon, lat = oceans.place(0 * headings, 0 * headings)
    return Vectors(lon, lat, speed, headings, errors + 0 * headings, np.array(sites))


@pytest.mark.parametrize("angle", [90, 45])
def test_least_squares_is_exact_and_its_gdop_is_that_of_two_beams(angle):
    near = Neighbourhoods(
        radials([10, 10, 10 + angle, 10 + angle], [0, 0, 2, 2]), *HERE, 3e3, PLANE
    )
    fit = near.fit(weighted=False, largest_gdop=2)
    assert fit.velocity[0] == pytest.approx([0.3, -0.1])
    assert fit.gdop[0] == pytest.approx(1 / np.sin(np.radians(angle)))
    assert near.seen()[0] == Seen.WELL


@pytest.mark.parametrize(
    ("headings", "sites"), [([0, 3, 183], [0, 0, 2]), ([0, 45, 90], [0, 0, 0])]
)
def test_a_baseline_or_a_lone_site_gives_no_total(headings, sites):
    near = Neighbourhoods(radials(headings, sites), *HERE, 3e3, PLANE)
    assert np.isnan(near.fit(weighted=False, largest_gdop=100).velocity).all()
    assert near.seen()[0] == Seen.ONE_DIRECTION


def test_weights_discount_a_radial_with_a_large_error():
    vectors = radials([0, 90, 90], [0, 2, 2], errors=np.array([0.0, 0.0, 1.0]))
    vectors.velocity[2] += 0.6
    near = Neighbourhoods(vectors, *HERE, 3e3, PLANE)
    assert near.fit(False, 2).velocity[0, 0] == pytest.approx(0.6)
    assert near.fit(True, 2).velocity[0, 0] == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize(("shape", "power"), [("exponential", 1), ("gaussian", 2)])
def test_oi_of_one_radial_has_its_closed_form(shape, power):
    east, north = np.array([0.0, 5, 0, 40]), np.array([0.0, 0, 5, 0])
    correlation = Correlation(shape, 10e3, 4e3)
    got = interpolate(
        radials([90], [0], errors=0.1), *oceans.place(east, north), correlation, PLANE
    )
    signal, rho = 0.3**2, np.exp(-(np.hypot(east / 10, north / 4)[:3] ** power))
    gain = rho * signal / (signal + RADAR_NOISE**2 + 0.1**2)
    assert got.velocity[:3, 0] == pytest.approx(0.3 * gain, rel=1e-3)
    assert got.covariance[:3, 0] == pytest.approx(signal * (1 - gain * rho), rel=1e-3)
    assert got.index[:3] == pytest.approx(1), "nothing is known across the beam"
    assert np.isnan(got.velocity[3]).all(), "far from any radial is missing, not zero"


def test_crossing_radials_lower_the_uncertainty_index():
    vectors = radials([0, 90], [0, 2])
    got = interpolate(vectors, *HERE, Correlation("exponential", 6e3, 6e3), PLANE)
    assert got.index[0] == pytest.approx(RADAR_NOISE**2 / (0.05 + RADAR_NOISE**2))


def test_planned_coverage_has_the_gdop_and_the_area_of_its_geometry():
    coast = oceans.tidal().ocean.coastline
    sites = [Candidate("", *oceans.place(0, north)[::-1], 40e3) for north in (-15, 15)]
    both, lone = predict_coverage(sites, coast), predict_coverage(sites[:1], coast)
    lon, lat = oceans.place(15, 0)
    square = np.abs(both.lat - lat).argmin(), np.abs(both.lon - lon).argmin()
    assert both.gdop[square] == pytest.approx(np.sqrt(2), rel=0.01)
    assert lone.seen_area == pytest.approx(np.pi * 40e3**2 / 2, rel=0.03)
    assert lone.good_area == 0
