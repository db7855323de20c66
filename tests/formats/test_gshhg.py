import numpy as np

from hfr_desk.formats.geometry import gshhg


def test_the_index_has_the_latitudes_that_its_lines_state():
    text, _, souths, norths = gshhg._index()
    stated = [[float(word) for word in line.split()[3:5]] for line in text.splitlines()]
    assert np.array_equal(np.column_stack([souths, norths]), stated)
