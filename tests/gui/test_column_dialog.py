import pytest
from PySide6.QtWidgets import QDialogButtonBox

from hfr_desk.core.times import parse_time
from hfr_desk.gui.column_dialog import ColumnDialog

LOG = "Nr;Ankunft;Abfahrt;A;B\n" + "".join(
    f"{n};2021-06-01 0{n + 2}:00;2021-06-01 0{n + 2}:30;3,{30 + n};42,1\n" for n in range(1, 5)
)


def answer(operator, zone="", **columns):
    dialog = operator.dialog(ColumnDialog)
    assert "--" not in dialog.notice.text()
    for key, index in columns.items():
        dialog.choose(index, key)
    if zone:
        dialog.zone.setCurrentText(zone)
    operator.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
    operator.settle()


def test_the_operator_names_the_columns_once_for_each_file(operator, folder, tmp_path):
    operator.open(folder)
    session = operator.window.session
    (tmp_path / "log.csv").write_text(LOG)
    operator.menu("drifters", tmp_path / "log.csv")
    assert operator.dialog(ColumnDialog).grid.item(2, 3).text() == "3,31"
    answer(operator, latitude=4, longitude=3)
    assert "'Ankunft' or 'Abfahrt'" in operator.dialog(ColumnDialog).notice.text()
    answer(operator, "+02:00", time=1)
    first = session.project.drifters[0].fixes[0]
    assert (first.time, first.lat, first.lon) == (parse_time("2021-06-01T01:00"), 42.1, 3.31)

    (tmp_path / "farms.csv").write_text("Was;A;B\nHolm;3,3;42,2\n")
    operator.menu("places", tmp_path / "farms.csv")
    answer(operator, latitude=2, longitude=1)
    assert [(each.name, each.lat) for each in session.project.places] == [("Holm", 42.2)]

    operator.menu("ship", tmp_path / "log.csv")
    (release,) = session.project.releases
    assert (release.moving, release.time) == (True, first.time)
    particles = operator.window.releases.chosen_drift.particles
    assert particles.lon[0, [0, -1]] == pytest.approx([3.31, 3.34], abs=1e-3)
