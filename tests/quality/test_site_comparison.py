"""Simulated radars, whose errors are known exactly."""

from dataclasses import replace

import pytest

from hfr_desk.deployment.status import compare_sites, site_findings, site_states
from hfr_desk.quality.evidence import Findings
from hfr_desk.quality.health import State
from tests import oceans


def with_error(scenario, number, degrees):
    radars = list(scenario.radars)
    radars[number] = replace(radars[number], bearing_error=degrees)
    return replace(scenario, radars=tuple(radars))


@pytest.mark.parametrize(
    ("scenario", "number", "degrees"),
    [
        (oceans.finnmark, 0, 15),
        (oceans.finnmark, 1, -15),
        (oceans.tide_free, 0, 15),
        (oceans.tidal, 1, -15),
    ],
)
def test_a_simulated_bearing_offset_is_found_and_its_correction_ends_the_warning(
    scenario, number, degrees, tmp_path
):
    faulty = with_error(scenario(13), number, degrees)
    snapshot = oceans.opened(faulty, tmp_path, own_coast=scenario is not oceans.finnmark)
    (pair,), name = site_findings(snapshot).disagreements, faulty.radars[number].name
    likeliest = pair.explanations[0]
    assert likeliest.site == name
    assert likeliest.amount == pytest.approx(-degrees, abs=4)
    states = {each.site.name: each for each in site_states(snapshot, None)}
    assert states[name].state is State.CHECK
    assert "bearing looks" in states[name].reason
    settings = snapshot.settings.corrected(**snapshot.settings.corrections.mending(likeliest))
    assert site_findings(snapshot.updated(snapshot.inventory.roots, settings)) == Findings()


def test_the_noise_is_measured_where_sites_overlap(tmp_path):
    comparison = compare_sites(oceans.opened(oceans.finnmark(12), tmp_path, own_coast=False))
    assert comparison.noise[0].noise == pytest.approx(0.05, rel=0.15)
    assert not comparison.faults and not comparison.disagreements
