"""What every use of netCDF4 shares."""

import threading
from typing import Any

import numpy as np

LOCK = threading.RLock()
"""The netCDF library is not thread-safe, even across different files. Hold this to use it."""

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
_READ_AHEAD = 1 << 16


def from_memory(data: bytes) -> Any:
    """A `netCDF4.Dataset` of these bytes. No name reaches the library, so none is taken for a URL.

    The library reads a classic file's header in blocks, and fails if the last block passes the
    end of a small file. Such a file is padded. It is whole if the padding changes no value.
    """
    import netCDF4

    try:
        return netCDF4.Dataset("memory", memory=data)
    except OSError:
        if not data.startswith(b"CDF") or len(data) > 16 * _READ_AHEAD:
            raise
        values = []
        for filler in (b"\x00", b"\x01"):
            with netCDF4.Dataset("memory", memory=data + filler * _READ_AHEAD) as dataset:
                variables = dataset.variables.values()
                if not variables or sum(each.size for each in variables) > len(data):
                    raise
                dataset.set_auto_maskandscale(False)
                values.append([np.asarray(each[...]).tobytes() for each in variables])
        if values[0] != values[1]:
            raise
        return netCDF4.Dataset("memory", memory=data + bytes(_READ_AHEAD))
