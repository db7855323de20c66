"""Faults planted in real radials, from the evidence to a result's cautions."""

from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

from hfr_desk.core.times import HOUR, MINUTE, parse_time
from hfr_desk.deployment.judging import site_evidence
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.deployment.status import site_findings, site_states
from hfr_desk.quality.evidence import Cause, Findings
from hfr_desk.quality.health import State, delivery
from hfr_desk.quality.overlap import turned
from hfr_desk.quality.screening import reversed_sign
from hfr_desk.quality.site_checks import widened
from hfr_desk.trust.sites import about_sites
from tests import oceans
from tests.quality.planting import ahead, at_site, edited, moved, noisy, renamed

NOON = parse_time("2023-03-04T12:00")
OFF_BEGUR, OFF_BARCELONA, OFF_CREUS = (42.1, 3.55), (41.2, 2.4), (42.3, 3.45)


@pytest.fixture(scope="module")
def six(data):
    """The last day of the six Catalan sites."""
    return Snapshot().updated(sorted(data.glob("catalonia-2026/*/*_01_18_*")), Settings())


def cautions(snapshot, place=None):
    """Code and site of each caution but the notes, for a track that stays at one place."""
    lat, lon = np.reshape(place or (0, 0), (2, 1))
    drift = place and SimpleNamespace(best_track=SimpleNamespace(lat=lat, lon=lon))
    found = about_sites(site_evidence(snapshot), snapshot.settings.corrections, drift)
    return {(each.code, each.site): each for each in found if each.severity != "note"}


def test_a_sound_pair_raises_nothing(catalonia):
    assert not cautions(catalonia.at(NOON))


def test_spokes_are_a_fault_that_matters_only_where_the_site_sees(six):
    assert [(e.site, e.cause) for e in site_findings(six).faults] == [("CREU", Cause.SPOKES)]
    assert site_states(six, None)[0].site.name == "CREU"
    assert list(cautions(six, OFF_CREUS)) == [("site-fault", "CREU")]
    assert not cautions(six, OFF_BARCELONA)


@pytest.mark.parametrize(
    ("site", "change", "cause", "amount", "flag"),
    [
        ("AREN", partial(turned, degrees=20), Cause.BEARING, -20, "--bearing AREN=-"),
        ("PBCN", partial(turned, degrees=-25), Cause.BEARING, 25, "--bearing PBCN=2"),
        ("PBCN", partial(ahead, hours=-3), Cause.CLOCK, 3 * HOUR, "--time-shift PBCN=180"),
        ("GNST", reversed_sign, Cause.SIGN, 0, "--reverse-site GNST"),
    ],
)
def test_among_three_sites_the_culprit_is_named_and_mended(six, site, change, cause, amount, flag):
    snapshot = edited(six, at_site(site, change))
    found = site_findings(snapshot)
    (fault,) = (each for each in found.faults if each.site != "CREU")
    assert (fault.site, fault.cause, found.disagreements) == (site, cause, ())
    assert fault.amount == pytest.approx(amount, abs=5)
    assert flag in cautions(snapshot, OFF_BARCELONA)["site-fault", site].text
    settings = snapshot.settings.corrected(**snapshot.settings.corrections.mending(fault))
    assert not cautions(replace(snapshot, settings=settings).at(snapshot.now), OFF_BARCELONA)


def test_a_fault_of_the_last_hours_is_not_corrected_in_all_files(six):
    change = at_site("AREN", partial(turned, degrees=25), six.now - 6 * HOUR)
    (fault,) = site_findings(edited(six, change)).faults_of("AREN")
    assert (fault.cause, fault.correctable) == (Cause.BEARING, False)


@pytest.mark.parametrize("change", [reversed_sign, partial(turned, degrees=-30)])
def test_two_sites_can_only_disagree(catalonia, change):
    snapshot = edited(catalonia, at_site("CREU", change), NOON, 24)
    assert [code for code, _ in cautions(snapshot, OFF_BEGUR)] == ["sites-disagree"]


