import numpy as np
import pytest

from hfr_desk.analysis.subsurface.column import Column, added_error, project, usual_window
from hfr_desk.analysis.subsurface.continuation import follow
from hfr_desk.analysis.subsurface.layer import layer
from hfr_desk.analysis.subsurface.projection import Projection, velocity_at
from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import HOUR
from tests.analysis.subsurface import twin

TIMES = HOUR * np.arange(48)
STRESS = np.broadcast_to([0.08, 0.03], (len(TIMES), 1, 2))


def test_the_true_flow_is_the_papers():
    assert np.abs(twin.paper(200)[0]).max(axis=1).mean() == pytest.approx(1.84, abs=0.04)


def test_the_error_at_the_end_falls_with_the_window_and_the_start_stays_wrong():
    errors = []
    for count in (7, 25, 39, 63):
        flow, stress, _ = twin.paper(count)
        found = Projection(9, 0.2).solve(flow[:, -1], stress, np.full(count, 0.02))
        errors.append(twin.error(found, flow))
    ends = [each[-1] for each in errors]
    assert ends == sorted(ends, reverse=True)
    assert ends[2] <= 0.25
    assert ends[3] <= 0.15
    assert min(each[0] for each in errors) > 1


def test_a_small_weight_lessens_the_effect_of_noise():
    flow, stress, _ = twin.paper(39)
    random, ekman = np.random.default_rng(0), np.full(39, 0.02)
    surface = flow[:, -1] + twin.noise(random, 0.2, stress.shape)
    noisy = stress + twin.noise(random, 0.2 * np.sqrt(0.02), stress.shape)
    moved, wrong = {}, {}
    for weight in (1.0, 0.1):
        projection = Projection(9, 0.2, weight)
        clean = velocity_at(projection.solve(flow[:, -1], stress, ekman), twin.LEVELS)
        found = projection.solve(surface, noisy, ekman)
        moved[weight], wrong[weight] = (twin.error(found, to)[19:].mean() for to in (clean, flow))
    assert moved[0.1] < 0.75 * moved[1.0]
    assert wrong[0.1] < wrong[1.0]


@pytest.mark.parametrize("weight", [1.0, 0.1])
def test_assimilation_goes_on_to_the_limit_of_nine_modes_and_recovers_the_slope(weight):
    flow, stress, pressure = twin.paper(200)
    projection = Projection(9, 0.2, weight)
    found = follow(projection, flow[:, -1], stress, 39, 0.02)
    assert twin.error(found.amplitudes, flow)[-30:].mean() < 0.05
    slope = projection.pressure_gradient(found.amplitudes, found.ekman)
    assert np.abs(slope - (pressure[1:] + pressure[:-1]) / 2)[19:].mean() < 0.05


def test_the_iteration_finds_a_variable_viscosity():
    flow, stress, ekman = twin.variable(75, 0.0155)
    constant, varied = (
        follow(Projection(9, 0.2), flow[:, -1], stress, 39, 0.02, growth) for growth in (0, 0.0155)
    )
    assert varied.converged
    assert (varied.ekman[:19] == 0.02).all()
    assert np.abs(varied.ekman / ekman - 1)[38:].mean() < 0.12
    before, after = (twin.error(each.amplitudes, flow)[38:].mean() for each in (constant, varied))
    assert after < 0.8 * before


@pytest.mark.parametrize(("depth", "lat"), [(6, 42), (40, 42), (40, -35), (120, 25), (900, -42)])
def test_a_real_column_in_either_hemisphere_from_the_shallows_to_the_deep(depth, lat):
    below = depth * np.array([0, 0.02, 0.2, 0.5, 0.9, 0.99])
    flow = twin.shelf(TIMES, below, depth, lat)[0]
    column = Column(depth, lat, 0.01)
    found = project(column, flow[:, :1], STRESS, usual_window(lat), 0.1)
    missed = np.linalg.norm(found.velocity(below)[:, :, 0] - flow, axis=-1)
    assert missed[-12:].mean() < 0.1 * np.linalg.norm(flow, axis=-1).max()
    slope = twin.shelf(TIMES[1:] - HOUR / 2, below, depth, lat)[1]
    assert np.linalg.norm(found.slope[:, 0] - slope, axis=-1)[-12:].mean() < 3e-7


def test_the_allowance_covers_a_wrong_viscosity():
    below, column = np.array([0.0, 10, 25, 40]), Column(50, 42, 0.01)
    for viscosity in (0.0033, 0.03):
        flow = twin.shelf(TIMES, below, 50, 42, viscosity)[0]
        found = project(column, flow[:, :1], STRESS, usual_window(42), 0.1).velocity(below)[:, :, 0]
        ratio = (found - flow) / added_error(column, below, flow[:, :1], found)[..., None]
        assert 0.3 < np.sqrt(np.mean(ratio[14:, 1:] ** 2)) < 1.5


def test_a_layer_over_a_sloping_bed():
    depths = np.array([14.0, 23, 37, 60, 2000])
    flow = np.stack([twin.shelf(TIMES, [0, 12], depth, 42)[0] for depth in depths], axis=2)
    stress = np.broadcast_to(STRESS, flow[:, 0].shape)
    found = layer(Column(30, 42, 0.01), depths, 12, flow[:, 0], stress, usual_window(42), 0.1)
    missed, shear = (
        np.linalg.norm(a - flow[:, 1], axis=-1)[-12:].mean(0) for a in (found, flow[:, 0])
    )
    assert (missed < 0.15 * shear).all()


def test_a_short_window_and_the_equator_are_refused():
    with pytest.raises(HfrError, match=r"tidal cycle \(12.42 h\), and the window is 12 h"):
        project(Column(40, 42, 0.01), STRESS[:13], STRESS[:13], 24 * HOUR, 0.1)
    with pytest.raises(HfrError, match=r"4\.0°S the site is too near the equator"):
        project(Column(40, -4, 0.01), STRESS, STRESS, 24 * HOUR, 0.1)
