"""Subsurface."""