def test_a_lone_site_that_is_turned_onto_land_is_at_fault(catalonia):
    def alone(file):
        return turned(file, 90) if file.site.name == "BEGU" else None

    (fault,) = site_findings(edited(catalonia, alone, NOON, 2)).faults
    assert (fault.cause, fault.amount < -45) == (Cause.ASHORE, True)


def near_only(file):
    near = np.hypot(file.vectors.lon - file.site.lon, file.vectors.lat - file.site.lat) < 0.18
    return file.select(near)


@pytest.mark.parametrize(
    ("change", "site", "words"),
    [
        (partial(moved, metres=5e3), "BEGU", "moved by 5.0 km"),
        (lambda file: [file, renamed(file, "COPY")], "COPY", "repeat those of BEGU"),
        (partial(noisy, spread=0.2), "BEGU", "noisy"),
        (partial(noisy, spread=0.8), "BEGU", "last file was rejected"),
        (near_only, "BEGU", "coverage has collapsed"),
    ],
)
def test_a_site_that_breaks_with_its_own_past(catalonia, change, site, words):
    snapshot = edited(catalonia, at_site("BEGU", change, NOON - 2 * HOUR), NOON, 12)
    found = about_sites(site_evidence(snapshot), snapshot.settings.corrections)
    assert any((e.code, e.site) == ("site-fault", site) and words in e.text for e in found)


def test_a_silent_site_is_named_and_its_outage_is_remembered(catalonia):
    def silent(file):
        return None if file.site.name == "BEGU" and 0 <= NOON - file.time < 5 * HOUR else file

    found = cautions(edited(catalonia, silent, NOON, 12), OFF_BEGUR)
    assert "BEGU has given nothing usable for 5 h" in found["site-silent", "BEGU"].text
    later = edited(catalonia, silent, NOON + 2 * HOUR, 14)
    assert not cautions(later)
    outage, pattern = site_states(later, None)[0].remarks
    assert "out for 5 h" in outage and "ideal antenna pattern" in pattern


def test_a_site_is_late_only_by_its_own_averaging_and_delay(data):
    biscay = Snapshot().updated(sorted((data / "biscay/radials").glob("HIGE*/*"))[:4], Settings())
    states = [site_states(biscay, biscay.now + age * MINUTE)[0].state for age in (175, 200, 240)]
    assert states == [State.OK, State.LATE, State.SILENT]
    stamps = np.array([each.file.time for each in biscay.checked])
    assert delivery(biscay.checked, stamps + 3 * HOUR) == 3 * HOUR
    assert delivery(biscay.checked, [stamps[-1] + 3 * HOUR] * 4) == 112.5 * MINUTE


def test_an_excluded_site_keeps_its_diagnostics_and_raises_nothing(six):
    snapshot = replace(six, settings=six.settings.corrected(excluded_sites=("CREU",))).at(None)
    (creu,) = (each for each in site_states(snapshot, None) if each.state is State.EXCLUDED)
    assert "spokes" in creu.reason and creu.trends["count"][-1] > 200
    assert not cautions(snapshot)


def test_a_doubt_widens_the_error_where_the_site_sees(catalonia):
    evidence = site_evidence(edited(catalonia, at_site("CREU", reversed_sign), NOON, 24))
    field = oceans.uniform_field(0.1, 0.0, 1e-4, origin=OFF_BEGUR)
    far = oceans.uniform_field(0.1, 0.0, 1e-4)
    row, column = (round(float(e)) for e in field.grid.locate(*np.array(OFF_BEGUR[::-1])))
    added = (widened(field, evidence).covariance - field.covariance)[0, row, column]
    half = evidence.findings.disagreements[0].size ** 2 / 2
    assert half > 0.01 and added == pytest.approx([half, half, 0], rel=1e-3)
    assert np.array_equal(widened(far, evidence).covariance, far.covariance)
    assert widened(field, replace(evidence, findings=Findings())) is field
