import json
from dataclasses import replace

import numpy as np
import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import silent
from hfr_desk.core.report import Chart
from hfr_desk.core.times import parse_time
from hfr_desk.deployment.maps import MapRequest, make_map
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.mapping.covariance import withheld
from hfr_desk.mapping.covariance.filling import Filler, sample_filler
from hfr_desk.mapping.covariance.from_radials import radial_correlations
from hfr_desk.mapping.covariance.outliers import outliers
from hfr_desk.mapping.covariance.sample import sample_covariance
from hfr_desk.mapping.covariance.scales import Exponential
from hfr_desk.mapping.covariance.study import screen_totals, study
from hfr_desk.mapping.radial_series import RadialSeries
from hfr_desk.reports.covariance import analyse
from hfr_desk.reports.covariance_parts import error_ellipses
from tests.benchmarks.covariance import PLANTED, planted_record


def test_outliers_are_judged_against_their_own_days():
    hours = np.arange(600)
    velocity = np.random.default_rng(0).uniform(-0.03, 0.03, (600, 2, 2))
    velocity[:, 1] += np.sin(hours / 200)[:, None]
    velocity[400:, 0] *= 10
    velocity[::7] = np.nan
    spikes = [[100, 0], [200, 1], [599, 1]]
    for hour, point in [*spikes, [520, 0]]:
        velocity[hour, point, point] += 0.3
    assert np.argwhere(outliers(velocity)).tolist() == spikes


def test_the_sample_covariance_uses_the_hours_that_two_points_share():
    velocity = planted_record(9, 1200, gaps=0.3)[0].velocity
    expected = np.ma.cov(np.ma.masked_invalid(velocity.reshape(1200, -1)), rowvar=False, bias=True)
    assert sample_covariance(velocity).covariance == pytest.approx(expected.filled())


@pytest.mark.parametrize("gaps", [0.0, 0.25])
def test_the_regularisation_exceeds_the_negative_eigenvalues_that_gaps_make(gaps):
    sample = sample_covariance(planted_record(100, 100, gaps=gaps)[0].velocity)
    filler, values = sample_filler(sample, 0.1)
    if gaps:
        assert filler.regularisation > -values[-1] > 0.1 * sample.variance
    else:
        assert values[-1] > -1e-12
        assert filler.regularisation == pytest.approx(0.1 * sample.variance)


@pytest.mark.parametrize(
    ("coefficients", "axes"),
    [((0.0075, 0.0038, 0.007), (13.7, 10.4)), ((0.0036, 0.0004, 0.0009), (34.6, 16.6))],
)
def test_the_papers_coefficients_give_its_scales(coefficients, axes):
    """Tables 1a and 1b, with v's misprinted c of 0.009 put right."""
    shape = Exponential.from_coefficients(*coefficients)
    assert (shape.major, shape.minor) == pytest.approx(axes, rel=0.03)
    assert shape(3.0, -4.0) == pytest.approx(np.exp(-np.sqrt(np.dot(coefficients, [9, -12, 16]))))


@pytest.mark.parametrize("origin", [(35.0, -150.0), (-60.0, 179.8)])
def test_planted_scales_are_recovered_from_gappy_noisy_totals(origin):
    found = study(screen_totals(planted_record(256, 500, origin=origin)[0]))
    for fit, correlations, planted in zip(found.fits, found.correlations, PLANTED, strict=True):
        for shape in (fit.shape, correlations.local(correlations.points[136]).shape):
            assert shape.major == pytest.approx(planted.major, rel=0.15)
            assert shape.minor == pytest.approx(planted.minor, rel=0.15)
            assert shape.direction == pytest.approx(planted.direction, abs=8)
        assert fit.share == pytest.approx(0.15**2 / (0.15**2 + 0.04**2), abs=0.02)


def test_planted_scales_are_recovered_from_the_radials_of_two_sites():
    record, truth = planted_record(400, 600)
    totals = screen_totals(record)
    place = totals.points @ [1, 1j]
    looks = np.concatenate([place - site for site in (-25e3 - 20e3j, -25e3 + 20e3j)])
    looks = np.column_stack([looks.real, looks.imag]) / np.abs(looks)[:, None]
    speeds = np.vecdot(np.tile(truth, (1, 2, 1)), looks)
    speeds += np.random.default_rng(1).normal(0, 0.06, speeds.shape)
    lon, lat, site = np.tile(record.lon, 2), np.tile(record.lat, 2), np.repeat([0, 1], 400)
    series = RadialSeries(record.times, speeds, looks, lon, lat, site, ("A", "B"))
    for correlations, planted in zip(radial_correlations(series, totals), PLANTED, strict=True):
        shape = correlations.overall().shape
        assert (shape.major, shape.minor) == pytest.approx((planted.major, planted.minor), rel=0.12)


