import numpy as np
import pytest
import shapely
from scipy import special

from hfr_desk.mapping.oma.mesh import Interpolator, triangulate
from hfr_desk.mapping.oma.modes import ModeKind, basin_modes

CLOSED = shapely.LineString()


def eigenvalues(basin, spacing, kind, scale):
    modes = basin_modes(triangulate(basin, CLOSED, spacing), scale)
    return (np.pi / modes.scales[modes.kinds == kind]) ** 2


def rectangle(first):
    m, n = np.meshgrid(np.arange(first, 30), np.arange(first, 30))
    return np.sort(np.pi**2 * (m**2 / 1.6**2 + n**2), axis=None)[1 - first :]


def disc(zeros):
    return np.sort([z**2 for n in range(8) for z in zeros(n, 4) for _ in range(1 + (n > 0))])


@pytest.mark.parametrize(
    ("basin", "kind", "exact"),
    [
        (lambda h: shapely.box(0, 0, 1.6, 1), ModeKind.DIRICHLET, rectangle(1)),
        (lambda h: shapely.box(0, 0, 1.6, 1), ModeKind.NEUMANN, rectangle(0)),
        (
            lambda h: shapely.Point(0, 0).buffer(1, round(1.7 / h)),
            ModeKind.DIRICHLET,
            disc(special.jn_zeros),
        ),
        (
            lambda h: shapely.Point(0, 0).buffer(1, round(1.7 / h)),
            ModeKind.NEUMANN,
            disc(special.jnp_zeros),
        ),
    ],
    ids=["rectangle, Dirichlet", "rectangle, Neumann", "disc, Dirichlet", "disc, Neumann"],
)
def test_eigenvalues_converge_at_second_order(basin, kind, exact):
    spacings = np.array([0.1, 0.05, 0.025])
    errors = [np.mean(eigenvalues(basin(h), h, kind, 0.3)[:6] / exact[:6] - 1) for h in spacings]
    assert np.polyfit(np.log(spacings), np.log(errors), 1)[0] == pytest.approx(2, abs=0.25)
    assert errors[-1] < 0.004


def test_no_mode_is_lost_or_repeated():
    found = eigenvalues(shapely.box(0, 0, 1.6, 1), 0.02, ModeKind.DIRICHLET, 0.1)
    assert len(found) > 100
    assert found == pytest.approx(rectangle(1)[: len(found)], rel=0.04)


def test_a_long_shore_adds_modes_beyond_those_that_the_area_gives():
    """A creek far narrower than the finest mode has one for each half wavelength of its length."""
    found = eigenvalues(shapely.box(0, 0, 30, 0.1), 0.04, ModeKind.NEUMANN, 0.3)
    assert found == pytest.approx((np.pi * np.arange(1, 100) / 30) ** 2, rel=0.02)


@pytest.fixture(scope="module")
def channel():
    """A channel open at both ends, with an island and a spit far thinner than the mesh."""
    water = shapely.box(0, 0, 3, 1).difference(shapely.Point(1, 0.5).buffer(0.2, 8))
    water = water.difference(shapely.box(2.0, -1, 2.005, 0.43))
    ends = shapely.MultiLineString([[(0, 0), (0, 1)], [(3, 0), (3, 1)]])
    mesh = triangulate(water, ends, 0.05)
    return water, mesh, basin_modes(mesh, 0.25)


def test_the_mesh_covers_the_water_and_no_land(channel):
    water, mesh, _ = channel
    covered = shapely.union_all(shapely.polygons(mesh.points[mesh.triangles]))
    assert covered.symmetric_difference(water).area < 1e-9


def test_no_flow_crosses_the_coast(channel):
    _, mesh, modes = channel
    velocity = modes.velocity / np.sqrt(np.square(modes.velocity).sum(axis=1).mean(axis=0))
    x, y = mesh.points.T
    wall, island = y == 1, mesh.loops[1].nodes
    assert np.abs(velocity[wall, 1]).max() < 1e-9
    outward = (mesh.points[island] - (1, 0.5)) / 0.2
    assert np.abs(np.einsum("nc,ncm->nm", outward, velocity[island])).max() < 1e-6
    assert np.abs(velocity[x == 0, 0]).max() > 1, "while water does pass the open end"


def flux(mesh, velocity, x):
    y = np.linspace(0, 1, 201)
    weights, _ = Interpolator(mesh.points, mesh.triangles).weights(np.column_stack([x + 0 * y, y]))
    return np.trapezoid(weights @ velocity[:, 0], y, axis=0)


def test_boundary_modes_carry_water_in_at_one_end_and_out_at_the_other(channel):
    _, mesh, modes = channel
    first, second = np.flatnonzero((modes.kinds == ModeKind.BOUNDARY) & (modes.scales > 1.5))
    through = modes.velocity[..., first] - modes.velocity[..., second]
    fluxes = np.array([flux(mesh, through, x) for x in (0.3, 1.5, 2.7)])
    assert np.abs(fluxes) == pytest.approx(1, rel=0.03)
    assert len(set(np.sign(fluxes))) == 1


def test_the_island_mode_is_the_free_vortex_of_an_annulus():
    ring = shapely.Point(0, 0).buffer(1, 32).difference(shapely.Point(0, 0).buffer(0.3, 16))
    modes = basin_modes(triangulate(ring, CLOSED, 0.04), 0.5)
    (u, v), (x, y) = modes.velocity[..., modes.kinds == ModeKind.ISLAND][..., 0].T, modes.points.T
    inner = np.abs(np.hypot(x, y) - 0.65) < 0.25
    assert (x * v - y * u)[inner] == pytest.approx(1 / np.log(0.3), rel=0.03)
