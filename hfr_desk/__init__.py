"""HFR Desk: surface currents and drift forecasts from HF radar."""
