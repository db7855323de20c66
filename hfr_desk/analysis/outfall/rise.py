"""The rise and dilution of a diffuser's buoyant plume, by the entrainment equations.

Kim (2009, section 6.3.2) uses the empirical relations of Roberts, Snyder and Baumgartner (1989),
and does not print them. This module does not use them. It integrates the top-hat plume equations
of Morton, Taylor and Turner (1956) up through the measured density profile:

    dQ/dz = √(E_shear² + E_current²)      Q: volume flux
    d(M²)/dz = 2 Q F                      M = Q w: flux of vertical momentum
    F = (g/ρ₀) (ρ_sea Q − ∫ ρ dQ)         F: buoyancy flux

The plume's cross-section is A = Q / √(w² + u²) in a current u. Each entrainment term is the lesser
of that for n separate round plumes and that for one line plume of length L with round ends, so the
plumes merge where a line entrains less:

    E_shear = 2 w min(α_round √(π A n), √(α_line² L² + α_round² π A))
    E_current = β min(2 u √(π A n), √(u_across² L² + 4 π A u²))

The jets' momentum at the ports is ignored, as it may be where buoyancy dominates.
"""

from dataclasses import dataclass

import numpy as np

from hfr_desk.analysis.constants import GRAVITY, WATER_DENSITY
from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.progress import Progress, silent

LINE_ENTRAINMENT = 0.11 * 2**0.5
"""α_line: 0.11 ± 15% (Richardson and Hunt 2022), converted from a Gaussian to a top hat."""
ROUND_ENTRAINMENT = 0.083 * 2**0.5
"""α_round: likewise, from the usual laboratory value, 0.083."""
CURRENT_ENTRAINMENT = 0.6
"""β: the usual value for a plume that a current has bent over."""
_STEPS = 300
"""With this many, the rise is within 1% of the exact solutions in the tests."""


@dataclass(frozen=True)
class Diffuser:
    """A straight row of equal ports. The depth and the spacing are in metres."""

    depth: float
    ports: int
    spacing: float
    discharge: float
    """Of all the ports together, in m³/s."""
    density: float
    """Of the effluent, in kg/m³."""

    @property
    def length(self) -> float:
        """Each port of a row serves one spacing of the line."""
        return self.ports * self.spacing if self.ports > 1 else 0.0


@dataclass(frozen=True, eq=False)
class Rise:
    """One value for each profile."""

    top: Floats
    """Metres above the ports at which the plume stops rising; their depth if it surfaces."""
    level: Floats
    """The height at which it spreads: where it becomes as dense as the sea, or the surface."""
    dilution: Floats
    """The flux-averaged dilution Q/Q₀ at that level."""
    surfaces: Bools
    """Whether its top reaches the surface, which is Kim's (2009) test."""


def plume_rise(
    diffuser: Diffuser,
    density: Floats,
    speed: Floats,
    across: Floats,
    progress: Progress = silent,
) -> Rise:
    """Integrate the module's equations by the midpoint rule, for many profiles at once.

    The arrays are (profile, level), on levels evenly spaced from the surface down to the ports:
    the sea's potential density, the current's speed, and its part across the diffuser. The
    effluent must be lighter than the sea at the ports.
    """
    count, reduced = len(density), GRAVITY / WATER_DENSITY
    # The plume changes fastest near the ports, so the steps grow with the height.
    heights = diffuser.depth * np.linspace(0, 1, _STEPS + 1) ** 2

    def at(values: Floats, height: float) -> Floats:
        place = (1 - height / diffuser.depth) * (values.shape[1] - 1)
        above = min(int(place), values.shape[1] - 2)
        return values[:, above] + (place - above) * (values[:, above + 1] - values[:, above])

    def buoyancy(state: Floats, height: float) -> Floats:
        return reduced * (at(density, height) * state[0] - state[2])

    def slopes(state: Floats, height: float) -> Floats:
        """Of Q, M² and the mass flux."""
        rising = np.sqrt(np.maximum(state[1], 1e-18)) / state[0]
        inflow = _entrainment(diffuser, state[0], rising, at(speed, height), at(across, height))
        force = 2 * state[0] * buoyancy(state, height)
        return np.array([inflow, force, at(density, height) * inflow])

    flux = diffuser.discharge
    state = np.outer([flux, 0.0, flux * diffuser.density], np.ones(count))
    lift = buoyancy(state, 0.0)
    # Each port starts at a pure plume's own speed scale, (F²/Q)^(1/5), which it soon forgets.
    state[1] = flux**2 * (lift**2 / flux / diffuser.ports) ** 0.4
    top, level = np.full((2, count), diffuser.depth)
    volume, rising = np.full(count, flux), np.ones(count, bool)
    for low, step in zip(heights, np.diff(heights), strict=False):
        progress("Following the plume upward", low / diffuser.depth)
        middle = state + step / 2 * slopes(state, low)
        after = np.where(rising, state + step * slopes(middle, low + step / 2), state)
        next_lift = buoyancy(after, low + step)
        # The plume may pass a weak layer and be buoyant again, so the highest such level counts.
        lighter, share = rising & (lift > 0), _share_positive(lift, next_lift)
        level[lighter] = (low + step * share)[lighter]
        volume[lighter] = (state[0] + share * (after[0] - state[0]))[lighter]
        stops = rising & (after[1] <= 0)
        top[stops] = (low + step * _share_positive(state[1], after[1]))[stops]
        state, lift, rising = after, next_lift, rising & ~stops
    return Rise(top, np.minimum(level, top), volume / flux, rising)


def _entrainment(
    diffuser: Diffuser, volume: Floats, rising: Floats, speed: Floats, across: Floats
) -> Floats:
    """dQ/dz, from the plume's own shear and from the current."""
    circle, length = np.pi * volume / np.hypot(rising, speed), diffuser.length
    apart = np.sqrt(circle * diffuser.ports)
    merged = np.hypot(LINE_ENTRAINMENT * length, ROUND_ENTRAINMENT * np.sqrt(circle))
    shear = 2 * rising * np.minimum(ROUND_ENTRAINMENT * apart, merged)
    swept = np.minimum(2 * speed * apart, np.hypot(across * length, 2 * speed * np.sqrt(circle)))
    return np.hypot(shear, CURRENT_ENTRAINMENT * swept)


def _share_positive(before: Floats, after: Floats) -> Floats:
    """The share of a step for which a value that starts positive stays so."""
    crosses = (before > 0) & (after <= 0)
    return np.divide(before, before - after, out=np.ones_like(before), where=crosses)
