import numpy as np
import pytest

from hfr_desk.core.geodesy import offsets, travel
from hfr_desk.quality.cells import Cells, quantile, row_medians
from tests import oceans


@pytest.mark.parametrize("lat", [-65.0, 0.0, 42.0, 80.0])
def test_offsets_agree_with_geodesics(lat):
    bearing = np.arange(1.0, 360, 7)
    east, north = offsets(179.5, lat, *travel(179.5, lat, bearing, 300e3)[:2])
    assert np.hypot(east, north) == pytest.approx(300e3, abs=0.1)
    assert np.degrees(np.arctan2(east, north)) % 360 == pytest.approx(bearing, abs=1e-3)


def test_medians_and_quantiles_are_numpys():
    random = np.random.default_rng(0)
    values = np.where(random.random((200, 6)) < 0.5, random.normal(size=(200, 6)), np.nan)
    enough = np.isfinite(values).sum(axis=1) >= 3
    medians = row_medians(values, 3)
    assert medians[enough] == pytest.approx(np.nanmedian(values[enough], axis=1))
    assert np.isnan(medians[~enough]).all()
    assert quantile(medians[enough], 0.95) == pytest.approx(np.quantile(medians[enough], 0.95))


def test_neighbours_are_the_same_asked_for_together_or_one_by_one():
    file = oceans.tidal(hours=1).files()[0]
    cells = Cells(file, np.ones(len(file), bool))
    singly = np.concatenate([cells.around(key[None]) for key in cells.keys])
    np.testing.assert_array_equal(cells.around(cells.keys), singly)
    assert np.isfinite(singly).mean() > 0.5
