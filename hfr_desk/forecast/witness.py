"""The witness test: a site that is left out of a forecast judges its stated error.

Checks against the forecast's own later maps cannot see an error that all the maps share. A left-out
site can. Its mean miss in a cell over 12 hours is a miss in displacement along its beam, with its
own lasting error added, so the test is a little harsher than the truth.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, Seen, between
from hfr_desk.core.radials import Radials
from hfr_desk.drift.errors import MEMORY

_LEAST_SHARE = 2 / 3
"""A cell counts if it has a radial in this share of the witness's files."""
_LEAST_CELLS = 15
"""Fewer cells than this lie too close together to judge a band."""
_BAND = float(special.ndtri(0.95))


@dataclass(frozen=True, eq=False)
class Testimony:
    """One forecast against one witness. The arrays have a value for each of its cells."""

    misses: Floats
    """The mean error along the beam, in m/s."""
    bands: Floats
    """The half width of the stated 90% band: from the exported error, averaged over the hours."""
    spreads: Floats
    """The same for the particles' mean velocity. It is less, since their errors slowly change."""
    crossed: bool
    """Whether the other sites' beams cross in these cells."""


@dataclass(frozen=True, eq=False)
class Witness:
    site: str
    testimonies: Sequence[Testimony]

    def as_json(self) -> dict[str, Any]:
        crossed = any(each.crossed for each in self.testimonies)
        own = [each for each in self.testimonies if each.crossed == crossed]
        misses, bands, spreads = np.hstack([(e.misses, e.bands, e.spreads) for e in own])
        return {
            "site": self.site,
            "forecasts": len(own),
            "cells": len(misses),
            "well_seen": crossed,
            "held_90_percent": round(100 * float(np.mean(np.abs(misses) <= bands)), 1),
            "held_by_particles_percent": round(100 * float(np.mean(np.abs(misses) <= spreads)), 1),
            "mean_miss_rms_cm_s": round(100 * float(np.sqrt(np.mean(misses**2))), 1),
            "band_90_cm_s": round(100 * float(bands.mean()), 1),
        }

    def in_words(self) -> str:
        found = self.as_json()
        return (
            f"{self.site} left out: the 90% band (±{found['band_90_cm_s']:.0f} cm/s) held "
            f"{found['held_90_percent']:.0f}% of its 12 h mean misses "
            f"({found['mean_miss_rms_cm_s']:.0f} cm/s RMS), in water seen "
            f"{'well' if found['well_seen'] else 'from one side'}. "
            f"The particles' own spread held {found['held_by_particles_percent']:.0f}%. "
            f"Forecasts: {found['forecasts']}."
        )


def judge_by(forecast: CurrentField, later: Sequence[Radials]) -> Testimony | None:
    """The forecast against a left-out site's later files, where the other sites see best.

    None if the witness has too few cells in water that the others see.
    """
    if len(later) < 2:
        return None
    places = [np.column_stack([f.vectors.lon, f.vectors.lat, f.vectors.look]) for f in later]
    cells, cell = np.unique(np.vstack(places).round(4), axis=0, return_inverse=True)
    hour = np.repeat(np.arange(len(later)), list(map(len, later)))
    measured = np.full((len(later), len(cells)), np.nan)
    measured[hour, cell] = np.concatenate([file.vectors.velocity for file in later])
    (lon, lat, east, north), grid, present = cells.T, forecast.grid, np.isfinite(measured)

    def along(values: Floats, weights: list[Floats]) -> Floats:
        slices = (between(forecast.times, values, file.time) for file in later)
        found = np.array([grid.interpolate(each, lon, lat) for each in slices])
        return np.where(present, np.vecdot(found, np.transpose(weights)), 0.0)

    errors = along(forecast.velocity, [east, north]) - np.nan_to_num(measured)
    stated = np.sqrt(along(forecast.covariance, [east**2, north**2, 2 * east * north]))
    times, count = np.array([file.time for file in later]), present.sum(axis=0)
    correlation = np.exp(-np.abs(times[:, None] - times) / MEMORY)
    spreads = _BAND * np.sqrt((stated * (correlation @ stated)).sum(axis=0)) / count
    bands = _BAND * stated.sum(axis=0) / count
    for view in (Seen.WELL, Seen.ONE_DIRECTION):
        inside = (grid.covered & (forecast.seen[0] >= view))[..., None].astype(float)
        chosen = grid.interpolate(inside, lon, lat)[:, 0] > 0.99
        chosen &= (count >= _LEAST_SHARE * len(later)) & np.isfinite(bands)
        if chosen.sum() >= _LEAST_CELLS:
            misses = errors.sum(axis=0) / count
            return Testimony(misses[chosen], bands[chosen], spreads[chosen], view == Seen.WELL)
    return None
