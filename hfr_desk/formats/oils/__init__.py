"""Oils: the built-in table, and records of the ADIOS oil database."""
