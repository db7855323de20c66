"""Wind response."""
