"""The modes of open-boundary modal analysis, by linear finite elements.

The current is u = k × ∇ψ + ∇φ + ∇φᵇ (Barrick and others 2012, eq. 5), with

- Dirichlet modes, ∇²ψ + λψ = 0 and ψ = 0 on the boundary;
- Neumann modes, ∇²φ + λφ = 0 and ∂φ/∂n = 0 on the boundary;
- boundary modes, ∇²φᵇ = constant, with ∂φᵇ/∂n one Fourier term along an open stretch and 0
  elsewhere (Lekien and Coulliette 2004);
- island modes, ∇²ψ = 0 with ψ = 1 on one island and 0 on the other boundaries. They carry the
  flow around an island, which none of the others can.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import partial

import numpy as np
import skfem
from scipy import linalg, sparse
from scipy.sparse.linalg import splu
from skfem.models.poisson import laplace, mass

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.threads import two_at_a_time
from hfr_desk.mapping.oma.domain import Domain
from hfr_desk.mapping.oma.eigenpairs import eigenpairs
from hfr_desk.mapping.oma.mesh import Loop, Mesh, triangulate

_INTERIOR_MODES = 480
STAGE = "Fitting the model to the coastline"


class ModeKind(IntEnum):
    DIRICHLET = 0
    NEUMANN = 1
    BOUNDARY = 2
    ISLAND = 3


@dataclass(frozen=True, eq=False)
class Modes:
    points: Floats
    """Mesh nodes in the plane."""
    triangles: Ints
    weights: Floats
    """Each node's share of the area."""
    velocity: Floats
    """(node, east and north, mode). Each mode has an RMS speed of 1."""
    kinds: Ints
    scales: Floats
    """Half the wavelength of each mode, in metres."""


def compute_modes(domain: Domain, scale: float | None = None, progress: Progress = silent) -> Modes:
    """All modes no finer than `scale`, nor than the radars and the mesh resolve."""
    # Weyl's law: each kind has about area · k² / 4π modes below the wavenumber k = π / scale.
    affordable = float(np.sqrt(np.pi * domain.region.area / (2 * _INTERIOR_MODES)))
    scale = max(scale or 0.0, affordable, 2 * domain.mesh_spacing)
    basins = domain.region.geoms
    meshes = [triangulate(basin, domain.open_edge, domain.mesh_spacing) for basin in basins]
    parts = [basin_modes(mesh, scale, progress) for mesh in meshes]
    if not any(len(part.kinds) for part in parts):
        raise HfrError(f"No mode here is as broad as {scale / 1e3:g} km. Choose a finer scale.")
    points = np.concatenate([part.points for part in parts])
    starts = np.cumsum([0] + [len(part.points) for part in parts])[:-1]
    weights = np.concatenate([part.weights for part in parts])
    weights /= weights.sum()
    x, y = (linalg.block_diag(*(part.velocity[:, axis] for part in parts)) for axis in (0, 1))
    north = domain.projection.north(*domain.projection.to_globe(points))[:, None].astype(np.float32)
    cos, sin = np.cos(north), np.sin(north)
    velocity = np.stack([x * cos - y * sin, x * sin + y * cos], axis=1)
    velocity /= np.sqrt(weights @ np.square(velocity).sum(axis=1)).astype(np.float32)
    return Modes(
        points,
        np.concatenate([part.triangles + at for part, at in zip(parts, starts, strict=True)]),
        weights,
        velocity,
        np.concatenate([part.kinds for part in parts]),
        np.concatenate([part.scales for part in parts]),
    )


def basin_modes(mesh: Mesh, scale: float, progress: Progress = silent) -> Modes:
    """One basin's modes, unscaled and along the plane's axes."""
    basis = skfem.Basis(
        skfem.MeshTri(np.ascontiguousarray(mesh.points.T), np.ascontiguousarray(mesh.triangles.T)),
        skfem.ElementTriP1(),
    )
    stiffness, masses = (sparse.csr_array(form.assemble(basis)) for form in (laplace, mass))
    areas = masses @ np.ones(len(mesh.points))
    inner = np.setdiff1d(np.arange(len(areas)), np.concatenate([lp.nodes for lp in mesh.loops]))

    progress(STAGE, 0.1)
    whole = stiffness, masses, areas
    problems = (stiffness[inner][:, inner], masses[inner][:, inner], areas[inner]), whole
    (dirichlet_values, found), (neumann_values, neumann) = two_at_a_time(
        [partial(eigenpairs, *problem, (np.pi / scale) ** 2) for problem in problems], "", progress
    )
    dirichlet = np.zeros((len(areas), len(dirichlet_values)))
    dirichlet[inner] = found
    neumann_values, neumann = neumann_values[1:], neumann[:, 1:]  # The first is a constant.
    progress(STAGE, 0.8)
    boundary, boundary_scales = _boundary_potentials(mesh, stiffness, areas, scale)
    islands, island_scales = _island_streams(mesh, stiffness, inner)

    groups = (
        (dirichlet, np.pi / np.sqrt(dirichlet_values)),
        (neumann, np.pi / np.sqrt(neumann_values)),
        (boundary, boundary_scales),
        (islands, island_scales),
    )
    potentials = np.concatenate([each for each, _ in groups], axis=1, dtype=np.float32)
    scales = np.concatenate([each for _, each in groups])
    kinds = np.repeat(list(ModeKind), [len(each) for _, each in groups])
    x, y = (each.astype(np.float32) @ potentials for each in _gradient_operators(basis, areas))
    streams = np.isin(kinds, (ModeKind.DIRICHLET, ModeKind.ISLAND))
    velocity = np.stack([np.where(streams, -y, x), np.where(streams, x, y)], axis=1)
    velocity = _along_coast(mesh, velocity)
    return Modes(mesh.points, mesh.triangles, areas, velocity, kinds, scales)


