"""The incident's heading, its issued forecasts and its log in a project file."""

from pathlib import Path

from hfr_desk.core.incident import Heading, IssuedForecast, Notice
from hfr_desk.core.times import iso, parse_time
from hfr_desk.project.kept import load_kept, store_kept
from hfr_desk.project.values import Entry, listed, number, optional_time, text, time_entry


def heading_entry(heading: Heading) -> Entry:
    return {
        "name": heading.incident,
        "prepared_by": heading.prepared_by,
        "contact": heading.contact,
        "next_update": time_entry(heading.next_update),
        "note": heading.note,
    }


def read_heading(entry: Entry) -> Heading:
    return Heading(
        incident=text(entry.get("name", "")),
        prepared_by=text(entry.get("prepared_by", "")),
        contact=text(entry.get("contact", "")),
        next_update=optional_time(entry.get("next_update")),
        note=text(entry.get("note", "")),
    )


def issued_entry(forecast: IssuedForecast, project: Path) -> Entry:
    """Also stores its drifts beside the project."""
    return {
        "number": forecast.number,
        "issued": iso(forecast.time),
        "valid_at": time_entry(forecast.valid_at),
        "incident": heading_entry(forecast.heading),
        "files": [*(store_kept(drift, project) for drift in forecast.drifts), *forecast.mislaid],
    }


def read_issued(entry: Entry, project: Path) -> tuple[IssuedForecast, list[str]]:
    """The forecast, and a warning about each of its files that cannot be read."""
    drifts, mislaid = load_kept(listed(entry, "files"), project)
    forecast = IssuedForecast(
        number=int(number(entry["number"], 1e6)),
        time=parse_time(entry["issued"]),
        drifts=drifts,
        heading=read_heading(entry.get("incident", {})),
        valid_at=optional_time(entry.get("valid_at")),
        mislaid=tuple(mislaid),
    )
    return forecast, list(mislaid.values())


def notice_entry(notice: Notice) -> Entry:
    return {"time": iso(notice.time), "text": notice.text}


def read_notice(entry: Entry) -> Notice:
    return Notice(time=parse_time(entry["time"]), text=text(entry["text"]))
