"""Keeping the libraries off the network, whatever the environment says.

Three of them can reach it. PROJ downloads datum grids, which is turned off here. GDAL follows
links, and `formats/geometry/gdal.py` gives it none. netCDF4 opens a name that looks like a URL,
so it is given only a file's content or an absolute path.
"""

import os
import sys


def stay_offline() -> None:
    """Called when the package is imported. It imports nothing, so a start is no slower.

    pyproj, GDAL and ecCodes each bring a copy of PROJ. All read this variable, and it overrides
    their `proj.ini`.
    """
    os.environ["PROJ_NETWORK"] = "OFF"
    if pyproj := sys.modules.get("pyproj"):  # A script has imported it, so it has read the old one.
        pyproj.network.set_network_enabled(False)
