import errno
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.releases import Place, Release, drawn
from hfr_desk.core.times import parse_time
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.settings import Corrections, ExcludedSpan, Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind.source import WindSource
from hfr_desk.mapping.planning import Candidate
from hfr_desk.project.project import VERSION, Project, load_project, save_project
from hfr_desk.project.store import open_project, save_work
from tests import oceans

SAMPLE = Path(__file__).parent / "samples" / "version-1" / "spill.hfrdesk"
NEWEST = SAMPLE.parents[1] / "version-2" / SAMPLE.name
NOON = parse_time("2021-06-01T12:00")
RING = ((3.3, 42.1), (3.4, 42.1), (3.4, 42.2))


def full_project(folder):
    corrections = Corrections(
        excluded_sites=("ROSA",),
        excluded_spans=(ExcludedSpan.hour("MEDA", NOON),),
        excluded_areas=(RING,),
        bearings=(("MEDA", -15.0),),
        time_shifts=(("MEDA", 600.0),),
        coastline=str(folder / "land.bna"),
        domain=RING,
    )
    options = {
        "particles": 20,
        "hours": 2,
        "qc-speed-fail": 180,
        "radius-km": 6,
        "terms": "constant,trend",
    }
    return Project(
        (folder / "radials",),
        Settings(corrections=corrections).with_options(options),
        (Release("Sørøya =1+1 <b>", 42.1, 3.3, NOON),),
        (),
        (Candidate("Site 1", 42.3, 3.3, 80e3),),
    )


def version_2_project(folder):
    """With everything that version 2 adds."""
    older = full_project(folder)
    wind = WindSource(path=str(folder / "wind.csv"), answers=Answers(wind_unit="kn"))
    options = {"shore": "slide", "units": "nautical", "local-time": "+02:00"}
    slick = Release("Slick", 0, 0, NOON, 200.0, until=NOON + 1800, kind="oil", downwind=0.02)
    return replace(
        older,
        settings=replace(older.settings, wind=wind).with_options(options),
        releases=(
            slick.over(drawn(RING, closed=True)),
            Release("Back", 42.1, 3.3, NOON, backward=True, depth=5.0),
            Release("Raft", 42.1, 3.3, NOON, kind="raft", crosswind=0.0),
        ),
        places=(
            Place("Intake", 42.2, 3.2),
            Place("Beach", 42.1, 3.1, 100.0, "LINESTRING (3 42, 3.1 42.1)"),
        ),
        drifters=(Drifter("Buoy 7", (Fix(NOON, 42.1, 3.3), Fix(NOON + 60, 42.1001, 3.3))),),
    )


def test_the_version_2_sample_opens_whole():
    project, warnings = load_project(NEWEST)
    assert replace(project, kept=()) == version_2_project(Path("/spill"))
    (kept,) = project.kept
    assert (kept.release.kind, np.ptp(kept.particles.born) > 0, warnings) == ("oil", True, [])
    assert kept.shore[0].arrival.chance > 0
    assert [each.place for each in kept.places] == list(project.places)


def test_wind_outlines_places_and_drifters_move_with_a_project(tmp_path):
    old = tmp_path / "old"
    (old / "radials").mkdir(parents=True)
    for name in ("land.bna", "wind.csv"):
        (old / name).touch()
    save_project(version_2_project(old), old / "a.hfrdesk")
    new = old.rename(tmp_path / "new").resolve()
    assert load_project(new / "a.hfrdesk") == (version_2_project(new), [])


def test_the_version_1_sample_opens_whole():
    project, warnings = load_project(SAMPLE)
    assert replace(project, kept=()) == full_project(Path("/spill"))
    (kept,) = project.kept
    assert (kept.particles.lon.shape, len(kept.areas), warnings) == ((3, 20), 4, [])
    assert kept.summary.startswith("In 2 h:")


