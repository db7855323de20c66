"""Checks on radials, and the health of the sites that measure them."""
