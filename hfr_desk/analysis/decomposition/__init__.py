"""The currents taken apart by cause (Kim 2009, chapter 5)."""
