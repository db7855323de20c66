"""The entrainment equations against their exact solutions, and against Kim's (2009) outfall."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate

from hfr_desk.analysis.outfall import rise
from hfr_desk.analysis.outfall.ambient import levels_above, potential_density
from hfr_desk.analysis.outfall.rise import Diffuser, plume_rise

SOUTH_BAY = Diffuser(28.0, 60, 3.66, 0.88, 997.0)
LINE = Diffuser(100.0, 2_000_000, 0.05, 100.0, 997.0)
"""So long that its ends do not count, with ports so close that they merge at once."""
LIFT = 9.81 * (1025 - 997) / 1025
Q = LINE.discharge / LINE.length
B = LIFT * Q


def linear(diffuser, frequency, current=0.0, across=None):
    heights = diffuser.depth - levels_above(diffuser.depth)
    density = 1025 * (1 - np.outer(np.square(frequency), heights) / 9.81)
    flows = current + 0 * density, (current if across is None else across) + 0 * density
    return plume_rise(diffuser, density, *flows)


def test_a_line_plume_in_still_mixed_water():
    found = linear(LINE, [0.0])
    assert found.surfaces.all()
    exact = (2 * rise.LINE_ENTRAINMENT) ** (2 / 3) * B ** (1 / 3) * 100 / Q
    assert found.dilution == pytest.approx(exact, rel=0.01)


def test_a_line_plume_in_still_linearly_stratified_water():
    """With θ = Nt, M = (b/N) sin θ and Q³ = 3α (b²/N³) (θ − sin θ cos θ)."""
    frequency = np.array([0.003, 0.006, 0.012])

    def volume(angle):
        return (3 * rise.LINE_ENTRAINMENT * (angle - np.sin(2 * angle) / 2)) ** (1 / 3)

    neutral, top = (
        integrate.quad(lambda angle: np.sin(angle) / volume(angle), 1e-3, end)[0]
        for end in (np.pi / 2, np.pi)
    )
    found, length = linear(LINE, frequency), B ** (1 / 3) / frequency
    assert not found.surfaces.any()
    assert found.top == pytest.approx(top * length, rel=0.01)
    assert found.level == pytest.approx(neutral * length, rel=0.01)
    assert found.dilution == pytest.approx(volume(np.pi / 2) * B ** (1 / 3) * length / Q, rel=0.01)


def test_a_strong_current_across_a_line():
    """Q = βuz, so the top is at 2 √(b/βu) / N. A current along the line sweeps in far less."""
    found = linear(LINE, [0.003], 1.0)
    assert found.top == pytest.approx(2 * np.sqrt(B / rise.CURRENT_ENTRAINMENT) / 0.003, rel=0.01)
    assert linear(LINE, [0.0], 1.0).dilution == pytest.approx(0.6 * 100 / Q, rel=0.01)
    assert linear(LINE, [0.003], 0.1, 0.0).top > 1.2 * linear(LINE, [0.003], 0.1).top


@pytest.mark.parametrize("ports", [1, 4])
def test_ports_far_apart_make_round_plumes(ports):
    """Q = (6α/5) (9α/10)^⅓ π^⅔ F^⅓ z^(5/3); bent over, the top is at (6F / πβ²uN²)^⅓."""
    pipe, alpha = Diffuser(200.0, ports, 1000.0, 0.01 * ports, 997.0), rise.ROUND_ENTRAINMENT
    volume = 1.2 * alpha * (0.9 * alpha * np.pi**2 * LIFT * 0.01 * 200**5) ** (1 / 3)
    assert linear(pipe, [0.0]).dilution == pytest.approx(volume / 0.01, rel=0.01)
    top = (6 * LIFT * 0.01 / (np.pi * 0.6**2 * 1.0 * 0.001**2)) ** (1 / 3)
    assert linear(pipe, [0.001], 1.0).top == pytest.approx(top, rel=0.01)


def south_bay(temperature, diffuser=SOUTH_BAY):
    """In the thesis's mean current of 5.5 cm/s."""
    density = potential_density(temperature, 33.5, levels_above(28), (32.5373, -117.1835))
    return plume_rise(diffuser, density, *np.full((2, *density.shape), 0.055))


def test_the_thesis_outfall_surfaces_under_one_degree_and_is_trapped_under_five_or_six():
    """It reports a trapped plume's top at a depth of 9.3 ± 3.5 m."""
    depths = levels_above(28)
    weak = south_bay(14 + np.outer([0, 0.5, 1], 1 - depths / 28))
    assert weak.surfaces.all()
    thermoclines = [(1 - np.tanh((depths - middle) / 4)) / 2 for middle in (6, 9, 12)]
    summer = 13 + np.outer([5, 6], thermoclines).reshape(6, -1)
    strong = south_bay(summer)
    assert not strong.surfaces.any()
    assert np.mean(28 - strong.top) == pytest.approx(9.3, abs=3.5)
    assert (strong.dilution < weak.dilution[0]).all()
    assert (south_bay(summer, replace(SOUTH_BAY, discharge=4.0)).top > strong.top).all()


def test_density_is_that_of_the_standard_tables():
    """UNESCO's check values: 1027.675 at 5 °C and 1023.343 at 25 °C, at a salinity of 35."""
    for place in ((42.0, 3.5), (-88.0, 190.0)):
        found = potential_density(np.array([5.0, 25.0]), np.full(2, 35.0), np.zeros(2), place)
        assert found == pytest.approx([1027.675, 1023.343], abs=0.01)
