"""Particles carried by a current field, and the areas that they mark out."""
