"""How far an ocean model's current is from the real one, as the radars measure it."""

from collections.abc import Sequence

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField
from hfr_desk.core.model_use import Agreement
from hfr_desk.core.ocean_model import OceanModel
from hfr_desk.core.radials import Radials
from hfr_desk.core.times import HOUR, slot_of

COMPARED_HOURS = 24
"""The newest hours of radials, which hold two tides."""
_FEWEST_VECTORS = 50
_LEAST_ERROR = 0.15
_UNCHECKED_ERROR = 0.2
"""In m/s, for each component. Assumed: the first spreads tracks by 7 km in 12 h. A model that fits
the radars better than that may fit them only there, since it may have been made to."""
_RADAR_NOISE = 0.07
"""Of an hourly radial, in m/s. It is the radar's part of the difference, and not the model's."""
_MEMORY = 12 * HOUR
"""How soon the model's last current says nothing of the present one. Assumed: a tide's period."""


def agreement_of(model: OceanModel, files: Sequence[Radials]) -> Agreement | None:
    """The model's current along each radar beam, against the radial that was measured there.

    `files` are in order of time. None if the two share too little water or no hour.
    """
    inside = model.lapse(np.array([file.time for file in files])) == 0
    shared = [file for file, known in zip(files, inside, strict=True) if known]
    pairs, hours = [np.empty((2, 0))], set()
    for file in shared:
        if file.time > shared[-1].time - COMPARED_HOURS * HOUR:
            vectors = file.vectors
            along = (model.at(file.time, vectors.lon, vectors.lat) * vectors.look).sum(axis=1)
            pairs.append(np.stack([along, vectors.velocity])[:, np.isfinite(along)])
            hours |= {slot_of(file.time)} if pairs[-1].size else set()
    modelled, measured = np.hstack(pairs)
    if len(measured) < _FEWEST_VECTORS:
        return None
    varies = min(modelled.std(), measured.std()) > 1e-4
    return Agreement(
        float(np.sqrt(np.mean((modelled - measured) ** 2))),
        float(np.sqrt(np.mean(measured**2))),
        float(np.corrcoef(modelled, measured)[0, 1]) if varies else None,
        len(measured),
        len(hours),
    )


def model_variance(model: OceanModel, agreement: Agreement | None, field: CurrentField) -> Floats:
    """The variance of each component's error, at each of the field's times.

    It is the mean square difference from the radials less their noise, and never under the radars'
    own median at that time. Outside the model's hours it grows by that of a current that is held
    while it changes, 2 σ² (1 − exp(−t / T)).
    """
    measured = agreement.difference**2 - _RADAR_NOISE**2 if agreement else _UNCHECKED_ERROR**2
    own = field.covariance[:, field.grid.covered, :2].reshape(len(field.times), -1)
    variance = np.maximum(max(measured, _LEAST_ERROR**2), np.nanmedian(own, axis=1))
    energy = float(np.nanmean(model.velocity[-1] ** 2))
    return variance - 2 * energy * np.expm1(-model.lapse(field.times) / _MEMORY)
