"""The subcommands."""

import json
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace

from hfr_desk.cli import analyze, drift, reports
from hfr_desk.cli.terminal import progress, told, warn
from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import stamp
from hfr_desk.deployment import export, kinematics, status
from hfr_desk.deployment.demo import demo_folder
from hfr_desk.deployment.forecasting.replay import default_origins, measure_skill
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.imports import wind_source
from hfr_desk.project.project import Project, load_project, project_among

_MOST_WARNINGS = 20


def run(arguments: Namespace) -> None:
    if arguments.command in ("map", "forecast"):
        export.check_target(arguments.out, export.CURRENT_FORMATS)
    for path in arguments.out if arguments.command == "drift" else ():
        export.check_target(path, export.DRIFT_FORMATS)
    project = _project(arguments)
    snapshot = Snapshot().updated(project.inputs, project.settings, arguments.as_of, progress)
    if not snapshot.entries or arguments.command != "inspect":
        snapshot.require_data()
    _check_sites(arguments, snapshot)
    if getattr(arguments, "wind", None):
        snapshot.read_wind(snapshot.settings.wind)  # A project's wind may be missing; this may not.
    lines = _COMMANDS[arguments.command](arguments, project, snapshot)
    progress.clear()
    # After the work, so that a mistake is the only line that a failed run prints.
    for path in snapshot.inventory.missing:
        warn(f"{path} cannot be found, so its files are left out.")
    faulty = [] if arguments.command == "inspect" else snapshot.faulty
    for entry in faulty[:_MOST_WARNINGS]:
        warn(f"skipped {entry.label}: {entry.reason}")
    if len(faulty) > _MOST_WARNINGS:
        warn(f"skipped {len(faulty) - _MOST_WARNINGS} more files; 'hfr-desk inspect' lists them.")
    print("\n".join(lines))


def _project(arguments: Namespace) -> Project:
    inputs = [demo_folder(progress)] if arguments.demo else arguments.inputs
    for path in inputs:
        if not path.exists():
            raise HfrError(f"{path} does not exist. Check the path.")
    saved = project_among(inputs)
    project = load_project(saved)[0] if saved else Project(tuple(inputs))
    return replace(project, settings=_settings(project.settings, arguments))


def _settings(settings: Settings, arguments: Namespace) -> Settings:
    given = {
        name.removeprefix("option:"): value
        for name, value in vars(arguments).items()
        if name.startswith("option:") and value is not None
    }
    own = settings.corrections
    settings = settings.with_options(given)
    if wind := getattr(arguments, "wind", None):
        settings = replace(settings, wind=wind_source(wind, settings.tables))
    return settings.corrected(
        excluded_sites=(*own.excluded_sites, *arguments.exclude_site),
        excluded_spans=(*own.excluded_spans, *arguments.exclude_hour),
        excluded_areas=(*own.excluded_areas, *arguments.exclude_area),
        bearings=tuple(dict([*own.bearings, *arguments.bearing]).items()),
        time_shifts=tuple(dict([*own.time_shifts, *arguments.time_shift]).items()),
        coastline=str(arguments.coastline or own.coastline),
        domain=arguments.domain or own.domain,
    )


def _check_sites(arguments: Namespace, snapshot: Snapshot) -> None:
    """A misspelt site must not pass for a correction made."""
    named = {*arguments.exclude_site, *(span.site for span in arguments.exclude_hour)}
    named |= {site for site, _ in (*arguments.bearing, *arguments.time_shift)}
    known = {file.site.name for file in snapshot.inventory.files}
    if unknown := sorted(named - known - {""}):
        raise HfrError(f"There is no site {unknown[0]}. The sites are {', '.join(sorted(known))}.")


def _map(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    if arguments.layer:
        export.check_target(arguments.out, kinematics.LAYER_FORMATS)
        found = kinematics.layer(
            snapshot, arguments.layer, arguments.time, arguments.method, progress
        )
        kinematics.save_layer(found, arguments.out, snapshot)
        return [f"Wrote {arguments.out}: {found.title}.", found.caption, *told(found.notes)]
    field = snapshot.map(arguments.method, arguments.time, progress)
    export.save_currents(field, arguments.out, snapshot, arguments.netcdf3)
    return [f"Wrote {arguments.out}: the map of {stamp(field.times[0])}.", *told(field.notes)]


def _forecast(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    field = snapshot.forecast(progress)
    export.save_currents(field, arguments.out, snapshot, arguments.netcdf3)
    span = f"{stamp(field.times[0])} to {stamp(field.times[-1])}"
    return [f"Wrote {arguments.out}: {span}.", *told(field.notes)]


def _skill(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    origins = default_origins(snapshot, arguments.every, arguments.start)
    skill = measure_skill(snapshot, origins, progress)
    return [json.dumps(skill.as_json(), indent=1)] if arguments.json else reports.skill(skill)


def _inspect(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    files = status.file_reports(snapshot.entries)
    if arguments.json:
        return [json.dumps(files, indent=1)]
    comparison = status.compare_sites(snapshot, progress)
    return reports.inspection(files, status.site_states(snapshot, None, comparison), comparison)


_COMMANDS: dict[str, Callable[[Namespace, Project, Snapshot], list[str]]] = {
    "map": _map,
    "forecast": _forecast,
    "drift": drift.run,
    "skill": _skill,
    "inspect": _inspect,
    "analyze": lambda arguments, _, snapshot: analyze.run(arguments, snapshot, progress),
}
