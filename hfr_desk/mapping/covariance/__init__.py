"""Gap filling from the measured covariance of totals (Kim, Terrill and Cornuelle 2007)."""
