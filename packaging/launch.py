"""Set up HFR Desk in this checkout and run it. It needs only Python 3.11 or later.

python packaging/launch.py               the window, on the demo
python packaging/launch.py test [...]    the tests; further words go to pytest
python packaging/launch.py ARGUMENTS     hfr-desk, with these arguments
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

from qt_libraries import missing_libraries, provide_libraries, say, succeeds

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = ROOT / "packaging" / "constraints.txt"
OLDEST = (3, 11)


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
