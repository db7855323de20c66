"""Real radials with an error planted in them, as a hurried set-up would have made them."""

from dataclasses import replace

from hfr_desk.core.geodesy import travel
from hfr_desk.core.times import HOUR, parse_time


def edited(snapshot, change, as_of=None, hours=48):
    """The snapshot as of a time, from its last `hours` of files, each passed through `change`.

    `change` gives a file, a list of files or None.
    """
    as_of = parse_time(as_of) if isinstance(as_of, str) else as_of or snapshot.now
    entries = []
    for entry in snapshot.inventory.entries:
        made = change(entry.file) if entry.file else None
        files = made if isinstance(made, list) else [made] if made else []
        entries += [replace(entry, file=f) for f in files if f.time > as_of - hours * HOUR]
    return replace(snapshot, inventory=_Files(entries, snapshot.inventory)).at(as_of)


class _Files:
    def __init__(self, entries, inventory):
        self.entries, self.files = entries, [entry.file for entry in entries]
        self.roots, self.missing = inventory.roots, inventory.missing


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
