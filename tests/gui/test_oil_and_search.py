from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from hfr_desk.formats.wind.source import WindSource
from hfr_desk.gui.drift.kinds import KindDialog
from hfr_desk.gui.drift.search_dialogs import SearchedDialog, UnitDialog


@pytest.fixture
def panel(operator, small):
    operator.open(small)
    session = operator.window.session
    settings = session.settings.with_options({"particles": 100, "hours": 4})
    session.change(settings=replace(settings, wind=WindSource("E 20 kn")))
    operator.settle()
    return operator.window.drift_panel


def forecast(operator, panel, position):
    operator.bot.keyClicks(panel.position, position)
    operator.click(panel.go)
    operator.settle()
    return operator.window.releases.chosen_drift


def fill(operator, dialog, **texts):
    for name, text in texts.items():
        getattr(dialog, name).setText(text)
    operator.click(dialog.ok)
    operator.settle()
    return operator.window.releases.chosen_drift


def test_an_oil_and_its_amount_give_a_budget_and_amounts_by_town(operator, panel, data, tmp_path):
    fields = panel.form.oil
    assert not fields.isVisible()
    panel.kind.set_kind("oil")
    (tmp_path / "not oil.json").write_text("{}")
    operator.choose(tmp_path / "not oil.json")
    fields.oil.setCurrentIndex(fields.oil.count() - 1)
    assert "not oil.json" in operator.told()
    assert fields.oil.currentText() == "Type unknown"
    operator.choose(data / "reference" / "oils" / "GN00007.json")
    fields.oil.setCurrentIndex(fields.oil.count() - 1)
    operator.bot.keyClicks(fields.amount, "50")
    assert forecast(operator, panel, "42.17, 3.15") is None
    assert "its unit" in panel.question.text()
    operator.bot.keyClicks(fields.amount, " t")
    operator.bot.keyClick(fields.amount, Qt.Key.Key_Return)
    operator.settle()
    drift = operator.window.releases.chosen_drift
    assert drift.budget.released[-1] == 50e3
    assert "Medium Crude" in panel.oil.words.text()
    panel.tabs.setCurrentWidget(panel.oil)
    operator.settle()
    assert panel.oil.plot.isVisible()
    assert panel.threat.table.headerItem().text(1) == "Share"
    name, share, *_ = panel.threat.table.rows[1]
    assert drift.shore[0].near.town in name and share.endswith(" tonnes")
    assert not panel.form.unapplied_edits


def test_a_search_is_planned_reported_planned_again_and_taken_back(operator, panel):
    panel.kind.setCurrentIndex(panel.kind.count() - 1)
    kinds = operator.dialog(KindDialog)
    operator.bot.keyClicks(kinds.words, "kayak")
    kinds.accept()
    assert forecast(operator, panel, "42.1, 3.35").release.kind == "person-powered-vessel-1"
    tab = panel.search
    panel.tabs.setCurrentWidget(tab)
    operator.click(tab.plan)
    unit = {"speed": "10", "sweep": "500 m", "duration": "1 h", "start": "07:00"}
    plan = fill(operator, operator.dialog(UnitDialog), **unit).plan
    assert "the chance of success is" in tab.headline.text()
    assert "Search plan" in [words for _, words in operator.window.map.searches.key()]

    operator.click(tab.report)
    drift = fill(operator, operator.dialog(SearchedDialog))
    (search,) = drift.release.searched
    assert search.shape.equals_exact(plan.search.shape, 1e-4)
    assert drift.searched_success == pytest.approx(plan.success, abs=0.12)
    assert drift.plan is None

    operator.click(tab.plan)  # The unit's figures are remembered.
    assert fill(operator, operator.dialog(UnitDialog), start="08:00").plan.success < plan.success
    tab.remove.menu().aboutToShow.emit()
    tab.remove.menu().actions()[-1].trigger()
    operator.settle()
    (release,) = operator.window.session.project.releases
    assert release.search_unit and not release.searched
