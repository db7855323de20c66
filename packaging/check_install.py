"""Install HFR Desk outside the checkout, from a built wheel and from a git URL, and use each.

python packaging/check_install.py [RADIALS --lat LAT --lon LON]

Each runs the self-test, which opens the demo, and a drift on real radials: by default the Catalan
record of the tests. The git URL installs the last commit. Only the installing uses the network.
"""

import argparse
import os
import sys
import zipfile
from pathlib import Path

import building
from building import PINS, ROOT

DATA = Path(os.environ.get("HFR_DESK_TEST_DATA", ROOT.parent / "shared" / "data"))


def check(source: str, radials: Path, lat: str, lon: str) -> None:
    print(f"Installing from a {source}", flush=True)
    with building.strangers_home() as home:
        python = building.environment(home / "environment")
        what = building.build_wheel(python, home) if source == "wheel" else f"git+{ROOT.as_uri()}"
        building.pip(python, "install", "--constraint", PINS, what)
        program, out = building.program(home / "environment", "hfr-desk"), home / "drift.zip"
        building.run_offline([program, "self-test"], home)
        drift = program, "drift", radials, f"--lat={lat}", f"--lon={lon}", "--out", out
        building.run_offline(drift, home)
        with zipfile.ZipFile(out) as archive:
            if archive.testzip() or "best_track.shp" not in archive.namelist():
                sys.exit(f"The drift of the installation from a {source} has no best track.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("radials", nargs="?", type=Path, default=DATA / "catalonia" / "radials")
    parser.add_argument("--lat", default="42.1")
    parser.add_argument("--lon", default="3.5")
    given = parser.parse_args()
    if not given.radials.exists():
        sys.exit(f"{given.radials} does not exist. Name a folder of radials, with --lat and --lon.")
    for kind in ("wheel", "git URL"):
        check(kind, given.radials.resolve(), given.lat, given.lon)
    print("Both installations work.")
