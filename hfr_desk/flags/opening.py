"""The flags that say which data to open and how to correct them, and the opening itself."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.core.options import Option, options_of
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import MINUTE, parse_time
from hfr_desk.deployment.settings import GROUPS, Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.flags import values
from hfr_desk.flags.flag import Flag, Given
from hfr_desk.formats.ocean.recognition import models_apart
from hfr_desk.formats.wind.source import wind_source
from hfr_desk.project.project import Project, load_project, project_among

_TURN = Option("bearing", "A bearing correction", "", unit="°", limits=(-180, 180))
_SHIFT = Option("time-shift", "A time shift", "", unit="min", to_si=MINUTE, limits=(-1440, 1440))
_CORNERS = "LAT,LON,..."
_MOST_WARNINGS = 20

AS_OF = Flag("as-of", "ignore all that was measured after T", parse_time, "T")
WEATHER = (
    Flag("wind", "GRIB, NetCDF, a table, or typed: 'NW 15 kn'; several join", str, "FILE", True),
    Flag("currents", "an ocean model, for a drift beyond the radars", str, "FILE", True),
)
CORRECTIONS = (
    Flag("exclude-site", "leave a site out", str.upper, "SITE", True),
    Flag("exclude-hour", "leave out the hour around T", values.hour, "[SITE=]T", True),
    Flag("exclude-area", "leave out the vectors in here", values.corners, _CORNERS, True, 2),
    Flag("bearing", "turn a site's vectors clockwise", values.per_site(_TURN), "SITE=DEG", True),
    Flag("reverse-site", "reverse the sign of a site's speeds", str.upper, "SITE", True),
    Flag("time-shift", "add minutes to a site's stamps", values.per_site(_SHIFT), "SITE=MIN", True),
    Flag("coastline", "shapefile, GeoJSON or BNA", Path, "FILE"),
    Flag("domain", "the domain's corners", values.corners, _CORNERS, depth=2),
)


def setting_flags() -> set[str]:
    groups = (getattr(Settings(), name) for name in GROUPS)
    return {about.flag for group in groups for _, about, _ in options_of(group)}


def open_project(inputs: Sequence[Path]) -> tuple[Project, list[str]]:
    """The project among the inputs, or a new one of them; and what could not be restored."""
    for path in inputs:
        if not path.exists():
            raise HfrError(f"{path} does not exist. Check the path.")
    if saved := project_among(inputs):
        project, warnings = load_project(saved)
        return project, list(warnings)
    radars, models = models_apart(inputs)
    return Project(radars, settings=Settings(currents=models)), []


def changed(settings: Settings, given: Given, options: Given) -> Settings:
    """With the given wind and corrections added, and with `options`, which are not yet parsed."""
    settings, own = settings.with_options(options), settings.corrections
    if wind := given.get("wind"):
        settings = replace(settings, wind=wind_source(wind, settings.tables))
    if currents := given.get("currents"):
        settings = replace(settings, currents=tuple(dict.fromkeys(currents)))
    return settings.corrected(
        excluded_sites=(*own.excluded_sites, *given.get("exclude-site", ())),
        excluded_spans=(*own.excluded_spans, *given.get("exclude-hour", ())),
        excluded_areas=(*own.excluded_areas, *given.get("exclude-area", ())),
        bearings=tuple(dict([*own.bearings, *given.get("bearing", ())]).items()),
        reversed_sites=tuple(dict.fromkeys([*own.reversed_sites, *given.get("reverse-site", ())])),
        time_shifts=tuple(dict([*own.time_shifts, *given.get("time-shift", ())]).items()),
        coastline=str(given.get("coastline", own.coastline)),
        domain=given.get("domain", own.domain),
    )


def open_snapshot(
    project: Project, given: Given, before: Snapshot | None = None, progress: Progress = silent
) -> Snapshot:
    """The project's data. A wind, a model or a site that was named just now must exist."""
    before = before or Snapshot()
    as_of = given.get("as-of", before.as_of)
    snapshot = before.updated(project.inputs, project.settings, as_of, progress)
    if not snapshot.entries:
        snapshot.require_data()
    named = {*given.get("exclude-site", ()), *(each.site for each in given.get("exclude-hour", ()))}
    named |= {site for name in ("bearing", "time-shift") for site, _ in given.get(name, ())}
    named |= set(given.get("reverse-site", ()))
    known = set(snapshot.inventory.sites)
    if known and (unknown := sorted(named - known - {""})):
        raise HfrError(f"There is no site {unknown[0]}. The sites are {', '.join(sorted(known))}.")
    if "wind" in given and snapshot.files:
        snapshot.read_wind(snapshot.settings.wind)
    if "currents" in given and snapshot.files:
        snapshot.read_model(snapshot.settings.currents)
    return snapshot


def left_out(snapshot: Snapshot, with_files: bool = True) -> list[str]:
    """The inputs that could not be used, in words."""
    missing, faulty = snapshot.inventory.missing, snapshot.faulty if with_files else []
    lines = [f"{path} cannot be found, so its files are left out." for path in missing]
    lines += [f"skipped {entry.label}: {entry.reason}" for entry in faulty[:_MOST_WARNINGS]]
    if (more := len(faulty) - _MOST_WARNINGS) > 0:
        lines.append(f"skipped {more} more files; 'hfr-desk inspect' lists them.")
    return lines
