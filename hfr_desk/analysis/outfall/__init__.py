"""When the plume of a submerged outfall reaches the surface (Kim 2009, section 6.3.2)."""
