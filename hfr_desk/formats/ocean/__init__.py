"""Ocean models' surface currents."""
