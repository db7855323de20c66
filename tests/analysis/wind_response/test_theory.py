"""The stress, and Ekman's theory, against exact values and the paper's figures."""

import numpy as np
import pytest

from hfr_desk.analysis.constants import WATER_DENSITY
from hfr_desk.analysis.wind_response.ekman import Layer, fit_layer
from hfr_desk.analysis.wind_response.stress import wind_stress
from hfr_desk.analysis.wind_response.study import CYCLE_A_DAY
from hfr_desk.core.geodesy import coriolis

SAN_DIEGO = 1.07 * CYCLE_A_DAY
STEADY = np.zeros(1)
BAND = CYCLE_A_DAY * np.linspace(-2.5, 2.5, 41)


def test_stress_follows_large_and_pond():
    stress = wind_stress(np.array([[3.0, 0], [0, -20], [0, 0], [np.nan, 1]]))
    assert stress[0] == pytest.approx([0.013, 0], abs=3e-4)  # The paper's typical wind.
    assert stress[1] == pytest.approx([0, -1.22 * 1.79e-3 * 400])
    assert not stress[2].any()
    assert np.isnan(stress[3]).all()


@pytest.mark.parametrize(("lat", "right"), [(33, 45), (71, 45), (-33, -45)])
def test_the_surface_veers_45_degrees_away_from_the_pole(lat, right):
    layer = Layer(coriolis(lat), 1e-2)
    response = layer.isotropic(STEADY)[0]
    assert -np.angle(response, deg=True) == pytest.approx(right)
    assert abs(response) == pytest.approx(1 / WATER_DENSITY / np.sqrt(1e-2 * abs(coriolis(lat))))
    assert layer.rotary(STEADY, 0.6 + 0.8j)[0] == pytest.approx(response)


def test_figure_1():
    layer = Layer(SAN_DIEGO, 1e-4)
    phases = np.angle(layer.isotropic(SAN_DIEGO * np.array([-1.01, -0.99])), deg=True)
    assert phases == pytest.approx([45, -45])
    deep = layer.isotropic(STEADY, -np.pi * np.sqrt(2e-4 / SAN_DIEGO))
    assert deep == pytest.approx(-np.exp(-np.pi) * layer.isotropic(STEADY))


def test_finite_depth_tends_to_couette_flow_a_slab_and_deep_water():
    def surface(depth, slips=False):
        return Layer(1e-4, 1e-2, depth=depth, slips=slips).isotropic(STEADY)[0] * WATER_DENSITY

    assert surface(0.1) == pytest.approx(0.1 / 1e-2, rel=1e-3)
    assert surface(0.1, slips=True) == pytest.approx(1 / (0.1 * 1e-4j), rel=1e-3)
    assert surface(1e4) == surface(1e4, slips=True) == pytest.approx(surface(np.inf))


@pytest.mark.parametrize("slips", [False, True])
def test_the_anisotropic_form_solves_its_equations(slips):
    friction, step = (1e-6, -8e-6, 2e-6, 4e-5), 1e-3
    layer = Layer(SAN_DIEGO, 1e-3, friction, 6.0, slips)

    def around(level):
        below, at, above = (layer.anisotropic(BAND, level + step * k) for k in (-1, 0, 1))
        return at, (above - below) / (2 * step), (above - 2 * at + below) / step**2

    alpha = np.reshape(friction, (2, 2)) + SAN_DIEGO * np.array([[0, -1], [1, 0]])
    at, _, curvature = around(-2.0)
    assert alpha @ at + 1j * BAND[:, None, None] * at == pytest.approx(1e-3 * curvature, abs=1e-8)
    assert np.allclose(WATER_DENSITY * 1e-3 * around(0.0)[1], np.eye(2), atol=1e-5)
    assert np.abs(around(-6.0)[slips]).max() < 1e-6


def test_the_phases_cross_where_figure_2_has_it():
    layer, cycles = Layer(SAN_DIEGO, 1e-4, (1e-6, 0, 0, 4e-5)), np.linspace(0, 1.05, 2101)
    east, north = (layer.rotary(CYCLE_A_DAY * cycles, toward) for toward in (1, 1j))
    assert cycles[np.argmin(np.abs(np.angle(east / north)))] == pytest.approx(0.7909, abs=0.01)


@pytest.mark.parametrize(
    ("friction", "winds"), [((3.16e-6, 0, 0, 3.16e-6), [1]), ((2e-6, -8e-6, 0, 1e-5), [1, 1j])]
)
def test_the_fit_finds_viscosity_and_friction(friction, winds):
    true = Layer(-SAN_DIEGO, 2.1e-5, friction)
    transfer = np.array([true.rotary(BAND, toward) for toward in winds])
    transfer *= 1 + np.random.default_rng(0).normal(0, 0.02, transfer.shape)
    layer, missed = fit_layer(BAND, transfer, np.ones(transfer.shape), -SAN_DIEGO)
    assert layer.viscosity == pytest.approx(2.1e-5, rel=0.03)
    assert layer.friction == pytest.approx(friction, abs=1e-6)
    assert missed < 0.002
