"""Doubts about where a release starts."""

from collections.abc import Iterator

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.geodesy import position_text
from hfr_desk.core.tracks import percent
from hfr_desk.drift.seeding import Source


def about_source(source: Source) -> Iterator[Caution]:
    """The parts of a release that are left out, and a best track that starts elsewhere."""
    for share, where in ((source.on_land, "on land"), (source.outside, "outside radar coverage")):
        if share:
            text = f"{percent(share).capitalize()} of the release lies {where} and is left out."
            yield Caution("release-clipped", Severity.CAUTION, text)
    if source.moved:
        where = position_text(source.centre[0, 1], source.centre[0, 0])
        if source.on_land or source.outside:
            text = f"The best track starts on the rest of it, at {where}."
            yield Caution("release-clipped", Severity.CAUTION, text)
        else:
            text = f"The best track starts in the middle of the largest patch, at {where}."
            yield Caution("largest-patch", Severity.NOTE, text)
