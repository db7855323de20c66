"""From radials to maps of the current."""
