"""`hfr-desk self-test`: whether this installation can do the whole job, tried on the demo.

Each step runs the program as an operator would, in a scratch folder, and reads the result back.
"""

import importlib
import json
import os
import pkgutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pyproj
import shapefile

import hfr_desk
from hfr_desk.core.errors import HfrError
from hfr_desk.core.resources import manual_folder, resource
from hfr_desk.formats.radar.discovery import read_file
from hfr_desk.simulation.scenario import Scenario

_LAT, _LON = 71.15, 23.1
_HOURS_OF_DATA = 10
"""The demo's tide runs strongly then. At slack water, noise is half the size of the current."""
_LOADED_ON_USE = ("charset_normalizer", "eccodes", "gsw", "pyogrio", "python_calamine")
_PATIENCE = 600.0


def run() -> int:
    """Print a line for each step. The status is 1 if any failed."""
    failures = 0
    with tempfile.TemporaryDirectory(prefix="hfr-desk-", ignore_cleanup_errors=True) as folder:
        for step in Trial(Path(folder)).steps():
            try:
                outcome = f"ok      {step.__name__:10} {step()}"
            except Exception as error:  # noqa: BLE001  Whatever is broken, try the other steps.
                outcome, failures = f"FAILED  {step.__name__:10} {error}", failures + 1
            print(outcome, flush=True)
    print(
        "The self-test FAILED. Mend what the lines above name, or install HFR Desk again."
        if failures
        else "The self-test passed, on simulated data."
    )
    return int(failures > 0)


class Trial:
    """Each step says what it found, or raises."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._as_of: list[str] = []
        # -P keeps a checkout in the working folder from standing in for the installed program.
        module = [] if getattr(sys, "frozen", False) else ["-P", "-m", "hfr_desk"]
        self._program = [sys.executable, *module]
        self._environment = os.environ | {"HFR_DESK_HOME": str(folder), "PYTHONUTF8": "1"}

    def steps(self) -> list[Callable[[], str]]:
        """The window comes before the map, so that it has to compute the first modes itself."""
        return [self.parts, self.read, self.window, self.map, self.drift, self.netcdf, self.pdf]

    def parts(self) -> str:
        names = [each.name for each in pkgutil.walk_packages(hfr_desk.__path__, "hfr_desk.")]
        for name in names:
            if name != "hfr_desk.__main__":
                importlib.import_module(name)
        for name in _LOADED_ON_USE:
            importlib.import_module(name)
        pyproj.CRS.from_epsg(32634)
        with files("tzdata.zoneinfo").joinpath("Europe", "Oslo").open("rb") as stream:
            ZoneInfo.from_file(stream)
        for path in (resource("icon.svg"), manual_folder() / "docs" / "guide" / "window.md"):
            _require(path.is_file(), f"{path} is missing")
        return f"{len(names)} modules, file readers, PROJ's database, time zones, icon and manual"

    def read(self) -> str:
        reports = json.loads(self._run("inspect", "--demo", "--json"))
        times = sorted({report["time"] for report in reports if report["status"] == "ok"})
        _require(len(times) > _HOURS_OF_DATA, "the demo's files were not accepted")
        self._as_of = ["--as-of", times[_HOURS_OF_DATA]]
        return f"{sum(report['kept'] for report in reports):,} vectors from {len(times)} hours"

    def window(self) -> str:
        screens = ("DISPLAY", "WAYLAND_DISPLAY")
        unseen = sys.platform == "linux" and not any(map(os.environ.get, screens))
        environment = self._environment | ({"QT_QPA_PLATFORM": "offscreen"} if unseen else {})
        said, deadline = self._folder / "window.txt", time.monotonic() + _PATIENCE
        with said.open("w") as stream:
            window = subprocess.Popen([*self._program, "--demo"], stderr=stream, env=environment)
        try:
            while not any(self._folder.rglob("modes/[!.]*.npz")):
                _require(window.poll() is None, f"it closed: {said.read_text(errors='replace')}")
                _require(time.monotonic() < deadline, "it made no map")
                time.sleep(0.2)
            time.sleep(2.0)  # For the map to be drawn.
            _require(window.poll() is None, f"it closed: {said.read_text(errors='replace')}")
        finally:
            window.kill()
            window.wait()
        logged = self._logged_error()
        _require(not logged, logged)
        return "opened and mapped the demo" + (", with no display" if unseen else "")

    def map(self) -> str:
        (mapped,) = read_file(self._write("map", "map.nc"), named=True)[0].files
        ocean = Scenario.from_toml(resource("demo.toml").read_text(encoding="utf-8")).ocean
        vectors = mapped.vectors
        true = (ocean.velocity(vectors.lon, vectors.lat, mapped.time) * vectors.look).sum(axis=1)
        error = float(np.median(np.abs(vectors.velocity - true)))
        _require(error < np.median(np.abs(true)) / 2, "the map is unlike the simulated current")
        return f"{mapped.rows:,} points, typically {100 * error:.1f} cm/s from the truth"

    def drift(self) -> str:
        path = self._write("drift", "drift.zip", "--lat", str(_LAT), "--lon", str(_LON))
        with zipfile.ZipFile(path) as archive:
            archive.extractall(self._folder / "drift")
        shapes = {}
        for name in ("best_track", "particles", "search_area"):
            with shapefile.Reader(self._folder / "drift" / f"{name}.shp") as layer:
                shapes[name] = layer.shapes()
            _require(len(shapes[name]) > 0, f"the shapefile {name} is empty")
        track = shapes["best_track"][0].points
        _require(np.allclose(track[0][:2], (_LON, _LAT)), "the track does not start at the release")
        _require(not np.allclose(track[0], track[-1]), "the track does not move")
        return f"shapefiles of a track, {len(shapes['search_area'])} search areas and particles"

    def netcdf(self) -> str:
        hours = read_file(self._write("forecast", "forecast.nc"), named=True)[0].files
        _require(len(hours) == 13 and all(map(len, hours)), "the forecast lacks some hours")
        return "a nowcast and 12 hours of forecast"

    def pdf(self) -> str:
        path = self._write("drift", "briefing.pdf", "--lat", str(_LAT), "--lon", str(_LON))
        data = path.read_bytes()
        _require(data.startswith(b"%PDF") and b"%%EOF" in data[-32:], "it is not a whole PDF")
        _require(b"/Font" in data, "it has no text")
        return f"a briefing of {len(data) // 1024} kB"

    def _write(self, command: str, name: str, *flags: str) -> Path:
        self._run(command, "--demo", *self._as_of, *flags, "--out", str(self._folder / name))
        return self._folder / name

    def _run(self, *words: str) -> str:
        done = subprocess.run(
            [*self._program, *words],
            env=self._environment,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE,
        )
        said = self._logged_error() or done.stderr.strip()
        _require(done.returncode == 0, said or f"it stopped with status {done.returncode}")
        return done.stdout

    def _logged_error(self) -> str:
        """The log goes with the scratch folder, so its last error is quoted, and only once."""
        text = ""
        for path in self._folder.rglob("*.log"):
            text += path.read_text(errors="replace")
            path.unlink()
        return text.rpartition(" ERROR ")[2].strip() if " ERROR " in text else ""


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise HfrError(otherwise)
