"""The settings, the corrections and the wind in a project file.

A setting is saved under its command-line flag, in the flag's unit. Flags keep working in every
release, so the classes that hold the settings can be renamed without touching saved files.
"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.options import options_of
from hfr_desk.core.times import MINUTE, iso, parse_time
from hfr_desk.deployment.settings import GROUPS, Corrections, ExcludedSpan, Ring, Settings
from hfr_desk.formats.wind.source import WindSource
from hfr_desk.project.values import WRONG_SHAPE, Entry, listed, number, path_entry, read_path, text


def settings_entries(settings: Settings, here: Path) -> Entry:
    corrections, wind = settings.corrections, settings.wind
    return {
        "settings": _options((getattr(settings, name) for name in GROUPS), here),
        "excluded_sites": corrections.excluded_sites,
        "excluded_spans": [
            {"site": span.site, "start": iso(span.start), "end": iso(span.end)}
            for span in corrections.excluded_spans
        ],
        "excluded_areas": corrections.excluded_areas,
        "bearing_corrections_deg": dict(corrections.bearings),
        "reversed_sites": corrections.reversed_sites,
        "time_shifts_min": {site: shift / MINUTE for site, shift in corrections.time_shifts},
        "coastline": path_entry(corrections.coastline, here),
        "domain": corrections.domain,
        "wind": {
            "typed": wind.typed,
            "typed_near": iso(wind.day) if wind.day else None,
            "confirmed": iso(wind.confirmed) if wind.confirmed else None,
            "file": path_entry(wind.path, here),
            "more_files": [path_entry(path, here) for path in wind.more],
            "read_as": _options([wind.answers], here),
        },
        "model_currents": [path_entry(path, here) for path in settings.currents],
    }


def read_settings(document: Entry, here: Path) -> tuple[Settings, Entry, list[str]]:
    """The settings, the part of the document that could not be used, and a warning about each."""
    wind = document.get("wind", {})
    read_as, odd_answers = _accepted(wind.get("read_as", {}), here)
    chosen, odd_settings = _accepted(document.get("settings", {}), here)
    source = WindSource(
        typed=text(wind.get("typed", "")),
        path=read_path(wind.get("file"), here),
        answers=read_as.tables,
        day=parse_time(wind["typed_near"]) if wind.get("typed_near") else 0.0,
        confirmed=parse_time(wind["confirmed"]) if wind.get("confirmed") else 0.0,
        more=_paths(wind, "more_files", here),
    )
    chosen = replace(chosen, currents=_paths(document, "model_currents", here))
    unused: Entry = {"settings": odd_settings} if odd_settings else {}
    unused |= {"wind": {"read_as": odd_answers}} if odd_answers else {}
    warnings = [
        f"The project sets '{flag:.40}' to {value!r:.40}, which this version of HFR Desk does not "
        "understand. The setting is not used, but it stays in the file. Check the settings."
        for flag, value in (odd_settings | odd_answers).items()
    ]
    return replace(chosen, corrections=_corrections(document, here), wind=source), unused, warnings


def _paths(document: Entry, name: str, here: Path) -> tuple[str, ...]:
    return tuple(read_path({**entry}, here) for entry in listed(document, name))


def _accepted(given: Entry, here: Path) -> tuple[Settings, Entry]:
    """Settings with every usable value; and the unknown flags and refused values."""
    settings, refused = Settings(), {}
    for flag, value in given.items():
        try:
            plain = read_path(value, here) if isinstance(value, dict) else value
            settings = settings.with_options({flag: plain})
        except (HfrError, *WRONG_SHAPE):
            refused[flag] = value
    return settings, refused


def _corrections(document: Entry, here: Path) -> Corrections:
    return Corrections(
        excluded_sites=tuple(map(text, listed(document, "excluded_sites"))),
        excluded_spans=tuple(
            ExcludedSpan(text(each["site"]), parse_time(each["start"]), parse_time(each["end"]))
            for each in listed(document, "excluded_spans")
        ),
        excluded_areas=tuple(map(_ring, listed(document, "excluded_areas"))),
        bearings=tuple(
            (s, number(x, 180)) for s, x in document.get("bearing_corrections_deg", {}).items()
        ),
        reversed_sites=tuple(map(text, listed(document, "reversed_sites"))),
        time_shifts=tuple(
            (s, number(x, 1440) * MINUTE) for s, x in document.get("time_shifts_min", {}).items()
        ),
        coastline=read_path(document.get("coastline"), here),
        domain=_ring(document["domain"]) if document.get("domain") else (),
    )


def _options(groups: Iterable[Any], here: Path) -> Entry:
    return {
        about.flag: path_entry(value, here) if about.file else about.shown(value)
        for group in groups
        for name, about, default in options_of(group)
        if (value := getattr(group, name)) != default
    }


def _ring(corners: list[Any]) -> Ring:
    if len(corners) < 3:
        raise FormatError("An outline has under three corners.")
    return tuple((number(lon, 540), number(lat, 90)) for lon, lat in corners)
