"""What the radars write: radials and totals."""
