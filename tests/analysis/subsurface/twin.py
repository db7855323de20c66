"""True flows for twin experiments. Neither solution shares code or method with the projection."""

import numpy as np
from scipy.linalg import solve_banded

from hfr_desk.analysis.subsurface.projection import velocity_at
from hfr_desk.core.geodesy import coriolis

LEVELS = np.linspace(-1, 1, 81)
TIDE, BREEZE = -1.82, 0.91


def harmonic(rate, viscosity, height, depth, pressure, stress):
    """The amplitude, at heights above the bed, that solves rate U = −pressure + viscosity U″.

    It is at rest on the bed, and viscosity U′ is the stress at the surface.
    """
    k = np.sqrt(rate / viscosity + 0j)
    ends = 1 + np.exp(-2 * k * depth)
    from_bed = (np.exp(-k * height) + np.exp(-k * (2 * depth - height))) / ends
    from_top = (np.exp(-k * (depth - height)) - np.exp(-k * (depth + height))) / ends
    return -pressure / rate * (1 - from_bed) + stress / (viscosity * k) * from_top


def paper(count, ekman=0.02, step=0.2):
    """Section 4 in closed form, from 12 starting phases: U as (time, level, phase), stress, R."""
    t = step * np.arange(count)[:, None] + np.arange(12) / 12 * 2 * np.pi / BREEZE
    size = np.sqrt(ekman / 2)
    forcings = [(TIDE, 1, 0), (BREEZE, 0, size / 2j), (-BREEZE, 0, -size / 2j)]
    flow = sum(
        harmonic(1j * (w + 1), ekman, LEVELS + 1, 2, *forcing)[:, None]
        * np.exp(1j * w * t)[:, None]
        for w, *forcing in forcings
    )
    return flow, size * np.sin(BREEZE * t), np.exp(1j * TIDE * t)


def variable(count, growth, usual=0.02, every=8):
    """Section 4 with E = growth |Ū|², by finite differences: U, the stress, and E."""
    step, gap = 0.2 / every, LEVELS[1] - LEVELS[0]
    flow, found, spin_up = paper(1)[0][0, 1:, 0], [], 100
    for k in range((spin_up + count) * every):
        whole = np.append(0, flow)
        ekman = growth * abs(np.trapezoid(whole, LEVELS) / 2) ** 2
        if k % every == 0:
            found.append((whole, np.sqrt(usual / 2) * np.sin(BREEZE * k * step), ekman))
        t, mix = (k + 0.5) * step, ekman * step / (2 * gap**2)
        bands = np.outer([-mix, 1 + 0.5j * step + 2 * mix, -mix], np.ones(len(flow)))
        bands[2, -2] *= 2  # The surface's neighbour is mirrored above it.
        push = np.full(len(flow), -step * np.exp(1j * TIDE * t))
        push[-1] += 2 * step * np.sqrt(usual / 2) * np.sin(BREEZE * t) / gap
        flow = 2 * solve_banded((1, 1), bands, flow + push / 2) - flow
    flow, stress, ekman = map(np.array, zip(*found[spin_up:], strict=True))
    return flow[..., None], stress[:, None], ekman


def error(amplitudes, flow):
    """The largest error in the profile at each time, averaged over the phases."""
    return np.abs(velocity_at(amplitudes, LEVELS) - flow).max(axis=1).mean(axis=-1)


def noise(random, size, shape):
    return size * (random.standard_normal((*shape, 2)) @ [1, 1j]) / np.sqrt(2)


def shelf(times, below, depth, lat, viscosity=0.01, stress=0.08 + 0.03j):
    """In SI, under a steady stress, a steady slope and a rectilinear M2 slope.

    Gives the current as (time, depth, 2) and the slope as (time, 2).
    """
    m2 = 2 * np.pi / (12.42 * 3600)
    forcings = [(0.0, 1e-6j, stress / 1025), (m2, 1e-6, 0), (-m2, 1e-6, 0)]
    flow = slope = 0
    for w, tilt, push in forcings:
        turn, rate = np.exp(1j * w * np.asarray(times)), 1j * (w + coriolis(lat))
        shape = harmonic(rate, viscosity, depth - np.asarray(below), depth, 9.81 * tilt, push)
        flow, slope = flow + turn[:, None] * shape, slope + tilt * turn
    return tuple(np.stack([each.real, each.imag], axis=-1) for each in (flow, slope))
