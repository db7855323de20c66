"""A drift and its bulletin in words, alike in the exports, the briefing and the terminal."""

from collections.abc import Sequence

from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import compass_point, course
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.releases import Release, middle
from hfr_desk.core.times import stamp
from hfr_desk.core.tracks import Arrival, Drift, ShoreThreat, Status
from hfr_desk.formats.drift.shapes import best_at, shown_time, widest_area
from hfr_desk.formats.writing.account import flagged, legible, note_lines, verdict_lines

BACKWARD = "BACKWARD RUN: this shows where it came from, not where it will go."
_STILL = 50.0
"""Metres. Distances are written to 0.1 km, so a shorter one would read as nought."""


def subject(drifts: Sequence[Drift], bulletin: Bulletin) -> str:
    """Such as 'Drift forecast 2'."""
    backward = all(drift.release.backward for drift in drifts)
    number = "" if bulletin.number is None else f" {bulletin.number}"
    return f"Drift {'backtrack' if backward else 'forecast'}{number}"


def title(drifts: Sequence[Drift], bulletin: Bulletin) -> str:
    incident = " ".join(bulletin.heading.incident.split())
    words = f"{incident}: " * bool(incident) + f"{subject(drifts, bulletin)} from HF radar"
    return flagged("SUPERSEDED: " * bool(bulletin.superseded_by) + words, *drifts)


def superseded_text(bulletin: Bulletin) -> str:
    later = bulletin.superseded_by
    return f"SUPERSEDED by forecast {later}. Use that one." if later else ""


def issue_facts(bulletin: Bulletin, display: Display) -> list[tuple[str, str]]:
    """When it was issued and by whom, as titles and texts."""
    heading, earlier = bulletin.heading, bulletin.supersedes
    facts = {
        "Issued": bulletin.issued and display.stamp(bulletin.issued),
        "Supersedes": earlier and f"forecast {earlier.number} of {display.stamp(earlier.time)}",
        "Next update": heading.next_update and display.stamp(heading.next_update),
        "Prepared by": heading.prepared_by,
        "Contact": heading.contact,
    }
    return [(name, str(text)) for name, text in facts.items() if text]


def change_lines(bulletin: Bulletin, display: Display, now: float) -> list[str]:
    if not (bulletin.changes and bulletin.supersedes):
        return []
    return bulletin.changes.lines(display, now, f"forecast {bulletin.supersedes.number}")


def miss_lines(bulletin: Bulletin, display: Display, now: float) -> list[str]:
    return [miss.in_words(display, now, "this forecast") for miss in bulletin.misses]


def bulletin_lines(drifts: Sequence[Drift], bulletin: Bulletin) -> list[str]:
    display, now, earlier = drifts[0].provenance.display, drifts[0].as_of, bulletin.supersedes
    lines = [superseded_text(bulletin)]
    lines += [f"{name}: {text}" for name, text in issue_facts(bulletin, display)]
    lines += [f"Note: {bulletin.heading.note}"] * bool(bulletin.heading.note)
    if earlier and (changes := change_lines(bulletin, display, now)):
        lines.append(f"Since forecast {earlier.number}: {' '.join(changes)}")
    return list(filter(None, lines + miss_lines(bulletin, display, now)))


def outlook_text(drift: Drift, valid_at: float | None, display: Display) -> str:
    """Where the best track is at the valid time, and how large the area is then."""
    time = shown_time(drift, valid_at)
    best, area, release = best_at(drift, time), widest_area(drift, time), drift.release
    direction, _, metres = course(release.lon, release.lat, best.lon, best.lat)
    where = display.position(best.lat, best.lon)
    if metres >= _STILL:
        where += f", {display.distance(metres)} {compass_point(direction)} of the start"
    verb = {
        Status.ASHORE: "is at the shore, at",
        Status.LEFT_COVERAGE: "is beyond radar coverage, last known at",
    }.get(best.status, "is at")
    size = f" The 90% area is {display.area(area.area)}." if area else ""
    return f"At {display.when(time, drift.as_of)} the best track {verb} {where}.{size}"


def shore_name(threat: ShoreThreat, display: Display) -> str:
    """Such as 'shore near Roses', or its position where no town is at hand."""
    near = threat.near
    where = near.in_words(display) if near else f"at {display.position(*middle(threat.line))}"
    return f"shore {where}"


def first_threat_text(drift: Drift, display: Display) -> str:
    """The earliest arrival, whether on the shore or at a sensitive place."""
    arrivals = [(each.arrival, each.place.name, "") for each in drift.places]
    arrivals += [
        (each.arrival, f"the {shore_name(each, display)}", " on that km") for each in drift.shore
    ]
    reached = [(each.earliest, -each.chance, each.percent, name, where)
               for each, name, where in arrivals if each.earliest is not None]  # fmt: skip
    if drift.release.backward or not reached:
        return ""
    time, _, share, name, where = min(reached)
    when = display.when(time, drift.as_of)
    return f"First threat: {name}, from {when} ({share} {_share_noun(drift.release)}{where})."


def oil_area_text(drift: Drift) -> str:
    """Nothing, for what is not oil."""
    verb = "have come from" if drift.release.backward else "be"
    text = f"The area is where oil may {verb}. It is not the size of the slick."
    return text * (drift.release.kind == "oil")


def outcome_lines(drift: Drift, valid_at: float | None, display: Display) -> list[str]:
    """What follows the summary."""
    lines = [outlook_text(drift, valid_at, display), first_threat_text(drift, display)]
    return list(filter(None, [*lines, oil_area_text(drift)]))


def drift_lines(drift: Drift, valid_at: float | None = None) -> list[str]:
    return [
        *[BACKWARD] * drift.release.backward,
        drift.summary,
        *outcome_lines(drift, valid_at, drift.provenance.display),
        *verdict_lines(drift),
        *note_lines(drift.notes),
    ]


def account(drifts: Sequence[Drift], bulletin: Bulletin) -> str:
    lines = [title(drifts, bulletin), *bulletin_lines(drifts, bulletin), ""]
    for number, drift in enumerate(drifts, 1):
        lines.append(f"Spill_id {number}: {drift.release.name}")
        lines += [*(f"  {line}" for line in drift_lines(drift, bulletin.valid_at)), ""]
    return legible("\n".join(lines))


def joint_notes(drifts: Sequence[Drift]) -> dict[str, str]:
    """One set of notes. Where the releases differ, each has a line under its name."""
    joint, notes = {}, [drift.notes for drift in drifts]
    for name in {name: None for own in notes for name in own}:
        texts = [own.get(name, "") for own in notes]
        own = (f"{d.release.name}: {text}" for d, text in zip(drifts, texts, strict=True) if text)
        joint[name] = texts[0] if len(set(texts)) == 1 else "\n".join(own)
    return joint


def arrival_text(arrival: Arrival, drift: Drift) -> str:
    if not arrival.known:
        return "Not known: outside radar coverage"
    if arrival.earliest is None or arrival.likely is None:
        return "Not reached in this run"
    share = f"{arrival.percent.capitalize()} {_share_noun(drift.release)}"
    share += f" ({amount})" if (amount := drift.amount_text(arrival)) else ""
    order = "latest" if drift.release.backward else "first"
    return f"{share}, {order} at {stamp(arrival.earliest)}, likely at {stamp(arrival.likely)}"


def _share_noun(release: Release) -> str:
    return "chance" if release.one_object else "of the release"


def release_text(release: Release) -> str:
    verb = "Traced back from" if release.backward else "Released"
    until = "" if release.until is None else f" until {stamp(release.until)}"
    return f"{verb} {stamp(release.time)}{until}"
