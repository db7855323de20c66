"""The names that users' scripts and recipients' GIS projects rely on, read from a running program.

`python released.py FOLDER` prints them. released-0.1.0.json is that output from the first release.
This module uses only released names itself, so it runs against any release.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import sys
import zipfile
from pathlib import Path

import netCDF4
import shapefile

import hfr_desk
from hfr_desk.cli.main import main

ANALYSES = ("wind-response", "decompose", "covariance", "subsurface", "exposure")
COMMANDS = ("", "map", "forecast", "drift", "skill", "inspect", *(f"analyze {a}" for a in ANALYSES))


def run(*words):
    printed, status = io.StringIO(), 0
    with contextlib.redirect_stdout(printed), contextlib.suppress(SystemExit):
        status = main(list(map(str, words)))
    assert status == 0, words
    return printed.getvalue()


def flags():
    """Each command's flags, and each choice as '--flag choice'."""
    found = {}
    for command in COMMANDS:
        listed = re.findall(r"^  (--[\w-]+)(?: \{(.*?)\})?", run(*command.split(), "--help"), re.M)
        names = {flag for flag, _ in listed}
        names |= {f"{flag} {one}" for flag, choices in listed for one in choices.split(",") if one}
        found[f"hfr-desk {command}".strip()] = names
    return found


def signatures():
    """Each parameter with its kind and default; those that can be positional with their place."""
    found = {"hfr_desk": set(hfr_desk.__all__)}
    for method in ("__init__", "save_map", "save_forecast", "save_drift"):
        parameters = inspect.signature(getattr(hfr_desk.Deployment, method)).parameters.values()
        found[f"Deployment.{method}"] = {
            f"{one.name} {one.kind.name}"
            + (f" {place}" if one.kind < one.KEYWORD_ONLY else "")
            + ("" if one.default is one.empty else f" = {one.default!r}")
            for place, one in enumerate(parameters)
        }
    return found


def outputs(radials, folder):
    """Of every export and every JSON report, from the simulated radars of `oceans.small`."""
    track = folder / "buoy.csv"
    track.write_text("time,lat,lon\n2021-06-01T05:00Z,42.1,3.22\n2021-06-01T07:00Z,42.1,3.2\n")
    files = [folder / f"drift.{ending}" for ending in ("zip", "nc", "geojson", "csv")]
    drift = run(
        "drift", radials, "--area", "42.1,3.21,42.1,3.22,42.11,3.22", "--object", "oil",
        "--wind", "E 25 kn", "--hours", 2, "--particles", 20, "--place", "Intake=42.11,3.2",
        "--drifters", track, "--json", *(word for file in files for word in ("--out", file)),
    )  # fmt: skip
    for name, *words in (
        ("forecast.nc", "forecast", "--hours", 2),
        ("map.nc", "map", "--method", "oi"),
        ("map.zip", "map", "--method", "oi"),
        ("vorticity.nc", "map", "--layer", "vorticity"),
    ):
        files.append(folder / name)
        run(words[0], radials, *words[1:], "--out", files[-1])
    readers = {".zip": _shapefiles, ".nc": _netcdf, ".geojson": _geojson, ".csv": _headings}
    return {file.name: set(readers[file.suffix](file)) for file in files} | {
        "drift --json": set(_keys(json.loads(drift))),
        "inspect --json": set(_keys(json.loads(run("inspect", radials, "--json")))),
        "skill --json": set(_keys(json.loads(run("skill", radials, "--json", "--every", 3)))),
    }


def _keys(value, prefix=""):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, prefix)
    elif isinstance(value, dict):
        for name, item in value.items():
            yield prefix + name
            yield from _keys(item, f"{prefix}{name}.")


def _shapefiles(path):
    """The fields that only continue a long text, such as Warnings2, depend on that text."""
    with zipfile.ZipFile(path) as archive:
        yield from archive.namelist()
        for name in (name for name in archive.namelist() if name.endswith(".dbf")):
            with shapefile.Reader(dbf=io.BytesIO(archive.read(name))) as table:
                for field, kind, *_ in table.fields[1:]:
                    if not (kind == "C" and field[-1].isdigit()):
                        yield f"{name}: {field} {kind}"


def _netcdf(path):
    with netCDF4.Dataset("in memory", memory=path.read_bytes()) as dataset:
        yield from (f":{name}" for name in dataset.ncattrs())
        for name, variable in dataset.variables.items():
            yield f"{name}({', '.join(variable.dimensions)}) {variable.dtype}"
            for attribute in {"units", "standard_name", "cf_role"} & set(variable.ncattrs()):
                yield f"{name}:{attribute} = {variable.getncattr(attribute)}"


def _geojson(path):
    return _keys(json.loads(path.read_text("utf-8")))


def _headings(path):
    return next(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))


if __name__ == "__main__":
    from tests import oceans

    scratch = Path(sys.argv[1])
    oceans.small().write(scratch / "radials")
    surface = flags() | signatures() | outputs(scratch / "radials", scratch)
    lines = (f"{json.dumps(part)}: {json.dumps(sorted(names))}" for part, names in surface.items())
    print("{\n" + ",\n".join(lines) + "\n}")
