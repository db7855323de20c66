"""Frozen value types and geometry. Everything here is SI, UTC and WGS84."""
