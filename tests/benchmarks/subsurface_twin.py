"""The figures of docs/methods/subsurface.md: python -m tests.benchmarks.subsurface_twin"""

import itertools

import numpy as np

from hfr_desk.analysis.subsurface.column import Column, added_error, project, usual_window
from hfr_desk.analysis.subsurface.continuation import follow
from hfr_desk.analysis.subsurface.projection import Projection
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR
from tests.analysis.subsurface import twin


def windows():
    print(f"Mean greatest speed: {np.abs(twin.paper(200)[0]).max(axis=1).mean():.2f}")
    for count in (7, 25, 39, 63):
        flow, stress, _ = twin.paper(count)
        found = Projection(9, 0.2).solve(flow[:, -1], stress, np.full(count, 0.02))
        print(f"Window {0.2 * (count - 1):.1f}: error {twin.error(found, flow)[-1]:.3f}")


def continued():
    flow, stress, pressure = twin.paper(200)
    projection = Projection(9, 0.2)
    found = follow(projection, flow[:, -1], stress, 39, 0.02)
    print(
        "Continued to 7.6, 20, 39.8:", twin.error(found.amplitudes, flow)[[38, 100, 199]].round(3)
    )
    slope = projection.pressure_gradient(found.amplitudes, found.ekman)
    missed = np.abs(slope - (pressure[1:] + pressure[:-1]) / 2)
    print(f"Slope error in the window's second half: {missed[19:38].mean():.3f}")


def noisy():
    flow, stress, _ = twin.paper(39)
    for size, weight in itertools.product((0.012, 0.2), (1.0, 0.1)):
        random, projection = np.random.default_rng(0), Projection(9, 0.2, weight)
        clean = projection.solve(flow[:, -1], stress, np.full(39, 0.02))
        found = projection.solve(
            flow[:, -1] + twin.noise(random, size, stress.shape),
            stress + twin.noise(random, size * np.sqrt(0.02), stress.shape),
            np.full(39, 0.02),
        )
        moved = twin.error(found, twin.velocity_at(clean, twin.LEVELS))[19:].mean()
        total = twin.error(found, flow)[19:].mean()
        print(f"Noise {size}, weight {weight}: moved by {moved:.3f}, error {total:.3f}")


def variable():
    flow, stress, ekman = twin.variable(100, 0.0155)
    for growth in (0.0, 0.0155):
        found = follow(Projection(9, 0.2), flow[:, -1], stress, 39, 0.02, growth)
        print(
            f"Variable E (mean {ekman.mean():.4f}), solved with b = {growth}: "
            f"error {twin.error(found.amplitudes, flow)[38:].mean():.3f}, "
            f"E off by {np.abs(found.ekman / ekman - 1)[38:].mean():.1%}, {found.converged}"
        )


def shelves():
    """With 5 cm/s of noise, and a true viscosity of a third, once and three times that used."""
    times, random = HOUR * np.arange(60), np.random.default_rng(0)
    for depth, lat in itertools.product((15, 50, 150, 1000), (-20, 42, 60)):
        column, below = Column(depth, lat, 0.01), min(depth, 100) * np.array([0, 0.2, 0.5, 0.8])
        line = f"{depth:5} m, {lat:3}°:"
        for viscosity in (0.0033, 0.01, 0.03):
            flow = twin.shelf(times, below, depth, lat, viscosity)[0]
            surface = flow[:, :1] + 0.05 / np.sqrt(2) * random.standard_normal((60, 20, 2))
            stress = np.broadcast_to([0.08, 0.03], surface.shape)
            found = project(column, surface, stress, usual_window(lat), 0.1).velocity(below)
            allowed = added_error(column, below[:, None], surface[:, None], found)[40:, 1:]
            missed, plain = (
                np.sqrt(2 * np.mean((each - flow[:, :, None])[40:, 1:] ** 2))
                for each in (found, surface[:, None])
            )
            within = np.abs(found - flow[:, :, None])[40:, 1:] < 2 * allowed[..., None]
            line += f"  {100 * missed:4.1f} (surface {100 * plain:4.1f}) cm/s, {within.mean():4.0%}"
        print(line)


if __name__ == "__main__":
    use_one_thread()
    for experiment in (windows, continued, noisy, variable, shelves):
        experiment()
