"""Doubts about one track: the water and the hours that it passes through, and how it was run."""

from collections.abc import Iterator, Sequence

import numpy as np

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.field import CurrentField, Seen, between
from hfr_desk.core.times import HOUR, MINUTE, duration, stamp
from hfr_desk.core.tracks import Drift, Status, percent
from hfr_desk.drift.threat import FURTHEST_INLAND
from hfr_desk.trust.model import about_model, in_model_water

_MUCH = 0.25
_MOST = 0.75
"""Shares of a track's time."""
_FEW_LEFT = 0.01
_MANY_LEFT = 0.1
"""With more than this share of the particles gone, the 90% area cannot be drawn whole."""
_MOST_LEFT = 0.5
_LEAST_GAP = 1.5 * HOUR
"""One missing hour is bridged about as well as it would have been measured."""
_CHECKED_LEAD = 12.5 * HOUR
_LONG_LEAD = 18 * HOUR
_FEWEST_PARTICLES = 100
_NAMED = 3


def about_view(drift: Drift, field: CurrentField) -> Iterator[Caution]:
    """How the radars see the best track, for as long as it moves, or what stands in for them."""
    yield from about_model(drift, field)
    best = drift.best_track
    row, column = (
        np.rint(each).astype(int)[:, 0] for each in field.grid.locate(best.lon, best.lat)
    )
    moving = np.array([best.status(time)[0] == Status.AFLOAT for time in best.times])
    moving[0] = True
    seen = np.array(
        [
            between(field.times, field.seen[:, i, j], time)
            for time, i, j in zip(best.times[moving], row[moving], column[moving], strict=True)
        ]
    )
    seen[in_model_water(field, best)[moving, 0]] = Seen.WELL  # Told of above.
    if (unseen := np.mean(seen < Seen.ONE_DIRECTION - 0.5)) > _MUCH:
        yield Caution(
            "poor-view",
            Severity.UNRELIABLE if unseen > _MOST else Severity.CAUTION,
            f"Much of this track ({unseen:.0%}) is seen by no radar. The current there is "
            "inferred. Confirm it with a drifter or a sighting.",
        )
    elif np.mean(seen < Seen.WELL - 0.5) > _MUCH:
        yield Caution(
            "poor-view",
            Severity.CAUTION,
            "Radar sees much of this track from one direction only. The current across the beam "
            "is inferred. Search the whole area, not only along the best track.",
        )


def about_gaps(drift: Drift, measured: Sequence[float]) -> Iterator[Caution]:
    """The track's past hours against the times of the usable files, which are in order."""
    times = drift.best_track.times
    stamps, first, last = np.unique(measured), times.min(), min(times.max(), drift.as_of)
    # A file stands for the time half way to the next, at the record's usual interval.
    reach = max(float(np.median(np.diff(stamps))) if len(stamps) > 1 else 0.0, HOUR) / 2
    reach = min(reach, 1.5 * HOUR)
    starts, ends = stamps + reach, np.append(stamps[1:] - reach, np.inf)
    lengths = np.minimum(ends, last) - np.maximum(starts, first)
    gaps = lengths > 10 * MINUTE
    if (missing := float(lengths[gaps].sum())) > _LEAST_GAP:
        span = float(np.ptp(times))
        yield Caution(
            "data-gap",
            Severity.UNRELIABLE if missing > _MOST * span else Severity.CAUTION,
            f"The radars did not measure {duration(missing)} of this track's {duration(span)}. "
            "The currents of those hours are estimated from the hours before. Add the missing "
            "files if they exist.",
            float(min(ends[gaps][-1], last)),
        )


def about_edge(drift: Drift, field: CurrentField) -> Iterator[Caution]:
    particles, modelled = drift.particles, field.model is not None
    edge = "the ocean model's water" if modelled else "radar coverage"
    remedy = "Load a model of a larger area" if modelled else "Add an ocean model's currents"
    if (left := particles.share(Status.LEFT_COVERAGE, particles.times[-1])) >= _FEW_LEFT:
        severity = Severity.UNRELIABLE if left > _MOST_LEFT else Severity.CAUTION
        yield Caution(
            "leaves-coverage",
            severity if left > _MANY_LEFT else Severity.NOTE,
            f"Particles that leave {edge} ({percent(left)}) are not followed, so the true "
            "search area reaches beyond the one drawn, and the threat to the shore may be "
            f"greater. {remedy} (--currents) to follow them.",
        )
    if unseen := [each.place.name for each in drift.places if not each.covered]:
        more = f" and {len(unseen) - _NAMED} more" * (len(unseen) > _NAMED)
        yield Caution(
            "place-unseen",
            Severity.NOTE,
            f"The threat to {', '.join(unseen[:_NAMED])}{more} is not known: "
            f"outside {edge}, or over {FURTHEST_INLAND / 1e3:g} km inland.",
        )


def about_run(drift: Drift, hours: float) -> Iterator[Caution]:
    """`hours` is the length of run that was asked for."""
    release, times = drift.release, drift.particles.times
    if (lead := float(times.max()) - drift.as_of) > _CHECKED_LEAD:
        yield Caution(
            "long-lead",
            Severity.CAUTION if lead > _LONG_LEAD else Severity.NOTE,
            f"The run reaches {duration(lead)} past the newest data. Errors have been checked to "
            "12 h only, and are larger beyond.",
        )
    if release.backward and np.ptp(times) < hours * HOUR - MINUTE:
        text = f"The trace ends at {stamp(times[-1])}, where the currents begin."
        yield Caution("trace-cut", Severity.CAUTION, f"{text} The source may lie further back.")
    if release.until is not None and release.until > times[-1]:
        text = "The source is still on when the run ends; what comes later is not shown."
        yield Caution("source-still-on", Severity.NOTE, text)
    if len(drift.particles.fate) < _FEWEST_PARTICLES:
        yield Caution(
            "few-particles",
            Severity.CAUTION,
            f"With under {_FEWEST_PARTICLES} particles the search areas and the chances are "
            "rough. Use more (--particles).",
        )
