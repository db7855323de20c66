"""Coastlines, outlines and places."""
