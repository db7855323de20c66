"""Open-boundary modal analysis: domain, mesh, modes and fit."""
