"""Doubts about single sites. A site matters to a track only so far as it sees that track."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.times import duration
from hfr_desk.core.tracks import Drift
from hfr_desk.quality.corrections import Corrections
from hfr_desk.quality.evidence import Cause, SiteFault
from hfr_desk.quality.site_checks import SiteEvidence
from hfr_desk.quality.wording import correction_as_flag, disagreement_in_words, fault_in_words

_SOME, _MOST = 0.1, 0.5
"""Shares of a track's time."""
_AS_LARGE_AS_THE_CURRENT = 0.25
"""In m/s. Over 12 h this error is 11 km."""


def about_sites(
    evidence: SiteEvidence, corrections: Corrections, drift: Drift | None = None
) -> Iterator[Caution]:
    """Without a drift, every site counts in full."""
    seen = {
        name: float(np.mean(each.sees(drift.best_track.lon, drift.best_track.lat))) if drift else 1
        for name, each in evidence.footprints.items()
    }
    elsewhere: list[str] = []
    for caution, sites in _doubts(evidence, corrections):
        share = max(seen.get(name, 1.0) for name in sites)
        if share > _MOST or (share > _SOME and caution.severity is not Severity.UNRELIABLE):
            yield caution
        elif share > _SOME:
            yield replace(caution, severity=Severity.CAUTION)
        elif caution.severity is not Severity.NOTE:
            elsewhere += sites
    if names := list(dict.fromkeys(elsewhere)):
        verb = "does" if len(names) == 1 else "do"
        text = f"There is trouble at {', '.join(names)}, which {verb} not see this track."
        yield Caution("site-elsewhere", Severity.NOTE, text)


def _doubts(
    evidence: SiteEvidence, corrections: Corrections
) -> Iterator[tuple[Caution, tuple[str, ...]]]:
    """Each caution with the sites whose water it concerns."""
    for fault in evidence.findings.faults:
        name, mend = fault.site, _mending(fault, corrections)
        text = f"Site {name}: {fault_in_words(fault)} {mend}".strip()
        sites = fault.others if fault.cause is Cause.SECOND_CODE else (name,)
        yield Caution("site-fault", _severity(fault), text, fault.until, name), sites
    for pair in evidence.findings.disagreements:
        likeliest = pair.explanations[0]
        text = f"{disagreement_in_words(pair)} Then correct or exclude the one that is wrong."
        caution = Caution("sites-disagree", _severity(likeliest), text, site=likeliest.site)
        yield caution, pair.sites
    for health in evidence.states:
        name = health.site.name
        if health.silence:
            text = (
                f"Site {name} has given nothing usable for {duration(health.silence)}. "
                "Check its power and its link."
            )
            yield Caution("site-silent", Severity.CAUTION, text, site=name), (name,)
        elif health.doubts:
            text = f"Site {name}: {' '.join(health.doubts)}"
            yield Caution("site-check", Severity.NOTE, text, site=name), (name,)


def _severity(fault: SiteFault) -> Severity:
    grave = fault.cause is Cause.SIGN or fault.size > _AS_LARGE_AS_THE_CURRENT
    return Severity.UNRELIABLE if grave else Severity.CAUTION


def _mending(fault: SiteFault, corrections: Corrections) -> str:
    exclusion = f"(--exclude-site {fault.site})"
    if fault.cause in (Cause.REJECTED, Cause.COVERAGE, Cause.SPOKES):
        return ""  # What little the site gives is still worth having.
    if not fault.correctable:
        return f"You can exclude it {exclusion}."
    if fault.cause is Cause.SIGN and fault.site in corrections.reversed_sites:
        return f"Take back its reversal, or exclude it {exclusion}."
    applied = corrections.time_shifts if fault.cause is Cause.CLOCK else corrections.bearings
    flag = correction_as_flag(fault, dict(applied).get(fault.site, 0.0))
    return f"Correct it ({flag}) or exclude it {exclusion}."
