"""The tidal constituents: their frequencies, and their astronomical arguments at Greenwich."""

from dataclasses import dataclass

import numpy as np

from hfr_desk.analysis.vectors import Complexes
from hfr_desk.core.arrays import Floats
from hfr_desk.core.times import DAY

_J2000 = 946_728_000.0
_CENTURY = 36525 * DAY
# In degrees: the hour angle of the mean sun from midnight, and the mean longitudes of the moon,
# of the sun and of the moon's perigee.
_AT_J2000 = np.array([180.0, 218.3164, 280.4665, 83.3532])
_PER_CENTURY = np.array([360.0 * 36525, 481267.8812, 36000.7698, 4069.0137])
_NODE = 125.0445, -1934.1363
"""The longitude of the moon's node at J2000, and its change in a century. These angles and the
nodal terms below are the standard ones; the tests compare the tides that they give with UTide's."""

_Nodal = tuple[float, float, float]
"""The factor is a + b cos N and the angle c sin N degrees, for the moon's node at longitude N."""
_SOLAR = 1.0, 0.0, 0.0
_AS_M2 = 1.0, -0.037, -2.1
_AS_O1 = 1.009, 0.187, 10.8


@dataclass(frozen=True)
class Constituent:
    """One line of the tidal spectrum, with its phase offset in degrees."""

    name: str
    multiples: tuple[int, int, int, int]
    """Of the four angles above."""
    offset: float
    nodal: _Nodal

    @property
    def frequency(self) -> float:
        """In cycles per second."""
        return float(_PER_CENTURY @ self.multiples / 360 / _CENTURY)

    def wave(self, times: Floats) -> Complexes:
        """f exp i(V + u): the equilibrium tide of unit mean amplitude, as complex numbers."""
        centuries = (times - _J2000) / _CENTURY
        node = np.radians(_NODE[0] + _NODE[1] * centuries)
        argument = _AT_J2000 @ self.multiples + (_PER_CENTURY @ self.multiples) * centuries
        usual, swing, angle = self.nodal
        degrees = argument + self.offset + angle * np.sin(node)
        return (usual + swing * np.cos(node)) * np.exp(1j * np.radians(degrees))


CONSTITUENTS = (
    Constituent("M2", (2, -2, 2, 0), 0, _AS_M2),
    Constituent("K1", (1, 0, 1, 0), 90, (1.006, 0.115, -8.9)),
    Constituent("S2", (2, 0, 0, 0), 0, _SOLAR),
    Constituent("O1", (1, -2, 1, 0), -90, _AS_O1),
    Constituent("N2", (2, -3, 2, 1), 0, _AS_M2),
    Constituent("P1", (1, 0, -1, 0), -90, _SOLAR),
    Constituent("K2", (2, 0, 2, 0), 0, (1.024, 0.286, -17.7)),
    Constituent("Q1", (1, -3, 1, 1), -90, _AS_O1),
    Constituent("M4", (4, -4, 4, 0), 0, (1.0, -0.074, -4.2)),
    Constituent("MS4", (4, -2, 2, 0), 0, _AS_M2),
    Constituent("M6", (6, -6, 6, 0), 0, (1.0, -0.111, -6.3)),
)
"""Most important first: those of Kim (2009, table 5.1), then five that matter in shallow seas.

S1 is left out as it is there, since the sea breeze drives it.
"""


def span_needed(constituent: Constituent) -> float:
    """Rayleigh's criterion: the time to gain a cycle on the mean and on each greater tide."""
    greater = [each.frequency for each in CONSTITUENTS[: CONSTITUENTS.index(constituent)]]
    return 1 / min(abs(constituent.frequency - other) for other in [0.0, *greater])
