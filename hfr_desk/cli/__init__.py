"""The hfr-desk command."""
