from dataclasses import replace

import pytest

from tests import oceans


def test_a_wrong_bearing_is_corrected_in_one_step(operator, tmp_path):
    scenario = oceans.small(4)
    radars = scenario.radars[0], replace(scenario.radars[1], bearing_error=-25)
    replace(scenario, radars=radars).write(tmp_path / "in")
    operator.open(tmp_path / "in")
    window, name = operator.window, radars[1].name
    (caution,) = (e for e in window.currents.forecast.field.cautions if e.code == "sites-disagree")
    assert f"Exclude {name}" in dict(window.sites.remedies(caution))
    window.sites.select(name)
    correct = window.site_panel.remedies.buttons[0]
    assert correct.text().startswith(f"Turn {name}")
    operator.click(correct)
    operator.click(correct)
    operator.settle()
    assert dict(window.session.settings.corrections.bearings) == {name: pytest.approx(25, abs=6)}
    assert window.site_panel.table.topLevelItem(0).text(1) == "✓ OK"
    assert not window.site_panel.remedies.isVisible()


def test_a_plan_starts_from_the_radars_and_questions_an_inland_site(operator, small):
    operator.open(small)
    panel = operator.window.planning
    operator.menu("plan")
    operator.until(lambda: panel.coverage)
    assert [each.name for each in panel.sites] == ["MEDA", "ROSA"]
    assert not panel.refusal.isVisible()
    panel.add(42.15, 3.0)
    operator.settle()
    assert "km inland" in panel.refusal.text()
    operator.click(panel.to_shore)
    operator.settle()
    assert len(panel.sites) == 3 and panel.sites[-1].lon == pytest.approx(3.11, abs=0.02)
    assert not panel.refusal.isVisible()
