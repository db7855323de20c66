"""Bringing a saved file up to the present version, one version at a time.

A step works on the JSON alone and imports no class, so it stays true when the classes change.
An entry that is only added needs no step of its own: its reader supplies the default.
"""

import re
from collections.abc import Callable, Sequence

from hfr_desk.core.times import iso, parse_time
from hfr_desk.project.values import Entry

Step = Callable[[Entry], Entry]

_WARNINGS_1 = {
    "STALE": ("stale-data", "unreliable"),
    "The newest usable data are": ("data-gap", "caution"),
    "The history is too short": ("short-history", "caution"),
    "Site .* has given nothing": ("site-silent", "caution"),
    "NO WIND": ("no-wind", "caution"),
    "The wind does not span": ("wind-expired", "caution"),
    "The wind's grid does not cover": ("wind-off-grid", "caution"),
    "The run reaches": ("long-lead", "caution"),
    "The source is still on": ("source-still-on", "note"),
    r"With under \d+ particles": ("few-particles", "caution"),
    "Much of this track|Radar sees much": ("poor-view", "caution"),
    "Particles that leave": ("leaves-coverage", "caution"),
    "The threat to .* is not known": ("place-unseen", "note"),
}
"""How each warning in a kept forecast of version 1 began, and its code and severity."""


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
    """Version 1 held the classes' own fields in SI, and all else as words in its notes."""
    notes, release = dict(about["notes"]), about["release"]
    simulated = notes.pop("simulated", "")
    cautions = [{"code": "simulated", "severity": "caution", "text": simulated}] * bool(simulated)
    cautions += _cautions_1_to_2(notes.pop("warnings", ""))
    sites = re.findall(r"(?:^|, )(.+?) \(to ([-\d]{10} [:\d]{5}) UTC\)", notes.get("sites", ""))
    provenance = {
        "software": notes.pop("software", ""),
        "simulated": bool(simulated),
        "newest_by_site_s": {site: parse_time(time) for site, time in sites},
        "descriptions": notes,
    }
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
        "provenance": provenance,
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


def _cautions_1_to_2(warnings: str) -> list[Entry]:
    """A sentence that begins no known warning belongs to the one before it."""
    cautions: list[Entry] = []
    for sentence in filter(None, re.split(r"(?<=\.) (?=[A-Z])", warnings)):
        known = (kind for opening, kind in _WARNINGS_1.items() if re.match(opening, sentence))
        if (kind := next(known, None)) or not cautions:
            code, severity = kind or ("saved-warning", "caution")
            cautions.append({"code": code, "severity": severity, "text": sentence})
        else:
            cautions[-1]["text"] += f" {sentence}"
            if cautions[-1]["severity"] == "note":  # It may hide a warning that is not listed.
                cautions[-1]["severity"] = "caution"
    return cautions


def _arrival_1_to_2(
    share: float, earliest: float | None = None, likely: float | None = None, known: bool = True
) -> Entry:
    return {"share": share, "earliest_s": earliest, "likely_s": likely, "known": known}


PROJECT_STEPS = (_project_1_to_2, _project_2_to_3)
FORECAST_STEPS = (_forecast_1_to_2,)
