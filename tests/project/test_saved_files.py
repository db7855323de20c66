"""Files saved by earlier releases, and by versions that know more than this one."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from hfr_desk.core.times import parse_time
from hfr_desk.formats.drift.wording import drift_lines
from hfr_desk.project.project import VERSION, load_project, save_project
from hfr_desk.project.store import open_project

RELEASED = Path(__file__).parent / "samples" / "released-0.1.0"
"""Saved by the first release, from simulated radars, with 65 settings away from their defaults."""


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "spill") / "spill.hfrdesk"


def read(path):
    return json.loads(path.read_text("utf-8"))


def without_relative_paths(entry):
    if not isinstance(entry, dict):
        return [*map(without_relative_paths, entry)] if isinstance(entry, list) else entry
    if "absolute" in entry:
        return Path(entry["absolute"]).name
    return {name: without_relative_paths(value) for name, value in entry.items()}


def holds(whole, part):
    if isinstance(part, dict):
        return all(name in whole and holds(whole[name], value) for name, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_a_project_of_the_first_release_opens_whole_and_saves_every_entry_again(copy):
    before = read(copy)
    project, warnings = load_project(copy)
    assert (warnings, project.unused, len(before["settings"])) == ([], {}, 65)
    save_project(project, copy)
    after = without_relative_paths(read(copy))
    for name, entry in without_relative_paths(before | {"version": VERSION}).items():
        if name == "settings":  # A value that has become the default is not written.
            assert load_project(copy)[0].settings == project.settings
        else:
            assert holds(after[name], entry), name
    assert len(list(copy.parent.rglob("*.npz"))) == 2


@pytest.mark.parametrize("saved_again", [False, True])
def test_a_kept_forecast_of_the_first_release_keeps_every_number_and_word(tmp_path, saved_again):
    project = load_project(RELEASED / "spill.hfrdesk")[0]
    if saved_again:
        save_project(project, tmp_path / "new.hfrdesk")
        project = load_project(tmp_path / "new.hfrdesk")[0]
    names = read(RELEASED / "spill.hfrdesk")["kept_forecasts"]
    for drift, name, release in zip(project.kept, names, project.releases, strict=True):
        with np.load(next(RELEASED.rglob(f"{name}.npz"))) as old:
            about = json.loads(old["about"].tobytes())
            assert np.array_equal(drift.particles.lat, old["particles.lat"])
            assert np.array_equal(drift.best_track.stopped, old["best_track.stopped"])
        assert (drift.release, drift.summary) == (release, about["summary"])
        assert [area.area for area in drift.areas] == [area[3] for area in about["areas"]]
        assert tuple(threat.place for threat in drift.places) == project.places
        told = "\n".join(drift_lines(drift))
        assert [words for words in about["notes"].values() if words not in told] == [
            words for words in [about["notes"].get("warnings")] if words
        ]
        assert drift.notes["warnings"] == about["notes"].get("warnings", "")
        assert list(drift.provenance.sites) == ["MEDA", "ROSA"]
    slick = project.kept[0]
    assert [each.code for each in slick.cautions] == ["simulated", "short-history", "few-particles"]
    assert (slick.landfall.chance, len(slick.shore)) == (0.85, 5)
    assert slick.places[0].arrival.earliest == parse_time("2021-06-01T05:45")


def test_unknown_settings_and_entries_are_reported_and_survive_saving(copy):
    document, plain = read(copy), load_project(copy)[0]
    document["settings"] |= {"sea-state": 4, "shore": "bounce"}
    document["wind"]["read_as"]["gusts"] = "yes"
    copy.write_text(json.dumps(document | {"tide_tables": [1, 2]}))
    project, warnings = load_project(copy)
    assert [warning.split("'")[1] for warning in warnings] == ["shore", "sea-state", "gusts"]
    assert project.settings == plain.settings.with_options({"shore": None})
    save_project(replace(project, releases=()), copy)
    after = read(copy)
    assert holds(after["settings"], {"sea-state": 4, "shore": "bounce"})
    assert after["wind"]["read_as"] == {"wind-unit": "kn", "gusts": "yes"}
    assert (after["tide_tables"], after["releases"]) == ([1, 2], [])
    save_project(replace(project, settings=plain.settings), copy)
    assert read(copy)["settings"]["shore"] == "slide"


@pytest.mark.skipif(Path("/spill").resolve() != Path("/spill"), reason="POSIX paths only")
def test_automatically_saved_work_is_looked_for_under_its_released_name():
    assert open_project([Path("/spill/radials")]).store[0].name == "10f8dae23d871fe9-0.hfrdesk"
