"""Physical constants at their usual values, in SI units."""

GRAVITY = 9.81
AIR_DENSITY = 1.22
WATER_DENSITY = 1025.0
