"""A drift forecast exactly as it was computed, as a NumPy archive."""

import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from hfr_desk.core.errors import FormatError
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.tracks import Arrival, Drift, PlaceThreat, SearchArea, ShoreThreat, Tracks
from hfr_desk.formats.writing.atomic import replacing

_TRACKS = ("best_track", "particles")


def write_drift(drift: Drift, path: Path) -> None:
    about = {
        "release": asdict(drift.release),
        "as_of": drift.as_of,
        "summary": drift.summary,
        "notes": dict(drift.notes),
        "areas": [(a.time, a.probability, a.shape.wkb_hex, a.area) for a in drift.areas],
        "shore": [(each.line.wkb_hex, astuple(each.arrival)) for each in drift.shore],
        "landfall": astuple(drift.landfall),
        "places": list(map(astuple, drift.places)),
    }
    arrays: dict[str, Any] = {
        f"{name}.{member.name}": getattr(getattr(drift, name), member.name)
        for name in _TRACKS
        for member in fields(Tracks)
    }
    with replacing(path) as scratch, scratch.open("wb") as stream:
        np.savez_compressed(stream, about=np.frombuffer(json.dumps(about).encode(), "u1"), **arrays)


def _tracks(saved: Mapping[str, Any], name: str) -> Tracks:
    arrays = {key.split(".")[1]: saved[key] for key in saved if key.startswith(f"{name}.")}
    # Version 1 of the project format has no continuous sources.
    arrays.setdefault("born", np.full(len(arrays["fate"]), arrays["times"][0]))
    return Tracks(**arrays)


def read_drift(path: Path) -> Drift:
    try:
        with path.open("rb") as stream, np.load(stream) as saved:
            about = json.loads(saved["about"].tobytes())
            best, particles = (_tracks(saved, name) for name in _TRACKS)
        areas = tuple(SearchArea(t, p, shapely.from_wkb(s), a) for t, p, s, a in about["areas"])
        shore = tuple(
            ShoreThreat(shapely.from_wkb(line), Arrival(*arrival))
            for line, arrival in about.get("shore", ())
        )
        places = tuple(
            PlaceThreat(Place(*place), Arrival(*arrival))
            for place, arrival in about.get("places", ())
        )
        landfall = Arrival(*about.get("landfall", [0.0]))
        release, words = Release(**about["release"]), (about["summary"], about["notes"])
        return Drift(
            release, about["as_of"], best, particles, areas, *words, shore, places, landfall
        )
    except (
        OSError, EOFError, KeyError, TypeError, ValueError, RuntimeError,
        zipfile.BadZipFile, zlib.error, ShapelyError,
    ) as error:  # fmt: skip
        raise FormatError("It is missing or damaged.") from error
