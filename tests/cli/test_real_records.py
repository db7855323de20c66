"""The main job on every real record, and a map from every kind of file, with no settings."""

import numpy as np
import pytest

from hfr_desk.cli.main import main
from tests.records import read_currents, read_layer


@pytest.mark.parametrize(
    ("record", "where"),
    [
        ("monterey-2007", "--lat 36.8 --lon -122.0"),
        ("new-jersey", "--lat 40.3 --lon -73.8 --as-of 2018-03-01T06:00"),
        ("liguria", "--lat 44.0 --lon 9.6 --as-of 2022-09-01T03:00"),
        ("biscay", "--lat 43.8 --lon -2.3 --as-of 2018-09-01T03:00"),
    ],
)
def test_a_drift_from_each_record(data, record, where, tmp_path, capsys):
    assert (
        main(["drift", str(data / record), *where.split(), "--out", str(tmp_path / "a.zip")]) == 0
    )
    _, (track,), _ = read_layer(tmp_path / "a.zip", "best_track")
    assert 0.003 < track.length < 0.4
    assert ("one direction only" in capsys.readouterr().err) == (record == "new-jersey")


@pytest.mark.parametrize(
    "pattern",
    [
        *(
            f"formats/radials/{name}*"
            for name in ("ELT", "RDL_U", "RDL_csw", "RDL_m", "RDLi", "RDLx")
        ),
        *(f"formats/totals/{name}*" for name in ("HFR", "IMOS", "hfr_rtv", "rtv")),
        "biscay/vendor-totals/*1200.tuv",
    ],
)
def test_a_map_from_each_kind_of_file(data, pattern, tmp_path):
    path = next(data.glob(pattern))
    assert main(["map", str(path), "--method", "oi", "--out", str(tmp_path / "a.nc")]) == 0
    values, _ = read_currents(tmp_path / "a.nc")
    assert np.isfinite(values["water_u"]).sum() > 150
    assert 0.02 < np.nanmedian(np.hypot(values["water_u"], values["water_v"])) < 1.5


def test_a_file_that_its_producer_failed_gives_no_map(data, tmp_path, capsys):
    path = data / "formats" / "radials" / "european-node-radial.nc"
    assert main(["map", str(path), "--method", "oi", "--out", str(tmp_path / "a.nc")]) == 2
    assert "producer" in capsys.readouterr().err
