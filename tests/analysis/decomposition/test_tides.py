import numpy as np
import pytest

from hfr_desk.analysis.decomposition.constituents import CONSTITUENTS
from hfr_desk.analysis.decomposition.harmonics import fit_tides, resolved
from hfr_desk.core.record import Record
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.record import hourly_record
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from tests.analysis.decomposition import seas
from tests.oceans import START


def hours(count):
    return START + HOUR * np.arange(count)


def names(times):
    return [each.name for each in resolved(times)]


def test_the_frequencies_are_those_of_kims_table():
    table = {"M2": 1.9323, "K1": 1.0027, "S2": 2.0, "O1": 0.9295, "N2": 1.8960}
    ours = {each.name: each.frequency * 86400 for each in CONSTITUENTS if each.name in table}
    assert ours == pytest.approx(table, abs=1e-4)


def test_a_longer_record_resolves_more():
    assert names(hours(10)) == []
    assert names(hours(136)) == ["M2", "K1", "M4", "M6"]
    assert {"S2", "O1"} < set(names(hours(15 * 24))) and "N2" not in names(hours(27 * 24))
    assert len(names(hours(183 * 24))) == len(CONSTITUENTS)


def test_two_short_stays_do_not_pass_for_a_long_record():
    both_at_springs = np.append(hours(48), hours(48) + 709 * HOUR)
    assert "M2" in names(both_at_springs) and "S2" not in names(both_at_springs)


@pytest.mark.parametrize(("minor", "direction"), [(0.1, 30), (-0.1, 140)])
def test_an_ellipse_is_recovered_through_gaps_and_a_trend(minor, direction):
    times = hours(400)
    # S2 has no nodal swing, and its argument at Greenwich is 30 degrees an hour from midnight.
    angle = np.radians(30 * np.arange(400) - 75)
    tide = (0.3 * np.cos(angle) + 1j * minor * np.sin(angle)) * 1j ** (1 - direction / 90)
    velocity = np.repeat(seas.vectors(tide + np.linspace(0, 0.5, 400))[:, None], 2, axis=1)
    velocity[seas.gaps(np.random.default_rng(0), (400, 2))] = np.nan
    velocity[30:, 1] = np.nan
    fit = fit_tides(times, velocity)
    found = [each[2, 0] for each in (fit.major, fit.minor, fit.direction, fit.phase)]
    assert found == pytest.approx([0.3, minor, direction, 75], abs=1e-4)
    assert fit.at(times)[:, 0] == pytest.approx(seas.vectors(tide), abs=1e-6)
    assert np.isnan(fit.major[:, 1]).all()


def test_red_noise_seldom_passes_for_a_tide():
    fit = fit_tides(hours(136), seas.red_noise(np.random.default_rng(0), (136, 500, 2), 8))
    assert 0.01 < fit.significant.mean() < 0.08
    scatter = np.sqrt(np.mean(np.abs(fit.clockwise) ** 2, axis=1))
    assert np.sqrt(np.mean(fit.error**2, axis=1)) == pytest.approx(scatter, rel=0.2)


def test_every_constituent_has_the_greenwich_phase_that_utide_gives():
    pytest.importorskip("utide")
    times = hours(190 * 24)[::3]
    current = sum(0.3j * each.wave(times) + 0.1 * each.wave(times).conj() for each in CONSTITUENTS)
    velocity = seas.vectors(current)[:, None]
    record = Record(times, np.zeros(1), np.full(1, 45.0), velocity, 1e3, "")
    fit = fit_tides(times, velocity, CONSTITUENTS)
    largest = np.abs(seas.against_utide(record, fit, 0)).max(axis=1)
    assert (largest < [0.008, 0.004, 0.1, 2.5]).all()


def test_monterey_ellipses_agree_with_utide(data):
    pytest.importorskip("utide")
    record = hourly_record(Snapshot().updated([data / "monterey-totals"], Settings()))
    fit = fit_tides(record.times, record.velocity)
    points = np.flatnonzero(np.isfinite(fit.major[0]))[::40]
    largest = np.abs([seas.against_utide(record, fit, point) for point in points]).max(axis=(0, 2))
    assert len(points) > 10 and (largest < [0.002, 0.002, 0.1, 1.5]).all()
