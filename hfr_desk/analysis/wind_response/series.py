"""Gappy hourly series, made ready for regression on the wind."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfr_desk.analysis.decomposition.harmonics import resolved
from hfr_desk.analysis.vectors import Complexes, as_complex
from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.times import HOUR

WELL_COVERED = 0.7
"""A judgement: points with fewer hours than this share of the best would add jumps to a mean."""


def mean_and_tides(present: Bools) -> Floats:
    """A constant and the tides that the present hours resolve, as (hour, term).

    They are fitted along with the wind, so that neither is taken for the other.
    """
    times = HOUR * np.arange(len(present))
    phase = 2 * np.pi * np.outer(times, [each.frequency for each in resolved(times[present])])
    return np.column_stack([np.ones(len(times)), np.cos(phase), np.sin(phase)])


def detided(values: NDArray[Any], present: Bools) -> NDArray[Any]:
    """Values at the hours that are present, as (present hour, ...), less their mean and tides."""
    axes, sizes, _ = np.linalg.svd(mean_and_tides(present)[present], full_matrices=False)
    axes = axes[:, sizes > 1e-6 * sizes[0]]
    return values - axes @ (axes.T @ values)


def bridged(values: Floats, before: int = 0) -> Floats:
    """(hour, channel) values with their gaps filled, and with `before` hours put in front.

    A gap gets the conditional mean of a first-order autoregressive process: a straight line if it
    is short, and the series' mean if it is long. Filling with zeros would add false calms.
    """
    values = np.concatenate([np.full((before, values.shape[1]), np.nan), values])
    known, mean = np.isfinite(values.sum(axis=1)), np.nanmean(values, axis=0)
    anomaly, hours = np.where(known[:, None], values - mean, 0.0), np.arange(len(values))
    pairs = known[1:] & known[:-1]
    kept = np.sum(anomaly[1:] * anomaly[:-1]) / max(np.sum(anomaly[1:][pairs] ** 2), 1e-30)
    kept = np.clip(kept, 0.01, 0.999)
    last = np.maximum.accumulate(np.where(known, hours, -np.inf))[~known]
    following = np.minimum.accumulate(np.where(known, hours, np.inf)[::-1])[::-1][~known]
    back, ahead = kept ** (hours[~known] - last), kept ** (following - hours[~known])
    for end, near, far in ((last, back, ahead), (following, ahead, back)):
        weight = near * (1 - far**2) / (1 - (near * far) ** 2)
        anomaly[~known] += weight[:, None] * anomaly[np.where(np.isfinite(end), end, 0).astype(int)]
    return anomaly + mean


def well_covered(velocity: Floats) -> Bools:
    """The points of (hour, point, 2) that have 70% as many hours as the best."""
    counts = np.isfinite(velocity[..., 0]).sum(axis=0)
    return counts >= max(WELL_COVERED * counts.max(), 1)


def area_mean(velocity: Floats) -> Complexes:
    """The mean over the well-covered points, at the hours when a quarter of them were measured.

    Each point's own mean is taken out first, or the average would jump with the coverage.
    """
    chosen = velocity[:, well_covered(velocity)]
    present = np.isfinite(chosen[..., 0]).sum(axis=1)
    anomaly = as_complex(np.nansum(chosen - np.nanmean(chosen, axis=0), axis=1, dtype=float))
    return np.where(4 * present >= chosen.shape[1], anomaly / np.maximum(present, 1), np.nan)
