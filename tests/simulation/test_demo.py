import numpy as np
import pytest

from hfr_desk.core.radials import by_site, pool
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.demo import demo_folder
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from tests import oceans


def test_the_demo_is_ordinary_files_about_a_known_ocean_and_mends_itself():
    victim = next(demo_folder().glob("*.ruv"))
    victim.write_text("damaged")
    snapshot, ocean = Snapshot().updated([demo_folder()], Settings()), oceans.finnmark().ocean
    assert not snapshot.faulty
    assert all(file.simulated and file.resolution == 2000 for file in snapshot.files)
    assert snapshot.now - snapshot.files[0].time == 35 * HOUR
    sites = {
        name: (own[0].site.lat, own[0].site.lon, len(own))
        for name, own in by_site(snapshot.files).items()
    }
    assert sites == {"FRUH": (71.094, 23.984, 35), "TARH": (70.87, 23.31, 34)}
    vectors = pool(snapshot.files[-2:])
    truth = (ocean.velocity(vectors.lon, vectors.lat, snapshot.now) * vectors.look).sum(axis=1)
    assert np.std(vectors.velocity - truth) == pytest.approx(0.05, rel=0.15)
