"""The main job with accents, CJK characters and spaces in every path. It is Windows' smoke test."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from hfr_desk import Deployment, HfrError
from hfr_desk.cli.main import main
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.export import DRIFT_FORMATS
from hfr_desk.deployment.settings import Settings
from hfr_desk.project.project import Project, load_project, save_project

NAME = "José Ødegård 海 #1 50%"
WINDOWS = sys.platform == "win32"
LATIN_1 = pytest.param(
    os.fsdecode(b"Jos\xe9 \xd8deg\xe5rd") if sys.platform == "linux" else "",
    marks=pytest.mark.skipif(sys.platform != "linux", reason="only Linux has names in bytes"),
    id="Latin-1",
)
only_windows = pytest.mark.skipif(not WINDOWS, reason="this is one of Windows' ways")


@pytest.fixture(params=[pytest.param(NAME, id="Unicode"), LATIN_1])
def folder(request, small, tmp_path, monkeypatch):
    folder = tmp_path / request.param
    shutil.copytree(small, folder / "radials")
    monkeypatch.setenv("HFR_DESK_HOME", str(folder / "home"))
    return folder


def run(*words, status=0):
    assert main(list(map(str, words))) == status


def test_every_input_output_cache_and_project(folder, qapp):
    CACHE.clear()
    mapped, wind, slick = (folder / f"{folder.name}.{end}" for end in ("nc", "csv", "geojson"))
    run("map", folder / "radials", "--out", mapped)
    assert any((folder / "home").rglob("*.npz"))
    again = Deployment(mapped).map("oi")
    assert np.isfinite(again.water_u).sum() > 50

    wind.write_text("time,speed (kn),direction (from)\n2021-06-01T05:00Z,12,315\n")
    ring = [[3.3, 42.1], [3.31, 42.1], [3.31, 42.11], [3.3, 42.1]]
    slick.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    project = folder / f"{folder.name}.hfrdesk"
    save_project(Project((folder / "radials",), Settings().with_options({"hours": 3})), project)
    assert load_project(project)[0].inputs == (folder / "radials",)
    outs = [folder / f"{folder.name} drift{ending}" for ending in DRIFT_FORMATS]
    run(
        "drift", project, "--outline", slick, "--object", "oil", "--wind", wind,
        "--particles", 50, *(word for out in outs for word in ("--out", out)),
    )  # fmt: skip
    assert all(out.stat().st_size > 500 for out in outs)

    # The shapefile goes through GDAL, which has its own ideas of paths.
    with zipfile.ZipFile(outs[list(DRIFT_FORMATS).index(".zip")]) as archive:
        archive.extractall(folder / "layers")
    drift = Deployment(project).drift(outline=folder / "layers" / "best_track.shp", particles=20)
    assert drift.to_xarray().lon.size


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_console_that_is_not_utf_8(small, tmp_path, encoding):
    folder = shutil.copytree(small, tmp_path / NAME)
    variables = os.environ | {"PYTHONIOENCODING": encoding, "PYTHONUTF8": "0"}
    command = [sys.executable, "-m", "hfr_desk", "inspect", str(folder), "--json"]
    done = subprocess.run(command, env=variables, capture_output=True, stdin=subprocess.PIPE)
    assert done.returncode == 0, done.stderr
    assert NAME in json.loads(done.stdout.decode(encoding))[0]["path"]


def test_with_no_console_at_all(small, tmp_path, monkeypatch):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    run("map", small, "--method", "uwls", "--out", tmp_path / "map.zip")
    assert (tmp_path / "map.zip").is_file()
    for stream in (sys.stdout, sys.stderr):
        stream.close()


def test_time_zones_need_no_system_database():
    code = (
        "import zoneinfo; zoneinfo.reset_tzpath([]); from hfr_desk.core.zones import zone_named; "
        "print(zone_named('Europe/Oslo'))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, stdin=subprocess.PIPE)
    assert b"Oslo" in done.stdout, done.stderr


@only_windows
def test_an_output_that_another_program_holds_open_is_kept_and_named(small, tmp_path):
    held, other = tmp_path / "held.csv", tmp_path / "other.zip"
    held.write_text("as it was")
    drift = Deployment(small).drift(lat=42.1, lon=3.3, particles=20)
    with held.open(), pytest.raises(HfrError, match=r"held\.csv.*[Cc]lose"):
        drift.save(other, held)
    assert held.read_text() == "as it was"
    assert [path.name for path in tmp_path.iterdir()] == ["held.csv"]


@only_windows
def test_a_radial_file_that_is_locked_is_skipped_and_then_taken_up(small, tmp_path):
    import _winapi

    from hfr_desk.deployment.snapshot import Snapshot

    folder = shutil.copytree(small, tmp_path / "radials")
    unshared = 0
    handle = _winapi.CreateFile(
        str(max(folder.iterdir())), _winapi.GENERIC_READ, unshared, 0, _winapi.OPEN_EXISTING, 0, 0
    )
    during = Snapshot().updated([folder], Settings())
    _winapi.CloseHandle(handle)
    assert ([each.status for each in during.faulty], len(during.files)) == (["unavailable"], 11)
    assert len(during.updated([folder], Settings()).files) == 12


@only_windows
@pytest.mark.parametrize("name", ["CON.zip", "nul.zip", "aux.zip", "a:b.zip", "what?.zip"])
def test_a_name_that_windows_reserves_is_refused(small, tmp_path, name):
    with pytest.raises(HfrError, match="name"):
        Deployment(small).save_map(f"{tmp_path}\\{name}", "uwls")
    assert not any(tmp_path.iterdir())


@only_windows
def test_names_that_differ_only_by_case_are_one_file(small, tmp_path):
    wind = tmp_path / "wind.csv"
    wind.write_text(text := "time,speed (kn),direction (from)\n2021-06-01T05:00Z,12,315\n")
    drift = Deployment(small, str(small).upper(), wind=wind).drift(at=(42.1, 3.3), particles=20)
    with pytest.raises(HfrError):
        drift.save(tmp_path / "WIND.CSV")
    assert wind.read_text() == text
    assert len(Deployment(small, str(small).upper()).skipped) == 0
