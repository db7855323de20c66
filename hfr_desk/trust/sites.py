"""Doubts about single sites."""

from collections.abc import Iterator, Mapping

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.times import HOUR, duration

_SILENCE = 2 * HOUR


def about_sites(newest: Mapping[str, float]) -> Iterator[Caution]:
    """From the time of each site's newest usable file."""
    for name, time in newest.items():
        if (silence := max(newest.values()) - time) >= _SILENCE:
            text = f"Site {name} has given nothing usable for {duration(silence)}."
            yield Caution("site-silent", Severity.CAUTION, text, site=name)
