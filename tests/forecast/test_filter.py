"""The Kalman filter and the learning, on coefficients whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.maps import gridding_of, map_area
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.forecast.barrick import model_matrix, most_energetic
from hfr_desk.forecast.drivers import Drivers, WindDriven
from hfr_desk.forecast.history import History
from hfr_desk.forecast.learning import learn_terms
from hfr_desk.forecast.long_record import try_tides
from hfr_desk.forecast.resolution import resolution_matrix
from hfr_desk.forecast.stps import Stps
from hfr_desk.forecast.terms import M2, temporal_terms
from hfr_desk.forecast.wind import REGRESSORS, Coupling, wind_forcing
from hfr_desk.mapping.oma.fit import Fit
from hfr_desk.simulation.weather import changeable_wind


@pytest.fixture(scope="module")
def basis(small):
    snapshot = Snapshot().updated([small], Settings())
    whole = gridding_of(snapshot, map_area(snapshot, snapshot.now)).basis
    return replace(whole, mixing=whole.mixing[:, :20], variances=whole.variances[:20])


def observed(time, coefficients, noise=0.005):
    information = np.eye(len(coefficients)) / noise**2
    return Fit(time, coefficients, information, information @ coefficients, 0.02, 1 / noise**2)


def filtered(model, fits, drivers=None):
    history = History(model, np.eye(20), drivers=drivers or Drivers())
    for fit in fits:
        history = history.extended(fit)
    return history


def test_the_filter_equals_the_gaussian_process_that_it_stands_for(basis):
    random, terms = np.random.default_rng(0), [t for t in temporal_terms(42) if not t.rotary]
    variances = random.uniform(1e-4, 4e-3, (len(terms) + 1, basis.size))
    times = HOUR * np.array([0, 1, 2.5, 3, 9, 10, 11.2])
    values = 0.1 * random.standard_normal((len(times), basis.size))
    model = Stps(basis, terms, variances)
    history = filtered(model, map(observed, times, values))
    target, pattern = 17 * HOUR, 3

    def kernel(lag):
        return sum(
            v * term.correlation(lag) for term, v in zip(terms, variances[:, pattern], strict=False)
        )

    data = kernel(times[:, None] - times) + (variances[-1, pattern] + 0.005**2) * np.eye(len(times))
    weights = np.linalg.solve(data, kernel(target - times))
    mean = history.coefficients(history.outlooks[-1], target)[pattern]
    assert mean == pytest.approx(weights @ values[:, pattern], rel=1e-3)
    variance = model.covariance(history.state, target)[pattern, pattern]
    assert variance == pytest.approx(kernel(0.0) - weights @ kernel(target - times), rel=1e-3)


@pytest.mark.parametrize("lat", [42.0, -42.0])
def test_inertial_currents_turn_with_the_hemisphere_from_a_single_map(basis, lat):
    inertial = [term for term in temporal_terms(lat) if term.name == "inertial"]
    model = Stps(basis, inertial, np.array([basis.variances, 0 * basis.variances]))
    eastward = basis.weights @ basis.velocity[:, 0]
    history = filtered(model, [observed(0.0, 0.2 * eastward)])
    later = history.coefficients(history.outlooks[0], np.pi / 2 / abs(coriolis(lat)))
    assert np.sign(lat) * (basis.weights @ basis.velocity[:, 1] @ later) < -0.03


@pytest.mark.parametrize("tide", [0.0, 0.2])
def test_a_tide_is_learned_only_where_there_is_one(basis, tide):
    random, terms = np.random.default_rng(1), temporal_terms(42)
    mean, swing = np.sqrt(basis.variances) * random.standard_normal((2, basis.size))

    def truth(time):
        return 0.15 * mean + tide * swing * np.cos(M2 * time)

    times = HOUR * np.arange(24)
    fits = [observed(t, truth(t) + 0.005 * random.standard_normal(basis.size)) for t in times]
    terms, variances, _ = learn_terms(basis, terms, fits)
    share = variances[[term.name for term in terms].index("semidiurnal")].sum() / variances.sum()
    assert share > 0.3 if tide else share < 0.05
    history = filtered(Stps(basis, terms, variances), fits)
    error = history.coefficients(history.outlooks[-1], 29 * HOUR) - truth(29 * HOUR)
    assert np.sqrt(np.mean(error**2)) < 1.5 * 0.005, (
        "6 h ahead, little worse than a map's own noise"
    )


def test_the_papers_eight_terms_are_nearly_collinear_over_twelve_hours():
    elapsed = HOUR * np.arange(-11.0, 1)
    every = model_matrix(elapsed, "constant,trend,diurnal,semidiurnal,inertial", 42)
    assert every.shape == (12, 8)
    assert (
        np.linalg.cond(every)
        > 1e4
        > 2
        > np.linalg.cond(model_matrix(elapsed, "constant,semidiurnal", 42))
    )


def test_selection_by_energy_picks_the_papers_dirichlet_modes():
    table_2 = np.array([56.4645, 21.0345, 2.5634, 20.6288, 4.7870, 3.0259, 4.0265])
    assert most_energetic(table_2, np.zeros(7, int), 0.68).tolist() == [0, 1]


def wandering(basis, hours, seed):
    """Coefficients, as (hour, pattern), of eddies that last a day or two."""
    pairs = [changeable_wind(hours, 0.08, 100 * seed + each) for each in range(basis.size // 2)]
    return np.hstack(pairs) * np.sqrt(basis.variances)


@pytest.mark.parametrize("strength", [0.0, 0.15])
def test_tides_from_one_hour_in_five_are_used_only_if_they_help(basis, strength):
    basis = replace(basis, mixing=basis.mixing[:, :4], variances=basis.variances[:4])
    times = HOUR * np.sort(np.random.default_rng(0).choice(700, 140, replace=False))
    tide = strength * np.cos(2 * np.pi * times[:, None] / HOUR / [12.4206, 12, 25.8193, 6.2103])
    values = wandering(basis, 700, 0)[(times / HOUR).astype(int)] + tide.sum(axis=1)[:, None] * [
        1,
        0.5,
        0,
        0,
    ]
    trial = try_tides(basis, list(map(observed, times, values)), Drivers())
    assert trial.in_words.startswith("Used: M2, S2, O1, M4, from" if strength else "Not used")
    assert (trial.tides is not None) == bool(strength)
    if strength:
        found = [trial.tides.coefficients(time)[0] for time in times]
        assert np.std(found - tide.sum(axis=1)) < 0.02


def test_the_response_moves_from_the_prior_to_the_truth_as_the_record_grows(basis):
    times, coupling = HOUR * np.arange(150.0), Coupling(basis)
    blowing = Wind.uniform(times, changeable_wind(len(times), 9.0), "simulated")
    forcing = wind_forcing(blowing, 42, 3, times[0], times[-1]).relative_to(times)
    drivers, terms = Drivers(WindDriven(forcing, coupling)), temporal_terms(42)
    regressors = np.array([drivers.regressors(time) for time in times])
    true = np.zeros(REGRESSORS)
    true[[0, 5]] = -1.25, 1.0  # Half as strong as a typical sea's, and turned to the left.
    driven = regressors @ true + [drivers.coefficients(time, basis.size) for time in times]
    fits = list(map(observed, times, driven + 0.5 * wandering(basis, len(times), 1)))
    terms, variances, _ = learn_terms(basis, terms, [drivers.removed(fit) for fit in fits[:48]])
    outlooks = filtered(Stps(basis, terms, variances), fits, drivers).outlooks
    learned = [0 * true, *(outlooks[hour].mean[-REGRESSORS:] for hour in (24, -1))]
    prior, young, old = (np.linalg.norm(regressors @ (each - true)) for each in learned)
    assert old < young < prior
    assert old < 0.5 * prior


def test_many_hours_resolve_no_more_than_the_geometry_allows(basis):
    information = np.diag(np.where(np.arange(20) < 10, 1e6, 1e-2))
    fit = Fit(0.0, np.zeros(20), information, np.zeros(20), 0.02, 1.0)
    once, often = (resolution_matrix(basis, [fit] * hours) for hours in (1, 48))
    assert often == pytest.approx(once)
    assert np.diag(often) == pytest.approx(1.0 * (np.arange(20) < 10), abs=0.01)
