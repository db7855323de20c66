"""Values on other people's grids."""
