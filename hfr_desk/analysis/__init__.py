"""Analyses of a whole record: wind response, decomposition, spectra and subsurface currents."""
