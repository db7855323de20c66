import numpy as np
import pytest
import shapely

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.times import HOUR
from hfr_desk.drift.advection import advect
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.gathering import contraction
from tests import oceans

BOUNDS = (*oceans.place(-49.5, -49.5), *oceans.place(49.5, 49.5))
OPEN_SEA = Boundary(shapely.box(*BOUNDS), Coastline(shapely.MultiPolygon(), BOUNDS))
KM = np.arange(-50.0, 51.0)
END = oceans.START + 3 * HOUR


def gathered(u, divergence):
    field = oceans.uniform_field(u, 0.0, hours=3)
    rates = oceans.uniform_field(divergence, 1e-6, hours=3).velocity
    return field, *contraction(field, rates, OPEN_SEA, oceans.START, END)


def test_a_line_of_convergence_has_its_closed_form():
    """Under u = −U sin kx, tan(kx/2) decays as exp(−Ukt)."""
    k = 2 * np.pi / 40
    rate = 0.3 * k / 1e3
    _, logarithm, error = gathered(
        lambda x, y, t: -0.3 * np.sin(k * x), lambda x, y, t: -rate * np.cos(k * x)
    )
    growth = np.exp(rate * 3 * HOUR)
    exact = growth / (np.cos(k * KM / 2) ** 2 + (growth * np.sin(k * KM / 2)) ** 2)
    assert np.exp(logarithm[50, 10:-10]) == pytest.approx(exact[10:-10], rel=0.01)
    assert error[50, 10:-10] == pytest.approx(1e-6 * 3 * HOUR)


def test_it_is_the_jacobian_of_an_unsteady_flow_map():
    field, logarithm, _ = gathered(
        lambda x, y, t: 0.3 + 0.1 * t * np.sin(x / 8), lambda x, y, t: 0.1 * t * np.cos(x / 8) / 8e3
    )
    start = np.column_stack(oceans.place(KM[20:80], 0 * KM[20:80]))
    end = advect(field, OPEN_SEA, start, np.array([oceans.START, END])).lon[-1]
    found = np.interp(end, field.grid.lon, logarithm[50])
    assert np.ptp(found) > 0.3
    assert found[1:-1] == pytest.approx(np.log(np.gradient(start[:, 0], end))[1:-1], abs=0.01)


def test_water_from_beyond_the_coverage_is_unknown():
    logarithm = gathered(1.0, 0.0)[1][50, :-1]
    assert (np.isnan(logarithm) == (KM[:-1] < -49.5 + 10.8)).all()
    assert np.nanmax(np.abs(logarithm)) == 0
