"""The operator's work, and the files that keep it."""
