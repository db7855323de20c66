"""Currents, and the layers that come from them, as files."""
