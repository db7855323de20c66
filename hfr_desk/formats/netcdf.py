"""What every use of netCDF4 shares."""

import threading

LOCK = threading.RLock()
"""The netCDF library is not thread-safe, even across different files. Hold this to use it."""

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
