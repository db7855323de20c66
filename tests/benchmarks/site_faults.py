"""How often errors planted in real radials are found, and how often untouched ones raise an alarm.

python -m tests.benchmarks.site_faults [planted|untouched]

The exit status is 1 if the alarms ring on 10% or more of the untouched forecasts. Alarms
about the faults that the records are known to have are counted apart.
"""

import sys
from collections import Counter
from functools import partial

import numpy as np

from hfr_desk.core.errors import HfrError
from hfr_desk.core.releases import Release
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import DAY, HOUR, parse_time
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.deployment.status import site_findings
from hfr_desk.quality.evidence import Cause
from hfr_desk.quality.overlap import turned
from hfr_desk.quality.screening import reversed_sign
from tests.quality.planting import ahead, at_site, edited
from tests.records import DATA

RECORDS = {
    "catalonia-2026": (0, 30, 60, 90),
    "liguria": (0, 10),
    "catalonia/radials": (10, 35, 60, 85),
    "biscay/radials": (6, 10),
    "new-jersey": (),
}
"""With the hours before each record's end at which planted errors are looked for."""
BEARING = {Cause.BEARING, Cause.ASHORE}
ERRORS = {
    **{
        f"Bearing {size}°": (BEARING, [partial(turned, degrees=d) for d in (size, -size)])
        for size in (10, 20, 30)
    },
    **{
        f"Clock {size} h": ({Cause.CLOCK}, [partial(ahead, hours=h) for h in (size, -size)])
        for size in (1, 2, 3, 6)
    },
    "Sign": ({Cause.SIGN}, [reversed_sign]),
}
BY_COMPARISON = {Cause.CLOCK, Cause.SIGN, *BEARING}
ALARMS = ("site-fault", "sites-disagree", "sudden-change")
STARTS, EVERY = 4, 5 * HOUR
NONSENSE_HOUR = parse_time("2023-03-07T11:00")


def opened(record):
    return Snapshot().updated([DATA / record], Settings().with_options({"particles": 100}))


def outcome(snapshot, site, causes):
    """Whether the site is doubted, whether with the right cause, and whether another is blamed."""
    found = site_findings(snapshot)
    blamed = [each for each in found.faults if each.cause in BY_COMPARISON]
    pairs = found.disagreements_of(site)
    named = [e for e in (*blamed, *(e for p in pairs for e in p.explanations)) if e.site == site]
    return (
        bool(named or pairs),
        any(each.cause in causes for each in named),
        any(each.site != site for each in blamed),
    )


def planted():
    print("% of trials: site doubted / with the right cause / a sound site blamed")
    for record, ages in RECORDS.items():
        snapshot, outcomes = opened(record) if ages else None, {}
        for age in ages:
            for site in sorted({file.site.name for file in snapshot.files}):
                for error, (causes, changes) in ERRORS.items():
                    for change in changes:
                        faulty = edited(snapshot, at_site(site, change), snapshot.now - age * HOUR)
                        outcomes.setdefault(error, []).append(outcome(faulty, site, causes))
        for error, own in outcomes.items():
            shares = " / ".join(f"{100 * each:.0f}" for each in np.mean(own, axis=0))
            print(f"{record:20}{error:14}{len(own):4} trials  {shares}", flush=True)


def well_seen_drifts(snapshot, random):
    field = make_forecast(snapshot)
    seen = np.nan_to_num(field.masked(field.seen)[0])
    for row, column in random.permutation(np.argwhere(seen == seen.max()))[:STARTS]:
        release = Release("Start", field.grid.lat[row], field.grid.lon[column], snapshot.now)
        try:
            yield make_drift(snapshot, DriftRequest(release))
        except HfrError as error:
            print(f"  left out: {error}")


def is_known(caution, record, time):
    """CREU's collapse to spokes in 2026, and the hour in 2023 when both sites wrote nonsense."""
    if caution.code != "site-fault":
        return False
    return (record, caution.site) == (
        "catalonia-2026",
        "CREU",
    ) or 0 <= time - NONSENSE_HOUR < 3 * HOUR


def untouched():
    random, forecasts, alarms = np.random.default_rng(0), 0, 0
    for record in RECORDS:
        snapshot, rang, reasons = opened(record), [], Counter()
        first = min(file.time for file in snapshot.files if snapshot.now - file.time < 7 * DAY)
        for time in np.arange(snapshot.now, first + 3 * HOUR, -EVERY)[::-1].tolist():
            then = snapshot.at(time)
            for drift in well_seen_drifts(then, random):
                raised = [each for each in drift.cautions if each.code in ALARMS]
                other = {each.code for each in raised if not is_known(each, record, time)}
                rang.append([bool(other), bool(raised), *(code in other for code in ALARMS)])
                reasons.update(each.text[:48] for each in raised if each.site)
        rung, with_known, *counts = np.sum(rang, axis=0).tolist()
        print(f"{record}: {rung} of {len(rang)}, or {with_known} with the known faults")
        print(" ", dict(zip(ALARMS, counts, strict=True)))
        print(*(f"  {count:3} {text}\n" for text, count in reasons.most_common()), flush=True)
        forecasts, alarms = forecasts + len(rang), alarms + rung
    print(f"All: {alarms} of {forecasts}, {alarms / forecasts:.1%}")
    return int(alarms >= 0.1 * forecasts)


if __name__ == "__main__":
    use_one_thread()
    wanted = sys.argv[1:] or ["planted", "untouched"]
    if "planted" in wanted:
        planted()
    sys.exit(untouched() if "untouched" in wanted else 0)
