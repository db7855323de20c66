"""Bringing a saved file up to the present version, one version at a time.

A step works on the JSON alone and imports no class, so it stays true when the classes change.
An entry that is only added needs no step of its own: its reader supplies the default.
"""

from collections.abc import Callable, Sequence

from hfr_desk.core.times import iso
from hfr_desk.project.values import Entry

Step = Callable[[Entry], Entry]


def migrated(document: Entry, version: int, steps: Sequence[Step]) -> Entry:
    """`steps[0]` leads from version 1 to version 2, and so on."""
    for step in steps[version - 1 :]:
        document = step(document)
    return document


def _project_1_to_2(document: Entry) -> Entry:
    """Version 2 added the wind, sensitive places and drifters."""
    return {"wind": {}, "places": [], "drifters": []} | document


def _project_2_to_3(document: Entry) -> Entry:
    """Version 3 added the incident and the view, and its kept forecasts are of version 2."""
    return {"incident": {}, "issued_forecasts": [], "log": [], "view": {}} | document


def _forecast_1_to_2(about: Entry) -> Entry:
    """Version 1 held the classes' own fields in SI, and its warnings as one text among the notes.

    That text cannot be split by cause, so it becomes one caution with the code `saved-warnings`.
    """
    notes, release = dict(about["notes"]), about["release"]
    cautions = [
        {"code": code, "severity": severity, "text": text}
        for name, code, severity in (
            ("simulated", "simulated", "caution"),
            ("warnings", "saved-warnings", "caution"),
        )
        if (text := notes.pop(name, ""))
    ]
    shares = {
        f"{name}_percent": 100 * release[name]
        for name in ("downwind", "crosswind")
        if release.get(name) is not None
    }
    return {
        "release": {
            **{name: release[name] for name in ("name", "lat", "lon")},
            "time": iso(release["time"]),
            "until": release.get("until") and iso(release["until"]),
            "outline": release.get("outline", ""),
            "backward": release.get("backward", False),
            "drifts_as": release.get("kind", "water"),
            "radius_km": release.get("radius", 0) / 1e3,
            "depth_m": release.get("depth", 0),
            **shares,
        },
        "as_of_s": about["as_of"],
        "summary": about["summary"],
        "cautions": cautions,
        "provenance": notes,
        "search_areas": [
            {"time_s": time, "probability": probability, "wkb": shape, "area_m2": area}
            for time, probability, shape, area in about["areas"]
        ],
        "shore": [
            {"wkb": line, "arrival": _arrival_1_to_2(*arrival)}
            for line, arrival in about.get("shore", ())
        ],
        "landfall": _arrival_1_to_2(*about.get("landfall", [0.0])),
        "places": [
            {
                "place": {"name": name, "lat": lat, "lon": lon}
                | {"radius_km": radius / 1e3, "outline": outline},
                "arrival": _arrival_1_to_2(*arrival),
            }
            for (name, lat, lon, radius, outline), arrival in about.get("places", ())
        ],
    }


def _arrival_1_to_2(
    share: float, earliest: float | None = None, likely: float | None = None, known: bool = True
) -> Entry:
    return {"share": share, "earliest_s": earliest, "likely_s": likely, "known": known}


PROJECT_STEPS = (_project_1_to_2, _project_2_to_3)
FORECAST_STEPS = (_forecast_1_to_2,)
