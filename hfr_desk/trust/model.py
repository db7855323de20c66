"""Doubts about a drift that goes on in an ocean model's currents."""

from collections.abc import Iterator

import numpy as np

from hfr_desk.core.arrays import Bools
from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.field import CurrentField
from hfr_desk.core.model_use import agreement_in_words
from hfr_desk.core.times import HOUR, duration, stamp
from hfr_desk.core.tracks import Drift, Status, Tracks, percent

_FEW = 0.01
_MANY = 0.1
"""Shares of the particles. With more than the second, the 90% area rests on the model."""
_HELD_AT_MOST = 3 * HOUR


def in_model_water(field: CurrentField, tracks: Tracks) -> Bools:
    """Where each track is beyond the radars and carried by a model, as (time, particle)."""
    if field.model is None:
        return np.zeros(tracks.lon.shape, bool)
    beyond = field.model.beyond[..., None].astype(float)
    near = field.grid.interpolate(beyond, tracks.lon.ravel(), tracks.lat.ravel())
    return near.reshape(tracks.lon.shape) > 0.5


def about_model(drift: Drift, field: CurrentField) -> Iterator[Caution]:
    if field.model_problem:
        left = drift.particles.share(Status.LEFT_COVERAGE, drift.particles.times[-1])
        severity = Severity.CAUTION if left >= _FEW else Severity.NOTE
        yield Caution("model-unused", severity, field.model_problem)
    if field.model is None:
        return
    carried = float(in_model_water(field, drift.particles).any(axis=0).mean())
    if carried < _FEW:
        return
    model, times = field.model, drift.best_track.times
    severity = Severity.CAUTION if carried > _MANY else Severity.NOTE
    yield Caution(
        "model-currents",
        severity,
        f"Particles that go where no radar sees ({percent(carried)}) follow an ocean model "
        f"({model.name}), and the search area is wider there. "
        f"{agreement_in_words(model.agreement, drift.provenance.display)} "
        "Confirm the drift with a drifter or a sighting.",
    )
    lapsed = np.interp(times, field.times, model.lapse) > 0
    if (missing := float(lapsed.mean() * np.ptp(times))) > _HELD_AT_MOST:
        yield Caution(
            "model-expired",
            severity,
            f"The ocean model lacks {duration(missing)} of this run: its times run from "
            f"{stamp(model.span[0])} to {stamp(model.span[1])}. Its nearest currents stand in, "
            "with a larger error. Load a file for those hours.",
        )
