"""Where to search, and what a search that found nothing implies."""
