"""A drift's figures, as `drift --json` prints them and the API returns them."""

from collections.abc import Sequence
from typing import Any

from hfr_desk.core.changes import Change, Miss
from hfr_desk.core.fixes import Scorecard
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.oil_text import budget_records
from hfr_desk.core.releases import middle
from hfr_desk.core.search_text import plan_record
from hfr_desk.core.times import iso
from hfr_desk.core.towns import vicinity
from hfr_desk.core.tracks import Arrival, Drift, Status
from hfr_desk.formats.drift.shapes import best_at, patches, shown_time, widest_area
from hfr_desk.formats.writing.account import caution_records

_Record = dict[str, Any]


def drift_summary(drift: Drift, cards: Sequence[Scorecard], bulletin: Bulletin) -> _Record:
    """`end`, `area_km2` and the two percentages are for the bulletin's valid time."""
    time, name = shown_time(drift, bulletin.valid_at), drift.release.name
    area, ends = widest_area(drift, time), [_end(each, time) for each in patches(drift)]
    optional = {
        "patch_ends": ends[1:] and ends,
        "oil_budget": drift.budget and budget_records(drift.budget),
        "search_plan": drift.plan and plan_record(drift.plan),
        "searched_success": round(drift.searched_success, 3),
        "forecast": bulletin.number and _issue(bulletin, name),
        "misses": [_miss(each) for each in bulletin.misses if each.release == name],
    }
    return {
        "name": name,
        "summary": drift.summary,
        "trust": drift.trust.value,
        "cautions": caution_records(drift.cautions),
        "end": ends[0],
        "area_km2": round(area.area / 1e6, 2) if area else 0.0,
        "ashore_pct": round(100 * drift.ashore_by(time), 1),
        "left_pct": round(100 * drift.particles.share(Status.LEFT_COVERAGE, time), 1),
        "share_is_chance": drift.release.one_object,
        "notes": dict(drift.notes),
        "shore": [
            _position(*middle(each.line)) | _arrival(each.arrival) | _near(*middle(each.line))
            for each in drift.shore
        ],
        "places": [
            {"name": each.place.name}
            | _position(each.place.lat, each.place.lon)
            | _arrival(each.arrival)
            for each in drift.places
        ],
        "drifters": [
            {
                "name": card.drifter,
                "scores": [
                    {
                        "time": iso(row.time),
                        "separation_km": row.separation and row.separation / 1e3,
                        "liu_weisberg": row.skill,
                        "inside_area": row.inside,
                    }
                    for row in card.rows
                ],
            }
            for card in cards
        ],
    } | {key: value for key, value in optional.items() if value}


def _position(lat: float, lon: float) -> _Record:
    return {"lat": round(lat, 5), "lon": round(float(wrap(lon)), 5)}


def _near(lat: float, lon: float) -> _Record:
    near = vicinity(lat, lon)
    return {"near": near and near.town, "near_km": near and round(near.distance / 1e3, 1)}


def _end(drift: Drift, time: float) -> _Record:
    _, lon, lat, status = best_at(drift, time)
    return _position(lat, lon) | {"time": iso(time), "status": status.text} | _near(lat, lon)


def _arrival(arrival: Arrival) -> _Record:
    return {
        "chance": arrival.chance if arrival.known else None,
        "earliest": _time(arrival.earliest),
        "likely": _time(arrival.likely),
    } | ({} if arrival.mass is None else {"oil_kg": round(arrival.mass, 1)})


def _issue(bulletin: Bulletin, release: str) -> _Record:
    changes = bulletin.changes.releases if bulletin.changes else ()
    own = next((each for each in changes if each.names[1] == release), None)
    misses = bulletin.changes.misses if bulletin.changes else ()
    return {
        "number": bulletin.number,
        "issued": _time(bulletin.issued),
        "supersedes": bulletin.supersedes and bulletin.supersedes.number,
        "change": own and _change(own),
        "earlier_misses": [_miss(each) for each in misses if own and each.release == own.names[0]],
    }


def _change(change: Change) -> _Record:
    """Each pair is the earlier forecast's value and then this one's."""
    return {
        "times": list(map(iso, change.times)),
        "shift_km": round(change.shift.metres / 1e3, 2),
        "shift_toward_deg": round(change.shift.direction) % 360,
        "area_km2": [round(area / 1e6, 2) for area in change.areas],
        "first_landfall": [_time(each.earliest) for each in change.landfalls],
    }


def _miss(miss: Miss) -> _Record:
    offset = miss.offset
    return {
        "sighting": miss.sighting,
        "time": iso(miss.time),
        "distance_km": offset and round(offset.metres / 1e3, 2),
        "toward_deg": offset and round(offset.direction) % 360,
        "inside_area": round(miss.inside, 2),
    }


def _time(time: float | None) -> str | None:
    return None if time is None else iso(time)
