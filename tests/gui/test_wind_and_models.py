import numpy as np
import pytest

from hfr_desk.core.display import KNOT
from hfr_desk.core.times import HOUR, stamp
from hfr_desk.gui.drift.model_dialog import ModelDialog
from hfr_desk.gui.drift.wind_dialog import WindDialog
from tests.formats.model_files import plain


def wind_dialog(operator):
    operator.menu("wind")
    return operator.dialog(WindDialog)


def test_a_wind_grows_and_a_model_carries_a_drift_beyond_the_radars(operator, folder, tmp_path):
    operator.open(folder)
    session = operator.window.session
    now = session.snapshot.now

    dialog = wind_dialog(operator)
    dialog.typed.setPlainText("W 15")
    operator.until(lambda: dialog.question.choices)
    operator.click(dialog.question.choices["kn"])
    operator.until(dialog.ok.isEnabled)
    operator.click(dialog.ok)
    operator.settle()

    dialog = wind_dialog(operator)
    dialog.typed.appendPlainText("in 2 h to S 20")
    operator.until(lambda: dialog.question.choices)  # Not for the unit again, but for 'to'.
    operator.click(dialog.question.choices["W 15\nin 2 h from S 20"])
    operator.until(dialog.ok.isEnabled)
    operator.click(dialog.ok)
    operator.until(lambda: not session.snapshot.wind.constant)
    winds = session.snapshot.wind.series(now + HOUR * np.array([-3, 1.9, 2]), 3.3, 42.1)
    assert winds @ [1, 1j] / KNOT == pytest.approx([15, 15, 20j])

    operator.menu("model")
    dialog = operator.dialog(ModelDialog)
    start = stamp(now).removesuffix(" UTC")
    operator.choose(plain(tmp_path / "a.nc", lambda *_: 0.2, hours=(-12, 0, 24), start=start))
    operator.click(dialog.load)
    operator.until(dialog.agreement.text)
    assert "differs from the radars by" in dialog.agreement.text()
    operator.click(dialog.ok)
    operator.until(lambda: operator.window.map.model.key())
    assert "20 cm/s toward 090°, by the ocean model" in operator.window.map.read_out(4.5, 42)
    assert "model" not in operator.window.map.read_out(3.3, 42.1)

    operator.window.map.zoom_to(4.5, 42)
    operator.click_map(42, 4.5)
    operator.until(lambda: "model-currents" in operator.cautions())
    operator.settle()
