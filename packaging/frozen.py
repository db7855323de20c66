"""Build the application that needs no Python, for the system that this runs on, and check it.

python packaging/frozen.py          build it into dist/, then check it
python packaging/frozen.py check    only check the archive that is there
"""

import argparse
import platform
import shutil
import sys
import tarfile
from pathlib import Path

import building
from building import BUILD, DIST, HERE, PINS, ROOT, VERSION

NAME = f"hfr-desk-{VERSION}-{platform.system().lower()}-{platform.machine().lower()}"
ARCHIVE = DIST / (NAME + (".zip" if sys.platform == "win32" else ".tar.gz"))
"""A tar keeps the links and the permissions that a USB stick's file system would lose."""
UNWANTED_PLUGINS = (
    "platformthemes/libqgtk3.so",
    "egldeviceintegrations/*.so",
    "generic/*.so",
    "platforms/libq*egl*.so",
    "platforms/libqlinuxfb.so",
    "platforms/libqv*.so",
)
"""Qt's plugins for embedded screens, and for GTK, whose copy would clash with the desktop's own."""


def build() -> None:
    work = building.emptied(BUILD / "frozen")
    python = building.environment(BUILD / "freezer")
    wheel = building.build_wheel(python, work)
    building.pip(python, "install", "-c", PINS, "-r", HERE / "build-tools.txt", wheel)
    building.pip(python, "install", "--force-reinstall", "--no-deps", wheel)
    # With these gone from the build's own environment, the libraries behind them stay out too.
    for pattern in UNWANTED_PLUGINS:
        for plugin in (BUILD / "freezer").glob(f"lib/*/site-packages/PySide6/Qt/plugins/{pattern}"):
            plugin.unlink()
    places = "--workpath", work / "work", "--distpath", work
    recipe = HERE / "hfr-desk.spec"
    building.run([python, "-m", "PyInstaller", "--log-level=WARN", *places, recipe], work)
    folder = work / "hfr-desk"
    shipped = work / "work" / "hfr-desk" / "shipped.json"
    building.run([python, HERE / "notices.py", shipped, folder])
    shutil.copy(ROOT / "docs" / "guide" / "installing.md", folder / "INSTALLING.txt")
    if sys.platform == "linux":
        for path in (
            HERE / "add-to-menu.sh",
            HERE / "hfr-desk.desktop",
            ROOT / "resources/icon.svg",
        ):
            shutil.copy(path, folder)
    pack(folder)
    print("Wrote", ARCHIVE, flush=True)


def pack(folder: Path) -> None:
    DIST.mkdir(exist_ok=True)
    if ARCHIVE.suffix == ".zip":
        shutil.make_archive(str(DIST / NAME), "zip", folder.parent, folder.name)
    else:
        with tarfile.open(ARCHIVE, "w:gz", compresslevel=3) as archive:
            archive.add(folder, folder.name)


def check() -> None:
    if not ARCHIVE.is_file():
        sys.exit(f"There is no {ARCHIVE}. Build it first.")
    with building.strangers_home() as home:
        shutil.unpack_archive(ARCHIVE, home)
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