@pytest.mark.parametrize("missing", [0, 7, 20])
def test_the_quick_filling_is_the_papers_equation(missing):
    random = np.random.default_rng(0)
    covariance, velocity = np.cov(random.normal(size=(40, 30))), random.normal(size=(20, 2))
    velocity[random.permutation(20)[:missing]] = np.nan
    present = np.isfinite(velocity).ravel()
    data = covariance[present][:, present] + 0.2 * np.eye(present.sum())
    gain = covariance[:, present] @ np.linalg.inv(data)
    error = covariance - gain @ covariance[present]
    found = Filler(np.ones((20, 2)), covariance, 0.2)(velocity)
    assert found.velocity.ravel() == pytest.approx(1 + gain @ (velocity.ravel()[present] - 1))
    assert found.covariance[:, :2].ravel() == pytest.approx(error.diagonal())
    assert found.covariance[:, 2] == pytest.approx(error.diagonal(1)[::2])


def test_an_error_ellipse_lies_along_the_worst_direction():
    assert error_ellipses(np.array([[5.0, 5, -4], [4, 1, 0]])) == pytest.approx(
        np.array([[3, 1, 135], [2, 1, 90]])
    )


def test_withheld_vectors_inform_nothing_and_widen_the_errors_to_the_truth():
    record, truth = planted_record(144, 60)
    totals = screen_totals(record)
    patches = withheld.patches(totals)
    scores = withheld.scores(totals, patches, 0.1, {})
    assert scores["smoothed"].error < 0.85 * 0.15
    found, hours = study(totals.without(other := withheld.patches(totals, seed=1))), range(60)
    for name, score in scores.items():
        maps = [found.filled(name, hour) for hour in hours]
        misses = [
            (m.velocity - truth[h]) / np.sqrt(m.covariance[:, :2]) for h, m in enumerate(maps)
        ]
        assert 0.7 < np.nanstd(np.array(misses)[other]) / score.widening < 1.2, name
    spoilt = replace(totals.record, velocity=totals.record.velocity + 100 * patches[..., None])
    again = withheld.scores(replace(totals, record=spoilt), patches, 0.1, {})
    for name, score in scores.items():
        assert (again[name].error, again[name].stated) == pytest.approx((100, score.stated), 1e-3)


def test_a_large_grid_is_thinned_evenly():
    small = planted_record(9, 30)[0]
    lon, lat = np.indices((45, 45)).reshape(2, -1) * np.array([[0.0219], [0.018]]) + [[0], [35]]
    totals = screen_totals(replace(small, lon=lon, lat=lat, velocity=np.zeros((30, len(lon), 2))))
    assert (totals.stride, totals.record.spacing, len(totals.points)) == (2, 4e3, 23**2)


def test_records_that_hold_no_covariance_are_refused():
    record = planted_record(36, 30, gaps=0.2)[0]
    for bad, message in (
        (replace(record, velocity=record.velocity[:23]), "needs 24 hours .* has 23"),
        (planted_record(9, 30)[0], "needs 20 points"),
        (replace(record, velocity=0 * record.velocity + 0.1), "do not vary"),
        (replace(record, lon=-150 + 0.022 * np.arange(36), lat=np.full(36, 35.0)), "in a line"),
    ):
        with pytest.raises(HfrError, match=message):
            study(screen_totals(bad))
    with pytest.raises(HfrError, match="Lower the least coverage"):
        screen_totals(record, 1.0)


def test_montereys_gaps_are_filled_and_its_scales_are_adopted_by_oi(data):
    settings = Settings().with_options({"fill-time": "2017-01-20T18:00", "grid-km": 4})
    offshore = ((-123.0, 36.0), (-122.15, 36.0), (-122.15, 38.0), (-123.0, 38.0))
    settings = settings.corrected(excluded_areas=(offshore,))  # Half the points, for speed.
    snapshot = Snapshot().updated([data / "monterey-totals"], settings, parse_time("2017-01-21T08"))
    report = analyse(snapshot, (36.8, -122.05), silent)
    values = json.loads(json.dumps(report.values, allow_nan=False))
    assert values["filled_time"] == "2017-01-20T18:00:00Z"
    for scales in (values["length_scales_km"], values["local"]["length_scales_km"]):
        assert all(3 < km < 60 for own in scales.values() for km in own.values())
    measured, smoothed, sample = (
        np.isfinite(part.arrows).mean()
        for part in report.parts
        if isinstance(part, Chart) and part.arrows is not None
    )
    assert smoothed == 1 > max(measured, sample)
    before = make_map(snapshot, MapRequest("oi")).covariance
    for flag in ("length-x-km", "length-y-km", "oi-noise"):
        adopted = replace(snapshot, settings=settings.with_options({flag: report.adoptable[flag]}))
        assert np.nanmax(np.abs(make_map(adopted, MapRequest("oi")).covariance - before)) > 0, flag
    late = replace(snapshot, settings=settings.with_options({"fill-time": "2017-02-01"}))
    with pytest.raises(HfrError, match="the nearest is 2017-01-21 08:00"):
        analyse(late, None, silent)