def _boundary_potentials(
    mesh: Mesh, stiffness: sparse.csr_array, areas: Floats, scale: float
) -> tuple[Floats, Floats]:
    loads, scales = [], []
    for loop in mesh.loops:
        lengths, ends = _lengths(mesh, loop), np.roll(loop.nodes, -1)
        for edges in _open_stretches(loop):
            for outflow, half_wave in _fourier_terms(lengths[edges], scale, all(loop.is_open)):
                flux = outflow * lengths[edges] / 2
                load = np.bincount(loop.nodes[edges], flux, len(areas))
                load += np.bincount(ends[edges], flux, len(areas))
                loads.append(load - areas * load.sum() / areas.sum())
                scales.append(half_wave)
    potentials = np.zeros((len(areas), len(loads)))
    if loads:  # A potential is known up to a constant, so the first node is held at 0.
        potentials[1:] = splu(stiffness[1:, 1:].tocsc()).solve(np.column_stack(loads)[1:])
    return potentials, np.array(scales)


def _open_stretches(loop: Loop) -> list[Ints]:
    """The runs of open edges, in order along the loop."""
    edges = np.roll(np.arange(len(loop.nodes)), -int(np.argmin(loop.is_open)))
    runs = np.split(edges, np.flatnonzero(np.diff(loop.is_open[edges])) + 1)
    return [run for run in runs if loop.is_open[run[0]]]


def _fourier_terms(lengths: Floats, scale: float, periodic: bool) -> Iterator[tuple[Floats, float]]:
    """Each term at the edges' midpoints, with its half wavelength."""
    total = float(lengths.sum())
    angle = np.pi * (np.cumsum(lengths) - lengths / 2) / total
    yield np.ones_like(angle), 2 * total
    for order in range(1, min(int(total / scale), len(lengths) - 1) + 1):
        if not periodic:
            yield np.cos(order * angle), total / order
        elif order % 2 == 0:
            yield np.cos(order * angle), total / order
            yield np.sin(order * angle), total / order


def _island_streams(mesh: Mesh, stiffness: sparse.csr_array, inner: Ints) -> tuple[Floats, Floats]:
    islands = mesh.loops[1:]
    streams = np.zeros((len(mesh.points), len(islands)))
    for column, island in enumerate(islands):
        streams[island.nodes, column] = 1.0
    if islands and len(inner):
        factors = splu(stiffness[inner][:, inner].tocsc())
        streams[inner] = factors.solve(-(stiffness @ streams)[inner])
    return streams, np.array([_lengths(mesh, island).sum() / 2 for island in islands])


def _gradient_operators(basis: skfem.Basis, areas: Floats) -> list[sparse.csr_matrix]:
    """Matrices that give ∂/∂x and ∂/∂y at each node, averaged over the triangles around it."""
    forms = [skfem.BilinearForm(lambda u, v, _, axis=axis: u.grad[axis] * v) for axis in (0, 1)]
    return [sparse.diags(1 / areas) @ form.assemble(basis) for form in forms]


def _along_coast(mesh: Mesh, velocity: Floats) -> Floats:
    """Remove the flow through the coast that averaging the gradients leaves at its nodes."""
    for loop in mesh.loops:
        points = mesh.points[loop.nodes]
        edges = (np.roll(points, -1, axis=0) - points) * ~loop.is_open[:, None]
        tangent = edges + np.roll(edges, 1, axis=0)
        length = np.linalg.norm(tangent, axis=1)
        coast = length > 0
        tangent, nodes = (tangent[coast] / length[coast, None])[:, :, None], loop.nodes[coast]
        velocity[nodes] = tangent * (tangent * velocity[nodes]).sum(axis=1, keepdims=True)
    return velocity


def _lengths(mesh: Mesh, loop: Loop) -> Floats:
    points = mesh.points[loop.nodes]
    return np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1)
