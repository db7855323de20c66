"""A drift forecast exactly as it was computed, in a NumPy archive (.npz).

The member `about` is JSON, with a `version`. Its keys carry their unit: `_s` is seconds since 1970
UTC, and `wkb` is a shape in hexadecimal well-known binary. The other members are the arrays of
`best_track` and `particles`, such as `particles.lon`. Every name is written out here, so that the
classes can change while the files do not.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.tracks import Arrival, Drift, PlaceThreat, SearchArea, ShoreThreat, Tracks
from hfr_desk.project import entries
from hfr_desk.project.migrations import FORECAST_STEPS, migrated
from hfr_desk.project.provenance_entries import (
    caution_entry,
    provenance_entry,
    read_caution,
    read_provenance,
)
from hfr_desk.project.response_entries import outcome_arrays, outcome_entry, with_outcome
from hfr_desk.project.values import WRONG_SHAPE, Entry, each, text

VERSION = len(FORECAST_STEPS) + 1
_UNREADABLE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, ShapelyError)


def forecast_bytes(drift: Drift) -> bytes:
    about = np.frombuffer(json.dumps(_about(drift) | outcome_entry(drift)).encode(), "u1")
    arrays = _arrays("best_track", drift.best_track) | _arrays("particles", drift.particles)
    for number, track in enumerate(drift.patch_tracks):
        arrays |= _arrays(f"patch{number}", track)
    stream = io.BytesIO()
    np.savez_compressed(stream, about=about, **arrays, **outcome_arrays(drift))
    return stream.getvalue()


def read_forecast(path: Path) -> Drift:
    try:
        with path.open("rb") as stream, np.load(stream) as saved:
            about = json.loads(saved["about"].tobytes())
            if (version := about.get("version", 1)) <= VERSION:
                about = migrated(about, version, FORECAST_STEPS)
                return with_outcome(_drift(about, saved), about, saved)
    except (HfrError, *_UNREADABLE, *WRONG_SHAPE) as error:
        raise FormatError("It is missing or damaged.") from error
    raise FormatError("It was saved by a newer HFR Desk.")


def _about(drift: Drift) -> Entry:
    return {
        "format": "HFR Desk forecast",
        "version": VERSION,
        "release": entries.release_entry(drift.release),
        "as_of_s": drift.as_of,
        "summary": drift.summary,
        "cautions": list(map(caution_entry, drift.cautions)),
        "provenance": provenance_entry(drift.provenance),
        "patches": len(drift.patch_tracks),
        "search_areas": [
            {
                "time_s": area.time,
                "probability": area.probability,
                "wkb": area.shape.wkb_hex,
                "area_m2": area.area,
            }
            for area in drift.areas
        ],
        "shore": [
            {"wkb": threat.line.wkb_hex, "arrival": _arrival_entry(threat.arrival)}
            for threat in drift.shore
        ],
        "landfall": _arrival_entry(drift.landfall),
        "places": [
            {"place": entries.place_entry(threat.place), "arrival": _arrival_entry(threat.arrival)}
            for threat in drift.places
        ],
    }


def _drift(about: Entry, arrays: Mapping[str, Any]) -> Drift:
    best = _tracks("best_track", arrays)
    return Drift(
        # The entry holds whole seconds, and the track the exact time.
        release=replace(entries.read_release(about["release"]), time=float(best.times[0])),
        as_of=float(about["as_of_s"]),
        best_track=best,
        particles=_tracks("particles", arrays),
        areas=each(about, "search_areas", _search_area),
        summary=text(about["summary"]),
        provenance=read_provenance(about["provenance"]),
        cautions=each(about, "cautions", read_caution),
        shore=each(about, "shore", _shore_threat),
        places=each(about, "places", _place_threat),
        landfall=_arrival(about["landfall"]),
        patch_tracks=tuple(_tracks(f"patch{n}", arrays) for n in range(about.get("patches", 0))),
    )


def _arrays(name: str, tracks: Tracks) -> dict[str, Any]:
    return {
        f"{name}.times": tracks.times,
        f"{name}.lon": tracks.lon,
        f"{name}.lat": tracks.lat,
        f"{name}.fate": tracks.fate,
        f"{name}.stopped": tracks.stopped,
        f"{name}.born": tracks.born,
    }


def _tracks(name: str, arrays: Mapping[str, Any]) -> Tracks:
    times, fate = arrays[f"{name}.times"], arrays[f"{name}.fate"]
    return Tracks(
        times=times,
        lon=arrays[f"{name}.lon"],
        lat=arrays[f"{name}.lat"],
        fate=fate,
        stopped=arrays[f"{name}.stopped"],
        # The first files had no continuous sources.
        born=arrays.get(f"{name}.born", np.full(len(fate), times[0])),
    )


def _search_area(entry: Entry) -> SearchArea:
    return SearchArea(
        time=entry["time_s"],
        probability=entry["probability"],
        shape=shapely.from_wkb(entry["wkb"]),
        area=entry["area_m2"],
    )


def _shore_threat(entry: Entry) -> ShoreThreat:
    return ShoreThreat(line=shapely.from_wkb(entry["wkb"]), arrival=_arrival(entry["arrival"]))


def _place_threat(entry: Entry) -> PlaceThreat:
    return PlaceThreat(place=entries.read_place(entry["place"]), arrival=_arrival(entry["arrival"]))


def _arrival_entry(arrival: Arrival) -> Entry:
    return {
        "share": arrival.chance,
        "earliest_s": arrival.earliest,
        "likely_s": arrival.likely,
        "known": arrival.known,
        "mass_kg": arrival.mass,
    }


def _arrival(entry: Entry) -> Arrival:
    return Arrival(
        chance=entry["share"],
        earliest=entry["earliest_s"],
        likely=entry["likely_s"],
        known=entry["known"],
        mass=entry.get("mass_kg"),
    )
