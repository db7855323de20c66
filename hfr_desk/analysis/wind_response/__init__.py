"""The response of the surface current to the wind (Kim, Cornuelle and Terrill 2009)."""
