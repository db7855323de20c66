"""Play an oil spill on the Catalan record, as a live feed, and take the guide's pictures.

python -m tests.benchmarks.guide_pictures     (with no display, put `xvfb-run -a` in front)

The radials are real. The spill, the wind and the sighting are made up.
"""

import os
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog

from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.incident import Heading
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import parse_time
from hfr_desk.formats.wind.source import WindSource
from hfr_desk.gui.application import start
from tests.benchmarks.window import Bench
from tests.records import DATA

RADIALS = DATA / "catalonia" / "radials"
GUIDE = Path(__file__).parents[2] / "docs" / "guide"


def at(clock):
    return parse_time(f"2023-03-04T{clock}")


def deliver(folder, hour):
    """The files of the two days up to this hour. A name ends in the file's time."""
    for path in RADIALS.rglob("*.ruv"):
        wanted = "2023_03_02_0000" <= path.stem[-15:] <= f"2023_03_04_{hour:02}00"
        if wanted and not (folder / path.name).exists():
            shutil.copy(path, folder)


def take(bench, name, widget, part=None):
    bench.rest()
    picture = widget.grab(part or widget.rect()).toImage()
    # Five bits for each colour are enough for a screen, and halve the file.
    picture.convertToFormat(
        QImage.Format.Format_RGB555, Qt.ImageConversionFlag.ThresholdDither
    ).save(str(GUIDE / f"{name}.png"), quality=0)


def play(window, scratch):
    bench, session, panel = Bench(window), window.session, window.drift_panel

    def blow(typed):
        session.change(settings=replace(session.settings, wind=WindSource(typed=typed)))

    deliver(scratch, 7)
    session.opened.connect(lambda: setattr(session, "simulated_clock", at("08:20")))
    session.open([scratch])
    bench.until(lambda: window.currents.forecast)
    session.change(heading=Heading("Exercise"))
    panel.form.choose_kind("oil")
    panel.form.oil.oil.setCurrentText("Light crude")
    panel.form.oil.amount.setText("100 m3")
    panel.release_at(42.15, 3.38)
    bench.rest()
    above = panel.result.method.mapTo(panel.result, QPoint()).y()
    take(bench, "verdict", panel.result, QRect(0, 0, panel.result.width(), above))
    blow("E 20 kn")
    take(bench, "window", window)
    take(bench, "timeline", window.timeline)
    with patch.object(QFileDialog, "getSaveFileName", return_value=(str(scratch / "1.gpx"), "")):
        window.files.export_drift()
    bench.rest()

    session.simulated_clock = at("11:25")
    deliver(scratch, 10)
    bench.until(lambda: session.snapshot.now == at("10:00"))
    blow("E 20 kn\n12:00 N 15 kn")
    panel.truth.join([Drifter("Overflight", (Fix(at("11:10"), 42.13, 3.37),))])
    bench.rest()
    panel.truth.restart.click()
    bench.rest()
    window.banner.seen.click()
    panel.result.compare.click()
    take(bench, "compared", window.map.view)


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HFR_DESK_HOME"] = str(Path(folder) / "home")
        (feed := Path(folder) / "radials").mkdir()
        use_one_thread()
        _, window = start()
        window.resize(1280, 700)
        play(window, feed)
        window.close()


if __name__ == "__main__":
    main()
