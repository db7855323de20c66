"""Install HFR Desk for this user from the offline kit that holds this file, with no network."""

from __future__ import annotations

import argparse
import hashlib
import io
import json
import os
import platform
import shlex
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import start_menu
from qt_libraries import missing_libraries, provide_libraries

KIT = Path(__file__).resolve().parent
MARK = "installed-from-kit.json"
KEPT = (
    "THIRD-PARTY-NOTICES.txt",
    "INSTALLING.txt",
    "icon.svg",
    "hfr-desk.desktop",
    "add-to-menu.sh",
)


def usual_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["LOCALAPPDATA"], "Programs", "HFR Desk")
    return Path.home() / ("Library/HFR Desk" if sys.platform == "darwin" else ".local/lib/hfr-desk")


def check_kit(kit: Path) -> None:
    try:
        about = json.loads((kit / "kit.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        sys.exit(f"{kit / 'kit.json'} is missing or damaged. Copy the whole kit again.")
    wanted, here = (about["system"], about["machine"]), (sys.platform, platform.machine())
    if wanted != here:
        sys.exit(
            f"This kit is for {' on '.join(wanted)}, and this Python is for {' on '.join(here)}. "
            "Use the kit for this computer."
        )
    version = ".".join(platform.python_version_tuple()[:2])
    if version not in about["pythons"] or sys.maxsize < 2**32:
        sys.exit(
            f"This kit needs a 64-bit Python {' or '.join(about['pythons'])}, not {version}. "
            "Run install.py with one of those, or use the application that needs no Python."
        )
    for name, checksum in about["files"].items():
        path = kit / name
        if not path.is_file() or hashlib.sha256(path.read_bytes()).hexdigest() != checksum:
            sys.exit(f"{path} is missing or damaged. Copy the whole kit again.")


def replace_installation(folder: Path) -> None:
    """An earlier installation is put back unless the new one installs."""
    previous = folder.with_name(folder.name + ".previous")
    for each in (folder, previous):
        if each.exists() and any(each.iterdir()) and not (each / MARK).is_file():
            sys.exit(f"{each} holds something else. Choose another folder with --into.")
    if previous.exists():  # An upgrade was cut short, so this is the last that worked.
        shutil.rmtree(folder, ignore_errors=True)
    elif folder.exists():
        folder.rename(previous)
    try:
        install_wheels(folder)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        if previous.exists():
            previous.rename(folder)
        raise
    shutil.rmtree(previous, ignore_errors=True)


def install_wheels(folder: Path) -> None:
    folder.mkdir(parents=True)
    shutil.copyfile(KIT / "kit.json", folder / MARK)
    # pip runs straight from its wheel, since Debian's and Ubuntu's Pythons come without it.
    venv.create(folder, symlinks=os.name != "nt")
    wheels = KIT / "wheels"
    pip = [program(folder, "python"), "-I", min(wheels.glob("pip-*.whl")) / "pip", "--isolated"]
    offline = ["--no-index", "--disable-pip-version-check", "--find-links", "wheels"]
    words = [*pip, "install", "--quiet", *offline, "--constraint", "constraints.txt", "hfr-desk"]
    subprocess.run([str(word) for word in words], cwd=KIT, check=True)
    for name in KEPT:
        shutil.copyfile(KIT / name, folder / name)


def program(folder: Path, name: str) -> Path:
    return folder / (f"Scripts/{name}.exe" if os.name == "nt" else f"bin/{name}")


def icon(folder: Path) -> Path:
    """Windows wants an .ico, which the installed Qt can make. Without one it shows Python's."""
    draw = "import sys; from PySide6.QtGui import QImage as I; I(sys.argv[1]).save(sys.argv[2])"
    drawn = folder / "icon.ico"
    subprocess.run([program(folder, "python"), "-I", "-c", draw, folder / "icon.svg", drawn])
    return drawn if drawn.exists() else program(folder, "pythonw")


def add_to_menu(folder: Path) -> None:
    menu: Path
    if sys.platform == "win32":
        menu = start_menu.entry()
        menu.parent.mkdir(parents=True, exist_ok=True)
        start_menu.write_shortcut(menu, program(folder, "pythonw"), "-I -m hfr_desk", icon(folder))
        menu.with_suffix(".cmd").unlink(missing_ok=True)  # An earlier kit's, with a console.
    elif sys.platform == "darwin":
        menu, start = Path.home() / "Applications" / "HFR Desk.command", program(folder, "hfr-desk")
        menu.parent.mkdir(parents=True, exist_ok=True)
        menu.write_text(f'#!/bin/sh\nexec {shlex.quote(str(start))} "$@"\n', encoding="utf-8")
        menu.chmod(0o755)
    else:
        subprocess.run(["sh", str(folder / "add-to-menu.sh")], check=True)
        return
    print(f"Start HFR Desk with {menu}")


def main() -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # The console may lack a folder's characters.
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--into", type=Path, default=usual_folder(), help="default: %(default)s")
    folder = parser.parse_args().into.expanduser().resolve()
    try:
        print("Checking the kit", flush=True)
        check_kit(KIT)
        print(f"Installing into {folder}", flush=True)
        replace_installation(folder)
        add_to_menu(folder)
    except (OSError, subprocess.CalledProcessError) as error:
        reason = error if isinstance(error, OSError) else "see the lines above"
        sys.exit(
            f"The installation failed: {reason}. Close HFR Desk if it is open, and check that "
            f"{folder.parent} can be written and has 1 GB free."
        )
    if sys.platform == "linux" and (missing := missing_libraries()):
        provide_libraries(missing, online=False)
    print(f"The command is {program(folder, 'hfr-desk')}. Running its self-test.", flush=True)
    return subprocess.call([str(program(folder, "hfr-desk")), "self-test"])


if __name__ == "__main__":
    sys.exit(main())
