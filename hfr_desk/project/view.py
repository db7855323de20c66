"""What the window showed, so that reopening the project shows it again."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from hfr_desk.core.coastline import Bounds
from hfr_desk.core.errors import HfrError
from hfr_desk.project.values import (
    WRONG_SHAPE,
    Entry,
    listed,
    number,
    optional_time,
    text,
    time_entry,
)


@dataclass(frozen=True)
class View:
    unticked: frozenset[str] = frozenset()
    """The names of the releases that are neither drawn nor exported."""
    selected: str = ""
    bounds: Bounds | None = None
    """West, south, east and north."""
    time: float | None = None
    """The valid time on the timeline."""
    choices: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The map's layers and the like, under names that the window gives them."""


def view_entry(view: View) -> Entry:
    return {
        "unticked": sorted(view.unticked),
        "selected": view.selected,
        "bounds": view.bounds and list(map(float, view.bounds)),
        "time": time_entry(view.time),
        "choices": dict(view.choices),
    }


def read_view(entry: Entry) -> View:
    """A view is not worth refusing a project for, so a damaged one gives the default."""
    try:
        bounds = None
        if entry.get("bounds"):
            west, south, east, north = (number(each, 1000) for each in entry["bounds"])
            bounds = (west, south, east, north) if west < east and south < north else None
        return View(
            unticked=frozenset(map(text, listed(entry, "unticked"))),
            selected=text(entry.get("selected", "")),
            bounds=bounds,
            time=optional_time(entry.get("time")),
            choices={name: text(value) for name, value in entry.get("choices", {}).items()},
        )
    except (HfrError, *WRONG_SHAPE):
        return View()
