"""What the builds and their checks share."""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
PINS = HERE / "constraints.txt"
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]

Command = Sequence[str | Path]


def run(command: Command, folder: Path | None = None) -> None:
    """Stop at a failure, which the command has explained already."""
    words = [str(word) for word in command]
    if status := subprocess.call(words, cwd=folder):
        sys.exit(f"Stopped, since this failed with status {status}: {' '.join(words)}")


def program(environment: Path, name: str = "python") -> Path:
    return environment / (f"Scripts/{name}.exe" if os.name == "nt" else f"bin/{name}")


def environment(folder: Path) -> Path:
    """A virtual environment's Python. One that is there is kept, which spares the downloads."""
    if not program(folder, "pip").exists():
        venv.create(folder, clear=True, symlinks=os.name != "nt", with_pip=True)
    return program(folder)


def pip(python: Path, command: str, *words: str | Path) -> None:
    run([python, "-m", "pip", command, "--quiet", "--disable-pip-version-check", *words])


def emptied(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def build_wheel(python: Path, folder: Path) -> Path:
    """HFR Desk's own wheel, from the checkout as it stands."""
    pip(python, "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    return next(folder.glob(f"hfr_desk-{VERSION}-*.whl"))


@contextmanager
def strangers_home() -> Iterator[Path]:
    """An empty folder outside the checkout, with a space and an accent in its name."""
    with tempfile.TemporaryDirectory(prefix="hfr-desk check é ") as folder:
        yield Path(folder)


def run_offline(command: Command, home: Path) -> None:
    """Run from `home`. On Linux it has a network namespace with no network, and bare variables."""
    if sys.platform != "linux":
        print("Only Linux can take the network away. Unplug it yourself for a true check.")
        run(command, home)
        return
    bare = [f"HOME={home}", "PATH=/usr/bin:/bin", "LANG=C.UTF-8"]
    screen = ["xvfb-run", "--auto-servernum"] if shutil.which("xvfb-run") else []
    run(["unshare", "--map-root-user", "--net", "env", "-i", *bare, *screen, *command], home)
