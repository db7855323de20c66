"""Simulated oceans, and simulated radars that write real LLUV files about them."""
