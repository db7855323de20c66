"""The subcommands. What only one of them needs is imported there, so that a drift starts soon."""

import json
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace

from hfr_desk.cli import drift
from hfr_desk.cli.flags import given_flags, given_options
from hfr_desk.cli.terminal import progress, told, warn
from hfr_desk.core.field import CurrentField
from hfr_desk.core.notes import Judged
from hfr_desk.core.times import iso, stamp
from hfr_desk.deployment import export
from hfr_desk.deployment.forecasts import ForecastRequest, make_forecast
from hfr_desk.deployment.maps import MapRequest, make_map
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.flags import opening
from hfr_desk.formats.writing.account import caution_records
from hfr_desk.formats.writing.atomic import together
from hfr_desk.project.project import Project

_WRITING = "map", "forecast", "drift"


def run(arguments: Namespace) -> None:
    if arguments.command == "drift":
        drift.check(arguments)
    formats = export.DRIFT_FORMATS if arguments.command == "drift" else export.CURRENT_FORMATS
    for path in arguments.out if arguments.command in _WRITING else ():
        export.check_target(path, formats)
    given, listing = given_flags(arguments), arguments.command == "inspect"
    inputs = arguments.inputs
    if arguments.demo:
        from hfr_desk.deployment.demo import demo_folder

        inputs = [demo_folder(progress)]
    project, unrestored = opening.open_project(inputs)
    settings = opening.changed(project.settings, given, given_options(arguments))
    project = replace(project, settings=settings)
    snapshot = opening.open_snapshot(project, given, progress=progress)
    if not listing:
        snapshot.require_data()
    for path in arguments.out if arguments.command in _WRITING else ():
        export.check_target(path, formats, snapshot, project.imported)
    lines = _COMMANDS[arguments.command](arguments, project, snapshot)
    progress.clear()
    # After the work, so that a mistake is the only line that a failed run prints.
    for warning in (*unrestored, *opening.left_out(snapshot, not listing)):
        warn(warning)
    print("\n".join(lines))


def _map(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    if not arguments.layer:
        field = make_map(snapshot, MapRequest(arguments.method, arguments.time), progress)
        return _save(field, f"the map of {stamp(field.times[0])}", arguments, snapshot)
    from hfr_desk.reports import layers

    for path in arguments.out:
        export.check_target(path, layers.LAYER_FORMATS)
    found = layers.layer(snapshot, arguments.layer, arguments.time, arguments.method, progress)
    with together(arguments.out):
        for path in arguments.out:
            layers.save_layer(found, path, snapshot)
    written = [f"Wrote {path}: {found.title}." for path in arguments.out]
    return _said(found, [found.time], [*written, found.caption], arguments)


def _forecast(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    field = make_forecast(snapshot, ForecastRequest(), progress)
    return _save(field, f"{stamp(field.times[0])} to {stamp(field.times[-1])}", arguments, snapshot)


def _save(field: CurrentField, what: str, arguments: Namespace, snapshot: Snapshot) -> list[str]:
    with together(arguments.out):
        for path in arguments.out:
            export.save_currents(field, path, snapshot, arguments.netcdf3)
    written = [f"Wrote {path}: {what}." for path in arguments.out]
    return _said(field, field.times.tolist(), written, arguments)


def _said(result: Judged, times: list[float], lines: list[str], arguments: Namespace) -> list[str]:
    """The words or the JSON. Either way, the cautions also go to standard error."""
    lines = [*lines, *told(result)]
    record = {
        "files": list(map(str, arguments.out)),
        "times": list(map(iso, times)),
        "trust": result.trust.value,
        "cautions": caution_records(result.cautions),
        "notes": result.notes,
    }
    return [json.dumps(record, indent=1)] if arguments.json else lines


def _skill(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    from hfr_desk.cli import reports
    from hfr_desk.deployment.replay import default_origins, measure_skill

    snapshot = snapshot.whole(progress)
    origins = default_origins(snapshot, arguments.every, arguments.start)
    skill = measure_skill(snapshot, origins, progress)
    return [json.dumps(skill.as_json(), indent=1)] if arguments.json else reports.skill(skill)


def _inspect(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    from hfr_desk.cli import reports
    from hfr_desk.deployment import status

    snapshot = snapshot.whole(progress)
    files = status.file_reports(snapshot.entries)
    if arguments.json:
        return [json.dumps(files, indent=1)]
    comparison = status.compare_sites(snapshot, progress)
    return reports.inspection(files, status.site_states(snapshot, None, comparison), comparison)


def _analyze(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    from hfr_desk.cli import analyze

    return analyze.run(arguments, snapshot, progress)


_COMMANDS: dict[str, Callable[[Namespace, Project, Snapshot], list[str]]] = {
    "map": _map,
    "forecast": _forecast,
    "drift": drift.run,
    "skill": _skill,
    "inspect": _inspect,
    "analyze": _analyze,
}
