"""Simulated records whose parts are known, and UTide's answer for real ones."""

import numpy as np
from scipy.signal import lfilter

from hfr_desk.analysis.wind_response.stress import wind_stress
from hfr_desk.core.record import Record
from hfr_desk.core.times import HOUR
from tests.oceans import START, place


def vectors(current):
    return np.stack([current.real, current.imag], axis=-1)


def band_noise(random, shape, low, high, rms):
    """Complex (time, point) noise between two frequencies in cycles a day; not periodic."""
    frequency = np.fft.fftfreq(2 * shape[0], 1 / 24)
    spectrum = random.normal(size=(2 * shape[0], shape[1], 2)) @ [1, 1j]
    spectrum[(frequency < low) | (frequency > high)] = 0
    series = np.fft.ifft(spectrum, axis=0)[: shape[0]]
    series -= series.mean(axis=0)
    return rms * series / series.std(axis=0)


def red_noise(random, shape, memory):
    """Of unit variance, forgetting itself in so many hours."""
    keep = np.exp(-1 / memory)
    start = keep * random.normal(size=(1, *shape[1:]))
    return lfilter([(1 - keep**2) ** 0.5], [1, -keep], random.normal(size=shape), 0, start)[0]


def gaps(random, shape):
    """A fifth of the hours lost singly, and a tenth in outages of a day."""
    outages = np.repeat(random.random(shape[0] // 24 + 1) < 0.1, 24)[: shape[0], None]
    return (random.random(shape) < 0.2) | outages


def planted(days, points, seed=0):
    """A gappy record, its true parts as u + iv, and the wind that drove one of them."""
    random, shape = np.random.default_rng(seed), (24 * days, points)
    hours = np.arange(shape[0], dtype=float)[:, None]
    wind = 5 * red_noise(random, (shape[0], 2), 20)
    stress = wind_stress(wind) @ [1, 1j]
    ekman = lfilter([0.2], [1, -np.exp(-1 / 6 - 0.3j)], stress)[:, None]
    parts = {
        "tides": 0.1 * np.exp(-2j * np.pi * hours / 12.420601)
        + 0.05 * np.cos(2 * np.pi * hours / 25.819342),
        "wind": ekman,
        "mean": 0.03 + 0.04j,
        "low_frequency": band_noise(random, shape, -0.35, 0.35, 0.12),
        "diurnal": band_noise(random, shape, -1.25, -0.75, 0.07),
        "semidiurnal": band_noise(random, shape, 1.75, 2.25, 0.05),
        "residual": 0.03 * random.normal(size=(*shape, 2)) @ [1, 1j],
    }
    lost = np.where(gaps(random, shape), complex(np.nan, np.nan), 0)
    parts = {name: part + lost for name, part in parts.items()}
    lon, lat = place(2.0 * (np.arange(points) % 25), 2.0 * (np.arange(points) // 25))
    velocity = vectors(sum(parts.values()))
    return Record(START + HOUR * hours[:, 0], lon, lat, velocity, 2e3, "Simulated"), parts, wind


def true_fractions(parts):
    squares = {name: np.nanmean(np.abs(part) ** 2) for name, part in parts.items()}
    return {name: each / sum(squares.values()) for name, each in squares.items()}


def against_utide(record, fit, point):
    """Our ellipses less UTide's, by constituent: the axes in m/s, then the angles in degrees."""
    import utide

    names = [each.name for each in fit.constituents]
    theirs = utide.solve(
        record.times.astype("datetime64[s]"), *record.velocity[:, point].T, lat=record.lat[point],
        constit=names, order_constit=names, conf_int="none", verbose=False,
    )  # fmt: skip
    turn = fit.direction[:, point] - (90 - theirs.theta)
    # The phase belongs to one end of the major axis, and the two programs may name opposite ends.
    flips = np.round(turn / 180)
    phase = (fit.phase[:, point] - theirs.g + 180 * flips + 180) % 360 - 180
    axes = fit.major[:, point] - theirs.Lsmaj, fit.minor[:, point] - theirs.Lsmin
    return np.array([*axes, turn - 180 * flips, phase])
