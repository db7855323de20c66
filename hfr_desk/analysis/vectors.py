"""Horizontal vectors as complex numbers, east + i north, so that a turn is a multiplication."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfr_desk.core.arrays import Floats

Complexes = NDArray[np.complexfloating[Any, Any]]


def as_complex(vectors: Floats) -> Complexes:
    """From east and north along the last axis."""
    return vectors[..., 0] + 1j * vectors[..., 1]


def as_vectors(values: Complexes) -> Floats:
    """East and north along a new last axis."""
    return np.stack([values.real, values.imag], axis=-1)
