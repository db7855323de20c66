"""Set up HFR Desk in this checkout and run it. It needs only Python 3.11 or later.

python packaging/launch.py               the window, on the demo
python packaging/launch.py test [...]    the tests; further words go to pytest
python packaging/launch.py ARGUMENTS     hfr-desk, with these arguments
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = ROOT / "packaging" / "constraints.txt"
OLDEST = (3, 11)

MANAGERS = {
    "apt-get": ["install", "-y", "--no-install-recommends"],
    "dnf": ["install", "-y"],
    "pacman": ["-S", "--needed", "--noconfirm"],
}
QT_LIBRARIES = {
    # The library, and the package that holds it under each of MANAGERS.
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
}


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def install(testing: bool) -> None:
    """Make .venv, unless it is there and up to date; so later starts need no network."""
    wanted = hashlib.sha1(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes())
    plain, full = (VENV / f"installed-{wanted.hexdigest()[:12]}{end}" for end in ("", "-dev"))
    if PYTHON.exists() and (full.exists() or (plain.exists() and not testing)):
        return
    say(f"Installing HFR Desk into {VENV}. This needs the network, once.")
    if not PYTHON.exists() or not succeeds([str(PYTHON), "-m", "pip", "--version"]):
        try:
            venv.create(VENV, clear=True, symlinks=os.name != "nt", with_pip=True)
        except (OSError, subprocess.CalledProcessError, SystemExit):
            sys.exit(
                f"Cannot make {VENV}. Check that the folder is writable; on Debian or Ubuntu, "
                "run: sudo apt-get install python3-venv"
            )
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--constraint", str(PINS)]
    if subprocess.call([*pip, "--editable", ".[dev]" if testing else "."], cwd=ROOT):
        sys.exit(
            "The installation failed. Check the network and the messages above, and try again."
        )
    for stale in VENV.glob("installed-*"):
        stale.unlink()
    (full if testing else plain).touch()


def succeeds(command: "list[str]") -> bool:
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def missing_libraries() -> "list[str]":
    import ctypes

    missing = []
    for name in QT_LIBRARIES:
        try:
            ctypes.CDLL(name)
        except OSError:
            missing.append(name)
    return missing


def provide_libraries(missing: "list[str]") -> None:
    """Install them if that needs no password; otherwise print the exact command."""
    manager = next((name for name in MANAGERS if shutil.which(name)), None)
    if manager is None:
        say(f"Qt needs these libraries from your distribution: {' '.join(missing)}")
        return
    column = list(MANAGERS).index(manager)
    packages = sorted({QT_LIBRARIES[name][column] for name in missing})
    commands = [[manager, "update"]] * (manager == "apt-get")
    commands.append([manager, *MANAGERS[manager], *packages])
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not prefix or (shutil.which("sudo") and succeeds([*prefix, "true"])):
        say(f"Installing Qt's system libraries: {' '.join(packages)}")
        if [succeeds(prefix + command) for command in commands][-1]:
            return
    say("Qt's system libraries are missing. To install them, run:")
    say("  " + " && ".join("sudo " + " ".join(command) for command in commands))


def main(words: "list[str]") -> int:
    if sys.version_info < OLDEST:
        sys.exit("HFR Desk needs Python 3.11 or later. Run this with a newer Python.")
    testing = words[:1] == ["test"]
    install(testing)
    if sys.platform.startswith("linux") and (missing := missing_libraries()):
        provide_libraries(missing)
    if testing:
        return subprocess.call([str(PYTHON), "-m", "pytest", *words[1:]], cwd=ROOT)
    return subprocess.call([str(PYTHON), "-m", "hfr_desk", *(words or ["--demo"])])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
