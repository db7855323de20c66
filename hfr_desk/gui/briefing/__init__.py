"""A drift as a picture of the map, or as a briefing. It may be drawn on any thread."""

from collections.abc import Sequence
from pathlib import Path

from hfr_desk.core.incident import PLAIN, Bulletin
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.gui.briefing.chart import Chart
from hfr_desk.gui.briefing.page import as_pdf
from hfr_desk.gui.briefing.picture import as_png
from hfr_desk.gui.headless import ensure_application


def draw(
    drifts: Sequence[Drift], snapshot: Snapshot, path: Path, bulletin: Bulletin = PLAIN
) -> None:
    """The ending picks .pdf or .png. Both are in daylight colours, whatever the window shows."""
    ensure_application()
    render = as_pdf if path.suffix.lower() == ".pdf" else as_png
    content = render(Chart.of(drifts, snapshot, bulletin))
    with replacing(path) as scratch:
        scratch.write_bytes(content)
