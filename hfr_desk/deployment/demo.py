"""The demo: a simulated deployment, written as ordinary radial files."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.resources import resource
from hfr_desk.deployment.folders import cache_folder
from hfr_desk.formats.radar.lluv import read_lluv
from hfr_desk.formats.radar.lluv_writer import write_lluv
from hfr_desk.simulation.scenario import Scenario

_HEAD_START = 12


def demo_folder(progress: Progress = silent) -> Path:
    """The folder of the demo's files, which are simulated unless they are there and whole."""
    text = resource("demo.toml").read_text(encoding="utf-8")
    name = f"simulated-finnmark-{hashlib.sha1(text.encode()).hexdigest()[:6]}"
    parent = cache_folder()
    try:
        parent.mkdir(parents=True, exist_ok=True)
    except OSError:
        parent = Path(tempfile.gettempdir())
    folder = (parent if os.access(parent, os.W_OK) else Path(tempfile.gettempdir())) / name
    seal = folder / ".digest"
    if not seal.is_file() or seal.read_bytes() != _digest(folder):
        progress("Simulating the demo", 0.0)
        files = Scenario.from_toml(text).files()
        shutil.rmtree(folder, ignore_errors=True)
        for number, file in enumerate(files):
            progress("Simulating the demo", number / len(files))
            write_lluv(file, folder)
        seal.write_bytes(_digest(folder))
    return folder


def demo_feed(source: Path, target: Path) -> Iterator[float]:
    """Copy the demo into a folder as a live site would: half a day at once, then an hour a step.

    Each step gives the stamp of the newest file.
    """
    hours: dict[str, list[Path]] = {}
    for path in source.glob("*.ruv"):
        hours.setdefault(path.stem.split("_", 2)[2], []).append(path)
    for number, (_, paths) in enumerate(sorted(hours.items()), 1):
        try:
            for path in paths:
                shutil.copy(path, target)
        except OSError as error:
            raise HfrError(f"Cannot write the demo to {target}: {error.strerror}.") from error
        if number >= _HEAD_START:
            yield read_lluv(paths[0].read_text(encoding="utf-8")).time


def _digest(folder: Path) -> bytes:
    digest = hashlib.sha1()
    for path in sorted(folder.glob("*.ruv")):
        digest.update(path.read_bytes())
    return digest.digest()
