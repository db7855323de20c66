"""Our exports in the recipients' tools, which live in environments of their own.

python -m tests.benchmarks.recipients --checker PATH/compliance-checker --opendrift PATH/python
    --qgis PATH/python
"""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import shapely

from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.geodesy import course
from hfr_desk.core.incident import Bulletin, IssuedForecast
from hfr_desk.core.oil import Spill, parse_amount
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.search import SearchUnit
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.export import save_currents, save_drifts
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.maps import MapRequest, boundary_of, forecast_area, make_map
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.advection import advect, step_times
from tests.records import DATA

ORIGINS = ("2023-03-03T12:00", "2023-03-05T00:00", "2023-03-06T18:00")
KINDS = ("clear of the edge for 12 h", "beside the edge", "ashore or out of coverage")
LATTICE = 0.1
"""Degrees between releases, which fill the whole domain."""


def exports(snapshot, folder):
    now, forecast = snapshot.now, make_forecast(snapshot)
    releases = [
        Release(
            "Sørøya",
            42.0,
            3.23,
            now - 2 * HOUR,
            300.0,
            until=now + 3 * HOUR,
            kind="oil",
            spill=Spill(amount=parse_amount("10 m3")),
        ),
        Release("Raft", 42.05, 3.35, now, kind="person", search_unit=SearchUnit(6, 500, HOUR)),
        Release("=1+1", 42.1, 3.5, now, backward=True),
    ]
    drifts = [
        make_drift(snapshot, DriftRequest(each, [Place("<b>", 42.04, 3.22)])) for each in releases
    ]
    seen = Drifter("Buoy", (Fix(now, 42.0, 3.3), Fix(now + HOUR, 42.01, 3.31)))
    earlier = IssuedForecast(1, now, tuple(drifts[1:2]))
    bulletin = Bulletin(number=2, drifters=(seen,), supersedes=earlier, with_superseded=True)
    for name in ("drifts.nc", "drifts.zip"):
        save_drifts(drifts, folder / name, snapshot, bulletin=bulletin)
    save_drifts(drifts[2:], folder / "drift.nc", snapshot)
    fields = {"forecast": forecast} | {
        m: make_map(snapshot, MapRequest(m)) for m in ("oma", "oi", "uwls", "wls")
    }
    for name, field in fields.items():
        for version in (3, 4):
            save_currents(field, folder / f"{name}-{version}.nc", snapshot, version == 3)
    return sorted(folder.glob("*.nc"))


def check(checker, paths):
    command = [checker, "--test=cf:1.8", "--criteria=strict", "--format=json_new", "--output=-"]
    for path in paths:
        printed = subprocess.run([*command, path], capture_output=True, text=True, check=False)
        (found,) = json.loads(printed.stdout).values()
        score = found["cf:1.8"]
        print(f"{path.name}: {score['scored_points']} of {score['possible_points']} points")
        for result in score["all_priorities"]:
            scored, possible = result["value"]
            for message in result["msgs"] if scored < possible else ():
                print(f"  {result['name']}: {message}")
        if printed.returncode:
            print(f"  FAILED with status {printed.returncode}. {printed.stderr[-500:]}")


def open_in_qgis(python, folder):
    shutil.unpack_archive(folder / "drifts.zip", folder)
    script, quiet = Path(__file__).with_name("qgis_render.py"), {"QT_QPA_PLATFORM": "offscreen"}
    subprocess.run([python, script, folder], env=os.environ | quiet, check=True)


def separations(python, snapshot, folder):
    """For each NetCDF version, the metres between the two tracks at the last hour afloat;
    and the number of each track among `KINDS`."""
    field = make_forecast(snapshot)
    boundary = boundary_of(forecast_area(snapshot))
    west, south, east, north = boundary.water.bounds
    lon, lat = np.meshgrid(np.arange(west, east, LATTICE), np.arange(south, north, LATTICE))
    inside = shapely.contains_xy(boundary.water, lon, lat)
    starts = np.column_stack([lon[inside], lat[inside]])
    ours = advect(field, boundary, starts, field.times)
    # All at once is quicker, and the same as the best track that is handed over.
    best = make_drift(
        snapshot, DriftRequest(Release("", *starts[len(starts) // 2, ::-1], snapshot.now))
    ).best_track
    assert np.isclose(best.lon[-1, 0], ours.lon[-1, len(starts) // 2], rtol=0, atol=1e-7)
    last = np.searchsorted(field.times, ours.stopped, "right") - 1
    rows, metres = np.arange(len(starts)), {}
    for version in (3, 4):
        save_currents(field, path := folder / "currents.nc", snapshot, version == 3)
        script = Path(__file__).with_name("opendrift_run.py")
        command = [python, "-I", script, path, json.dumps(starts.tolist())]
        printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        theirs = np.array(json.loads(printed.splitlines()[-1]))[:, rows, last]
        metres[version] = course(*theirs, ours.lon[last, rows], ours.lat[last, rows])[2]
    # Beside the edge of the water, we interpolate from nodes that the file marks as missing.
    written, fine = (
        field.masked(field.velocity)[0],
        advect(field, boundary, starts, step_times(field.times)),
    )
    known = field.grid.interpolate(written, fine.lon.ravel(), fine.lat.ravel())[:, 0]
    clear = np.isfinite(known).reshape(fine.lon.shape).all(axis=0)
    afloat = np.isinf(ours.stopped)
    return metres, np.where(afloat, np.where(clear, 0, 1), 2)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--checker", help="the IOOS compliance-checker program")
    parser.add_argument("--opendrift", help="a Python that has OpenDrift")
    parser.add_argument("--qgis", help="a Python that has QGIS")
    parser.add_argument("--keep", type=Path, help="a folder to copy the files to")
    arguments = parser.parse_args()
    use_one_thread()
    whole = Snapshot().updated([DATA / "catalonia" / "radials"], Settings())
    snapshots = [whole.at(parse_time(origin)) for origin in ORIGINS]
    with tempfile.TemporaryDirectory() as name:
        netcdf_files = exports(snapshots[0], Path(name))
        if arguments.checker:
            check(arguments.checker, netcdf_files)
        if arguments.qgis:
            open_in_qgis(arguments.qgis, Path(name))
        if arguments.keep:
            shutil.copytree(name, arguments.keep, dirs_exist_ok=True)
        if arguments.opendrift:
            report([separations(arguments.opendrift, each, Path(name)) for each in snapshots])


def report(results):
    kinds = np.concatenate([kind for _, kind in results])
    for version in (3, 4):
        found = np.concatenate([metres[version] for metres, _ in results])
        for number, label in enumerate(KINDS):
            own = found[kinds == number]
            print(
                f"NetCDF-{version}, {label}: {len(own)} releases, median {np.median(own):.1f} m, "
                f"worst {own.max():.0f} m, {np.sum(~(own <= 200))} over 200 m"
            )


if __name__ == "__main__":
    main()
