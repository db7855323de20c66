"""Where a standing source reaches over a whole record (Kim 2009, 6.4 and 6.5)."""