def test_a_project_moves_with_its_data_and_its_kept_forecasts(small, tmp_path):
    old = tmp_path / "old laptop"
    shutil.copytree(small, old / "radials")
    (old / "land.bna").touch()
    snapshot = Snapshot().updated([small], Settings())
    drift = make_drift(snapshot, DriftRequest(Release("kept", *oceans.SMALL_SEA, snapshot.now)))
    save_project(replace(full_project(old), kept=(drift,)), old / "a.hfrdesk")
    new = old.rename(tmp_path / "ny bærbar").resolve()
    project, warnings = load_project(new / "a.hfrdesk")
    assert (replace(project, kept=()), warnings) == (full_project(new), [])
    assert np.array_equal(project.kept[0].particles.lon, drift.particles.lon)
    kept = project.kept[0]
    assert (kept.areas, kept.cautions) == (drift.areas, drift.cautions)
    assert kept.provenance == drift.provenance
    (archive,) = new.rglob("*.npz")
    whole = archive.read_bytes()
    archive.write_bytes(b"PK")
    project, warnings = load_project(new / "a.hfrdesk")
    assert project.releases
    assert "missing or damaged" in warnings[0]
    save_project(project, new / "a.hfrdesk")
    archive.write_bytes(whole)
    assert load_project(new / "a.hfrdesk")[0].kept[0].summary == drift.summary


def test_a_newer_version_is_refused_untouched_and_new_work_goes_beside_it(tmp_path):
    (path,) = open_project([tmp_path]).store
    save_work(full_project(tmp_path), [path])
    newer = path.read_text("utf-8").replace(f'"version": {VERSION}', '"version": 99')
    path.write_text(newer, "utf-8")
    with pytest.raises(HfrError, match="newer HFR Desk"):
        open_project([path])
    opened = open_project([tmp_path])
    assert "newer HFR Desk" in opened.warnings[0]
    save_work(replace(opened.project, releases=full_project(tmp_path).releases), opened.store)
    assert path.read_text("utf-8") == newer
    assert open_project([tmp_path]).project.releases


@pytest.mark.parametrize(
    ("code", "words"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")]
)
def test_a_full_or_read_only_disk_gives_a_message_and_spoils_nothing(
    tmp_path, monkeypatch, code, words
):
    path = tmp_path / "a.hfrdesk"
    save_project(full_project(tmp_path), path)

    def refuse(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(HfrError, match=f"a.hfrdesk.*{words}"):
        save_project(Project(), path)
    assert load_project(path)[0] == full_project(tmp_path)
    assert list(tmp_path.iterdir()) == [path]


def test_a_project_saved_in_a_legacy_code_page_is_refused_rather_than_garbled(tmp_path):
    (tmp_path / "a.hfrdesk").write_bytes(SAMPLE.read_text("utf-8").encode("cp1257"))
    with pytest.raises(HfrError, match="is not UTF-8"):
        load_project(tmp_path / "a.hfrdesk")


SAVER = """
import itertools, pathlib, sys
from hfr_desk.core.releases import Release
from hfr_desk.project.project import Project, save_project
for number in itertools.count(1):
    releases = (Release(str(number), 0, 0, 1e9),) * 500
    save_project(Project(releases=releases), pathlib.Path(sys.argv[1]))
    print(number, flush=True)
"""


def test_a_kill_in_mid_save_leaves_the_last_save_or_the_next(tmp_path):
    path = tmp_path / "a.hfrdesk"
    with subprocess.Popen([sys.executable, "-c", SAVER, path], stdout=subprocess.PIPE) as saver:
        saver.stdout.readline()
        try:
            for _ in range(
                100 if os.name == "posix" else 0
            ):  # Each is what a kill then would leave.
                assert len(load_project(path)[0].releases) == 500
        finally:
            saver.kill()
        finished = int([b"1", *saver.stdout.read().split()][-1])
    assert int(load_project(path)[0].releases[0].name) in (finished, finished + 1)


JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=4,
)


@given(steps=st.lists(st.integers(0, 20), min_size=1, max_size=4), junk=JSON)
def test_any_damage_gives_a_message_or_a_project_that_saves_again(tmp_path_factory, steps, junk):
    node = document = json.loads(NEWEST.read_text("utf-8"))
    for step in steps:
        if not (isinstance(node, dict | list) and node):
            break
        parent, key = (
            node,
            (list(node) if isinstance(node, dict) else range(len(node)))[step % len(node)],
        )
        node = node[key]
    parent[key] = junk
    path = tmp_path_factory.getbasetemp() / "damaged.hfrdesk"
    path.write_text(json.dumps(document))
    try:
        project = load_project(path)[0]
    except HfrError as error:
        assert str(path) in str(error)
    else:
        save_project(project, path)
        assert load_project(path)[0].releases == project.releases
