"""HFR Desk beside hfradarpy and OpenDrift, in one run on the same Catalan hour.

python -m tests.benchmarks.peers [ENVIRONMENT]

The peers' dependencies clash with ours, so they run in a virtual environment of their own, by
default build/peers. It is made if it is not there, which needs the network.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

import numpy as np

from hfr_desk.core.geodesy import course, travel
from hfr_desk.core.radials import pool
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.maps import boundary_of, forecast_area
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.advection import advect
from hfr_desk.formats.currents.netcdf import write_currents
from hfr_desk.formats.radar.discovery import read_file
from hfr_desk.mapping.least_squares import Neighbourhoods
from hfr_desk.quality.qartod import check
from tests.benchmarks.timing import least_seconds
from tests.benchmarks.vendor_totals import VENDOR_RADIUS
from tests.records import DATA

PEERS = ("hfradarpy==1.0.*", "opendrift==1.14.*")
STAMP = "2023_03_03_1500"
COUNTS = (1000, 10_000)
ROWS = (
    ("read a radial file", 4),
    ("syntax, speed, count and median tests", 20),
    ("least-squares totals, 598 points", 100),
    ("1,000 particles, 12 h", 20),
    ("10,000 particles, 12 h", 10),
)


def peers_python(folder):
    python = folder.absolute() / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *PEERS], check=True)
    return python


def starts_near_the_coast(boundary):
    """Points on the water within 15 km of Cap de Creus, so that the coast has work to do."""
    random, size = np.random.default_rng(0), 3 * max(COUNTS)
    lon, lat, _ = travel(
        3.35, 42.25, random.uniform(0, 360, size), 15e3 * np.sqrt(random.random(size))
    )
    afloat = [boundary.contains(*point) for point in zip(lon, lat, strict=True)]
    return np.column_stack([lon, lat])[afloat][: max(COUNTS)]


def our_side(folder):
    """Our times, totals and end points. The same job is left in the folder for the peers."""
    paths = sorted((DATA / "catalonia" / "radials").rglob(f"*{STAMP}.ruv"))
    read, files = least_seconds(lambda: [read_file(path)[0].files[0] for path in paths], 30)
    snapshot = Snapshot().updated([DATA / "catalonia" / "radials"], Settings(), files[0].time)
    area = forecast_area(snapshot)

    def tests(file):
        """All of our tests, against a day of the site's past. Reading has tested the syntax."""
        past = [each for each in snapshot.checked if each.file.source == file.source][-25:-1]
        nowhere = np.zeros(len(file), bool)
        return check(file, nowhere, nowhere, past, snapshot.settings.quality)

    checks, _ = least_seconds(lambda: [tests(file) for file in files], 30)
    (vendor,) = read_file(next((DATA / "catalonia").rglob(f"TOTL*{STAMP}.tuv")))[0].files
    points = vendor.vectors[vendor.vectors.site == 0]
    combine, totals = least_seconds(
        lambda: Neighbourhoods(
            pool(files), points.lon, points.lat, VENDOR_RADIUS, area.domain.projection
        ).fit(True, np.inf),
        30,
    )
    field, starts = make_forecast(snapshot), starts_near_the_coast(boundary_of(area))
    times = snapshot.now + HOUR * np.arange(13)
    drifts = [
        least_seconds(lambda n=count: advect(field, boundary_of(area), starts[:n], times), 5)
        for count in COUNTS
    ]
    write_currents(field, folder / "currents.nc")
    np.savez(
        folder / "job.npz",
        paths=[str(path) for path in paths],
        points=np.column_stack([points.lon, points.lat]),
        radius=VENDOR_RADIUS,
        time=snapshot.now,
        starts=starts,
        counts=COUNTS,
    )
    # The peer's row for the tests includes syntax, so ours is charged with the whole reading.
    seconds = [read / len(paths), (read + checks) / len(paths), combine]
    return seconds + [drift[0] for drift in drifts], totals.velocity, vendor, drifts[-1][1]


def main(environment="build/peers"):
    """The exit status is 1 if a target is missed."""
    use_one_thread()
    python = peers_python(Path(environment))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HFR_DESK_HOME"] = folder
        ours, totals, vendor, tracks = our_side(Path(folder))
        subprocess.run([python, Path(__file__).with_name("peer_side.py")], cwd=folder, check=True)
        theirs = dict(np.load(Path(folder) / "answers.npz"))
    print(f"Processor time, beside {' and '.join(theirs['versions'])}")
    print(f"{'work':40}{'peer, ms':>10}{'ours, ms':>10}{'ratio':>8}{'target':>8}")
    ratios = theirs["seconds"] / ours
    for (name, target), peer, own, ratio in zip(ROWS, theirs["seconds"], ours, ratios, strict=True):
        print(f"{name:40}{1e3 * peer:10.1f}{1e3 * own:10.1f}{ratio:8.1f}{target:8}")
    published = vendor.vectors.velocity.reshape(2, -1).T
    own, peer = (
        100 * np.nanmedian(np.linalg.norm(each - published, axis=1))
        for each in (totals, theirs["totals"])
    )
    apart = np.nanmedian(course(tracks.lon[-1], tracks.lat[-1], *theirs["ends"].T)[2])
    print(f"Median difference from the vendor's totals: ours {own:.1f}, the peer's {peer:.1f} cm/s")
    print(f"Median distance between our particles' ends and the peer's: {apart:.0f} m")
    return int((ratios < [target for _, target in ROWS]).any())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
