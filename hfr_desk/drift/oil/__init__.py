"""What becomes of spilled oil: its weathering and its budget."""
