"""Doubts about where a release starts."""

from collections.abc import Iterator

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.tracks import percent
from hfr_desk.drift.seeding import Source


def about_source(source: Source) -> Iterator[Caution]:
    """The parts of a release that are left out, and a best track that starts elsewhere."""
    for share, where in ((source.on_land, "on land"), (source.outside, "outside radar coverage")):
        if share:
            text = f"{percent(share).capitalize()} of the release lies {where} and is left out."
            yield Caution("release-clipped", Severity.CAUTION, text)
    if source.moved:
        if source.on_land or source.outside:
            text = "The best track starts on the rest of it."
            yield Caution("release-clipped", Severity.CAUTION, text)
        else:
            text = "The best track starts in the middle of the largest patch."
            yield Caution("largest-patch", Severity.NOTE, text)
