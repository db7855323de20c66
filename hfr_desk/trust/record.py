"""Doubts about a whole record, which every analysis of it shares."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.times import HOUR, duration, slot_of, stamp

_MANY_MISSING = 0.25
_MOST_MISSING = 0.75
"""Shares of a record's span. Judgements, and the same as for the hours of a track."""
_FEW_MISSING = 0.05
_LONGEST_INTERVAL = 3
"""Hours. Files further apart than this cannot follow the tide, so the time between is a gap."""


def about_record(times_by_site: Mapping[str, Sequence[float]]) -> Iterator[Caution]:
    """The hours that no site measured, and the sites that miss much of the rest."""
    slots = {name: np.unique([slot_of(t) for t in own]) for name, own in times_by_site.items()}
    every = np.unique(np.concatenate(list(slots.values())))
    steps = np.diff(every)
    if not len(steps):
        return
    missing = np.maximum(steps - min(np.median(steps), _LONGEST_INTERVAL), 0)
    span = every[-1] - every[0] + 1
    if (share := missing.sum() / span) >= _FEW_MISSING:
        longest = int(missing.argmax())
        severity = Severity.UNRELIABLE if share > _MOST_MISSING else Severity.CAUTION
        yield Caution(
            "data-gap",
            severity if share > _MANY_MISSING else Severity.NOTE,
            f"The radars did not measure {duration(missing.sum() * HOUR)} of the record's "
            f"{duration(span * HOUR)}. The longest gap follows {stamp(every[longest] * HOUR)}. "
            "Add the missing files if they exist.",
            float(every[longest + 1] * HOUR),
        )
    for name, own in slots.items():
        # A site may report less often than the others, so each file stands for its own interval.
        interval = min(np.median(np.diff(own)), _LONGEST_INTERVAL) if len(own) > 1 else 1
        since = every - own[np.maximum(np.searchsorted(own, every, "right") - 1, 0)]
        if (absent := np.mean((since < 0) | (since >= interval))) > _MANY_MISSING:
            yield Caution(
                "site-silent",
                Severity.CAUTION,
                f"Site {name} has no usable data in {absent:.0%} of the measured hours. The "
                "water that it sees is known less well than the rest.",
                site=name,
            )


def of_the_past(cautions: Iterable[Caution], newest: float) -> Iterator[Caution]:
    """A result's cautions, for an analysis that describes its whole record and not the present."""
    for each in cautions:
        if each.code == "stale-data":
            text = f"The record ends at {stamp(newest)}. This shows the sea then, and not now."
            yield replace(each, severity=Severity.NOTE, text=text)
        else:
            yield each
