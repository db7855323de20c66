"""One deployment: its files, settings, cache and incremental pipeline."""
