"""Our NetCDF in the recipients' tools, which live in environments of their own.

python -m tests.benchmarks.recipients --checker PATH/compliance-checker --opendrift PATH/python
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import shapely

from hfr_desk.core.geodesy import course
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR, parse_time, stamp
from hfr_desk.deployment.drifts import forecast_drift
from hfr_desk.deployment.export import save_currents, save_drifts
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.advection import advect
from tests.records import DATA

ORIGINS = ("2023-03-03T12:00", "2023-03-05T00:00", "2023-03-06T18:00")
LATTICE = 0.1
"""Degrees between releases, which fill the whole domain."""


def netcdf_files(snapshot, folder):
    now, forecast = snapshot.now, snapshot.forecast()
    releases = [
        Release("Sørøya", 42.0, 3.23, now - 2 * HOUR, 300.0, until=now + 3 * HOUR, kind="oil"),
        Release("=1+1", 42.1, 3.5, now, backward=True),
    ]
    drifts = [forecast_drift(snapshot, each, [Place("<b>", 42.04, 3.22)]) for each in releases]
    save_drifts(drifts, folder / "drifts.nc", snapshot)
    save_drifts(drifts[1:], folder / "drift.nc", snapshot)
    fields = {"forecast": forecast} | {m: snapshot.map(m) for m in ("oma", "oi", "uwls", "wls")}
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
            for message in result["msgs"]:
                print(f"  {result['name']}: {message}")
        if printed.returncode:
            print(f"  FAILED with status {printed.returncode}. {printed.stderr[-500:]}")


def separations(python, snapshot, folder):
    """For each NetCDF version, the metres between the two tracks at the last hour afloat."""
    field = snapshot.forecast()
    boundary = snapshot.maps.area(max(snapshot.maps.schedule.slots), lambda *_: None).boundary
    west, south, east, north = boundary.water.bounds
    lon, lat = np.meshgrid(np.arange(west, east, LATTICE), np.arange(south, north, LATTICE))
    inside = shapely.contains_xy(boundary.water, lon, lat)
    starts = np.column_stack([lon[inside], lat[inside]])
    ours = advect(field, boundary, starts, field.times)
    # All at once is quicker, and the same as the best track that is handed over.
    best = snapshot.drift(Release("", *starts[len(starts) // 2, ::-1], snapshot.now)).best_track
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
    return metres, np.isinf(ours.stopped)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--checker", help="the IOOS compliance-checker program")
    parser.add_argument("--opendrift", help="a Python that has OpenDrift")
    arguments = parser.parse_args()
    use_one_thread()
    whole = Snapshot().updated([DATA / "catalonia" / "radials"], Settings())
    snapshots = [whole.at(parse_time(origin)) for origin in ORIGINS]
    with tempfile.TemporaryDirectory() as name:
        if arguments.checker:
            check(arguments.checker, netcdf_files(snapshots[0], Path(name)))
        for snapshot in snapshots if arguments.opendrift else ():
            metres, afloat = separations(arguments.opendrift, snapshot, Path(name))
            for version, found in metres.items():
                for label, own in (("12 h", found[afloat]), ("stopped early", found[~afloat])):
                    print(
                        f"{stamp(snapshot.now)}, NetCDF-{version}, {label}: {len(own)} releases, "
                        f"median {np.median(own):.1f} m, 95% {np.quantile(own, 0.95):.0f} m, "
                        f"worst {own.max():.0f} m, {np.sum(~(own <= 200))} over 200 m",
                        flush=True,
                    )


if __name__ == "__main__":
    main()
