"""Comparing measurements, whatever file or wording they came from."""

import hashlib

import numpy as np

from hfr_desk.core.wind import Wind


def fingerprint(value):
    """Equal for equal radials, or for equal winds."""
    if isinstance(value, Wind):
        places = value.lon, value.lat, np.array(value.stations)
        head, arrays = b"", (value.times, value.velocity, *places, np.ones(int(value.open_ended)))
    else:
        head = repr((value.site, value.time, value.resolution)).encode()
        arrays = *value.vectors.columns, value.flags
    return hashlib.sha1(head + b"".join(each.tobytes() for each in arrays)).hexdigest()
