"""Build the application that needs no Python, for the system that this runs on, and check it.

python packaging/frozen.py          build it into dist/, then check it
python packaging/frozen.py check    only check the archive that is there
"""

import argparse
import platform
import shutil
import sys
from pathlib import Path

import building
from building import BUILD, DIST, HERE, PINS, ROOT, VERSION

NAME = f"hfr-desk-{VERSION}-{platform.system().lower()}-{platform.machine().lower()}"
KIND, ENDING = ("zip", ".zip") if sys.platform == "win32" else ("gztar", ".tar.gz")
"""A tar keeps the links and the permissions that a USB stick's file system would lose."""


def build() -> None:
    work = building.emptied(BUILD / "frozen")
    python = building.environment(BUILD / "freezer")
    wheel = building.build_wheel(python, work)
    building.pip(python, "install", "-c", PINS, "-r", HERE / "build-tools.txt", wheel)
    building.pip(python, "install", "--force-reinstall", "--no-deps", wheel)
    places = "--workpath", work / "work", "--distpath", work
    recipe = HERE / "hfr-desk.spec"
    building.run([python, "-m", "PyInstaller", "--log-level=WARN", *places, recipe], work)
    folder = work / "hfr-desk"
    shipped = work / "work" / "hfr-desk" / "shipped.json"
    building.run([python, HERE / "notices.py", shipped, folder])
    shutil.copy(ROOT / "docs" / "installing.md", folder / "INSTALLING.txt")
    if sys.platform == "linux":
        for path in (
            HERE / "add-to-menu.sh",
            HERE / "hfr-desk.desktop",
            ROOT / "resources/icon.svg",
        ):
            shutil.copy(path, folder)
    print("Wrote", shutil.make_archive(str(DIST / NAME), KIND, work, folder.name))


def check() -> None:
    archive = DIST / f"{NAME}{ENDING}"
    if not archive.is_file():
        sys.exit(f"There is no {archive}. Build it first.")
    with building.strangers_home() as home:
        shutil.unpack_archive(archive, home)
        folder: Path = home / "hfr-desk"
        building.run_offline([folder / "hfr-desk", "self-test"], home)
        if sys.platform == "linux":
            building.run_offline(["sh", folder / "add-to-menu.sh"], home)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("only", nargs="?", choices=["build", "check"])
    only = parser.parse_args().only
    if only != "check":
        build()
    if only != "build":
        check()
