"""Build an offline kit: every wheel that HFR Desk needs, and an installer. Any system builds any.

python packaging/kit.py linux|windows|macos [--python 3.12 ...] [--check]
"""

import argparse
import hashlib
import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import building
import notices
from building import BUILD, DIST, HERE, PINS, ROOT, VERSION

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
_INSTALLER = "install.py", "qt_libraries.py", "start_menu.py", "add-to-menu.sh", "hfr-desk.desktop"


@dataclass(frozen=True)
class Target:
    system: str
    """As `sys.platform` gives it."""
    machine: str
    tags: tuple[str, ...]
    """The kinds of wheel that suit it. Qt's wheels set the oldest system."""
    starter: str


_GLIBCS = (*(f"_2_{minor}" for minor in range(34, 16, -1)), "2014")
TARGETS = {
    "linux": Target(
        "linux", "x86_64", tuple(f"manylinux{v}_x86_64" for v in _GLIBCS), "install.sh"
    ),
    "windows": Target("win32", "AMD64", ("win_amd64",), "install.bat"),
    "macos": Target("darwin", "arm64", ("macosx_15_0_arm64",), "install.sh"),
}


def build(name: str, pythons: list[str]) -> Path:
    target, python = TARGETS[name], building.environment(BUILD / "tools")
    building.pip(python, "install", "packaging")
    kit = building.emptied(BUILD / "kit")
    wheels = kit / "wheels"
    wanted = ["pip", str(building.build_wheel(python, wheels))]
    for version in pythons:
        print(f"Fetching the wheels for Python {version} on {name}", flush=True)
        wanted = _fetch(python, wanted, wheels, target, version)
    for path in _INSTALLER:
        shutil.copy(HERE / path, kit)
    shutil.copy(PINS, kit)
    shutil.copy(ROOT / "resources" / "icon.svg", kit)
    shutil.copy(ROOT / "docs" / "guide" / "installing.md", kit / "INSTALLING.txt")
    starter = (HERE / target.starter).read_text(encoding="utf-8")
    line_end = "\r\n" if target.system == "win32" else "\n"
    (kit / target.starter).write_text(starter, encoding="utf-8", newline=line_end)
    notices.write_notices(map(notices.of_wheel, sorted(wheels.iterdir())), kit)
    write_manifest(kit, target, pythons)
    finished = DIST / f"hfr-desk-{VERSION}-kit-{name}"
    building.emptied(finished).rmdir()
    shutil.move(kit, finished)
    print(f"Wrote {finished}")
    return finished


def _fetch(
    python: Path, wanted: list[str], wheels: Path, target: Target, version: str
) -> list[str]:
    """pip judges conditions such as 'only on Windows' by this machine; closure.py adds the rest."""
    options = ["--dest", str(wheels), "--constraint", str(PINS), "--only-binary=:all:"]
    options += [f"--python-version={version}", *(f"--platform={tag}" for tag in target.tags)]
    ask = [str(python), str(HERE / "closure.py"), str(wheels), target.system, target.machine]
    while True:
        building.pip(python, "download", *options, *wanted)
        missing = subprocess.check_output([*ask, version], text=True).splitlines()
        if not missing:
            return wanted
        if set(missing) & set(wanted):
            sys.exit(f"No wheel was found for {', '.join(missing)}.")
        wanted = wanted + missing


def write_manifest(kit: Path, target: Target, pythons: list[str]) -> None:
    """What the kit is for, and each file's checksum, since a copy to a stick can go wrong."""
    sums = {
        path.relative_to(kit).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sorted(kit.rglob("*"))
        if path.is_file()
    }
    about = {"system": target.system, "machine": target.machine, "pythons": pythons, "files": sums}
    (kit / "kit.json").write_text(json.dumps(about, indent=1), encoding="utf-8")


def check(kit: Path) -> None:
    """Install a copy as a stranger would, with no network. The installer runs the self-test."""
    with building.strangers_home() as home:
        copy = Path(shutil.copytree(kit, home / "stick"))
        building.run_offline([sys.executable, copy / "install.py", "--into", home / "app"], home)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("system", choices=TARGETS)
    parser.add_argument("--python", nargs="+", choices=PYTHONS, default=list(PYTHONS))
    parser.add_argument("--check", action="store_true", help="then install it, with no network")
    given = parser.parse_args()
    built = build(given.system, given.python)
    if given.check:
        check(built)
