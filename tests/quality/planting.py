"""Real radials with an error planted in them, as a hurried set-up would have made them."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from hfr_desk.core.geodesy import travel
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.deployment.inventory import Found
from hfr_desk.formats.radar.discovery import Listing, Reading


def edited(snapshot, change, as_of=None, hours=48):
    """The snapshot as of a time, from its last `hours` of files, each passed through `change`.

    `change` gives a file, a list of files or None.
    """
    as_of = parse_time(as_of) if isinstance(as_of, str) else as_of or snapshot.now
    found = {}
    for entry in snapshot.inventory.holding(-math.inf, None, {})[1]:
        near = entry.file and abs(entry.file.time - as_of) < (hours + 12) * HOUR
        made = change(entry.file) if near else None
        for file in made if isinstance(made, list) else [made] if made else []:
            if file.time > as_of - hours * HOUR:
                path = Path(str(len(found)))
                listing, reading = Listing(path, 0, entry.modified), Reading(entry.label, (file,))
                found[path] = Found(listing, None, (reading,))
    return replace(snapshot, inventory=replace(snapshot.inventory, found=found)).at(as_of)


def at_site(name, change, since=0.0):
    return lambda file: change(file) if file.site.name == name and file.time >= since else file


def placed(file, lat, lon):
    site, vectors = file.site, file.vectors
    vectors = replace(vectors, lon=vectors.lon + lon - site.lon, lat=vectors.lat + lat - site.lat)
    return replace(file, site=replace(site, lat=lat, lon=lon), vectors=vectors)


def moved(file, metres):
    lon, lat, _ = travel(file.site.lon, file.site.lat, 0.0, metres)
    return placed(file, float(lat), float(lon))


def renamed(file, name):
    return replace(file, site=replace(file.site, name=name))


def ahead(file, hours):
    """As from a radar whose clock is so many hours ahead."""
    return replace(file, time=file.time + hours * HOUR)


def noisy(file, spread):
    noise = np.random.default_rng(int(file.time)).normal(0, spread, len(file))
    return replace(file, vectors=replace(file.vectors, velocity=file.vectors.velocity + noise))
