"""A drift's figures, as `drift --json` prints them and the API returns them."""

from collections.abc import Sequence
from typing import Any

from hfr_desk.core.fixes import Scorecard
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.releases import middle
from hfr_desk.core.times import iso
from hfr_desk.core.tracks import Arrival, Drift


def drift_summary(drift: Drift, cards: Sequence[Scorecard]) -> dict[str, Any]:
    def arrival(of: Arrival, lat: float, lon: float) -> dict[str, Any]:
        earliest, likely = (time and iso(time) for time in (of.earliest, of.likely))
        place = {"lat": round(lat, 5), "lon": round(float(wrap(lon)), 5)}
        return place | {
            "chance": of.chance if of.known else None,
            "earliest": earliest,
            "likely": likely,
        }

    best = drift.best_track
    last = [area for area in drift.areas if area.time == best.times[-1]]
    return {
        "name": drift.release.name,
        "summary": drift.summary,
        "trust": drift.trust.value,
        "cautions": [
            {"code": each.code, "severity": each.severity.value, "text": each.text}
            for each in drift.cautions
        ],
        "end": {
            "lat": round(float(best.lat[-1, 0]), 5),
            "lon": round(float(wrap(best.lon[-1, 0])), 5),
            "time": iso(float(best.times[-1])),
        },
        "area_km2": round(max((area.area for area in last), default=0.0) / 1e6, 2),
        "notes": dict(drift.notes),
        "shore": [arrival(each.arrival, *middle(each.line)) for each in drift.shore],
        "places": [
            {"name": each.place.name} | arrival(each.arrival, each.place.lat, each.place.lon)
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
    }
