"""What the first release offered is still there. Names may be added, but never taken away."""

import json
from pathlib import Path

import pytest

from hfr_desk.cli import arguments
from hfr_desk.cli.flags import given_flags
from hfr_desk.project.project import load_project
from tests import released

HERE = Path(__file__).parent
PINNED = json.loads((HERE / "released-0.1.0.json").read_text("utf-8"))


def lost(found):
    missing = {part: sorted(set(PINNED[part]) - names) for part, names in found.items()}
    return {part: names for part, names in missing.items() if names}


def test_every_flag_and_choice():
    found = released.flags()
    # The help lists too few of the many leeway classes, so the parser itself is asked for those.
    for choice in (each for each in PINNED["hfr-desk drift"] if each.startswith("--object ")):
        given = arguments.parse(["drift", "--demo", "--out", "a.zip", *choice.split()])
        found["hfr-desk drift"].add("--object " + given_flags(given)["object"])
    assert lost(found) == {}


def test_the_python_api():
    assert lost(released.signatures()) == {}


def test_json_keys_shapefile_fields_and_netcdf_variables(small, tmp_path):
    assert lost(released.outputs(small, tmp_path)) == {}


@pytest.mark.parametrize("sample", ["version-1", "version-2", "released-0.1.0"])
def test_projects_and_their_kept_forecasts(sample):
    path = HERE / "project" / "samples" / sample / "spill.hfrdesk"
    saved, (project, warnings) = json.loads(path.read_text("utf-8")), load_project(path)
    assert [each.name for each in project.releases] == [each["name"] for each in saved["releases"]]
    assert (len(project.kept), warnings) == (len(saved["kept_forecasts"]), [])
