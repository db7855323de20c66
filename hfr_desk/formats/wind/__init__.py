"""Wind, typed or in files."""
