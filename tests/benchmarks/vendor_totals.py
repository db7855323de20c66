"""Our maps against the Catalan network's own totals, at its grid points, every sixth hour.

python -m tests.benchmarks.vendor_totals
"""

import numpy as np

from hfr_desk.core.radials import pool
from hfr_desk.core.threads import use_one_thread
from hfr_desk.deployment.maps import MapRequest, make_map, map_area
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.radar.discovery import read_file
from hfr_desk.mapping.least_squares import Neighbourhoods
from hfr_desk.mapping.maps import current_at
from tests.records import DATA

VENDOR_RADIUS = 6e3


def differences(snapshot, path):
    """The size of the vector difference at each of the vendor's points, by method, in m/s."""
    (file,) = read_file(path)[0].files
    points, vendor = file.vectors[file.vectors.site == 0], file.vectors.velocity.reshape(2, -1).T
    radials = pool(current_at(snapshot.files, file.time))
    plane = map_area(snapshot, file.time).domain.projection
    near = Neighbourhoods(radials, points.lon, points.lat, VENDOR_RADIUS, plane)
    ours = {"uwls": near.fit(False, snapshot.settings.maps.largest_gdop).velocity}
    for method in ("oi", "oma"):
        field = make_map(snapshot, MapRequest(method, file.time))
        ours[method] = field.grid.interpolate(field.velocity[0], points.lon, points.lat)
    return {method: np.linalg.norm(each - vendor, axis=1) for method, each in ours.items()}


def main():
    use_one_thread()
    snapshot = Snapshot().updated([DATA / "catalonia" / "radials"], Settings())
    paths = sorted((DATA / "catalonia" / "vendor-totals").iterdir())[1::6]
    hours = [differences(snapshot, path) for path in paths]
    for method in hours[0]:
        pooled = np.nanmedian(np.concatenate([hour[method] for hour in hours]))
        worst = max(np.nanmedian(hour[method]) for hour in hours)
        print(f"{method}: median {100 * pooled:.2f} cm/s; in the worst hour {100 * worst:.2f}")


if __name__ == "__main__":
    main()
