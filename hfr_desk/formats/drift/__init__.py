"""A drift forecast in each format that it is handed over or kept in."""
