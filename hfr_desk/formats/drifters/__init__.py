"""Drifter tracks and sightings, from whatever their trackers write."""
