import os
from pathlib import Path

import pytest

if os.name != "nt":  # Off the screen, Qt finds none of Windows' fonts.
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from hypothesis import settings

from hfr_desk.core.threads import use_one_thread
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from tests import oceans
from tests.records import DATA

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """The program's own files go to a scratch folder, never to the user's."""
    use_one_thread()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HFR_DESK_HOME", str(tmp_path_factory.mktemp("home")))
        yield Path(os.environ["HFR_DESK_HOME"])


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip(f"the real radar records are not in {DATA}")
    return DATA


@pytest.fixture(scope="session")
def catalonia(data):
    return Snapshot().updated([data / "catalonia" / "radials"], Settings())


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    """A folder of six simulated hours from two small radars; tests must not change it."""
    folder = tmp_path_factory.mktemp("small")
    oceans.small().write(folder)
    return folder
