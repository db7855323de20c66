"""Files that other files show to be wrong: misplaced, copied, or a bad start."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from hfr_desk.core.geodesy import course, position_text
from hfr_desk.core.radials import Radials, Site, by_site
from hfr_desk.core.times import DAY
from hfr_desk.quality.cells import Cells
from hfr_desk.quality.qartod import JUMP, typical

LATER_FILES = 12
"""A first file is compared with so many later ones, which span a tide if they are hourly."""
_NO_FIX = 0.01
"""A receiver without a GPS fix reports a position within this many degrees of 0N 0E."""
_FARTHEST_MOVE = 50e3
"""A crew may move a radar a few kilometres between two files, but not this far."""
_SAME_COAST = 300e3
_FEWEST_VECTORS = 20
_MOST_BAD_FILES = 3


def misplaced(files: Sequence[Radials]) -> dict[Radials, str]:
    """The files whose site cannot be where they say, each with the reason.

    Where a site has two far-apart positions within a day, the one nearer to more files is right.
    """
    radials, found = [file for file in files if file.kind != "total"], {}
    for file in radials:
        if max(abs(file.site.lat), abs(file.site.lon)) < _NO_FIX:
            found[file] = (
                f"It places {file.site.name} at 0N 0E, as a radar without a GPS fix does. "
                "Check the site's GPS antenna and its position setting."
            )
    radials = [file for file in radials if file not in found]
    times, lon, lat = np.reshape([(f.time, f.site.lon, f.site.lat) for f in radials], (-1, 3)).T
    for name, own in by_site(radials).items():
        places = list(dict.fromkeys(file.site for file in own))
        if all(_apart(places[0], each) < _FARTHEST_MOVE / 2 for each in places[1:]):
            continue
        distance = {each: course(each.lon, each.lat, lon, lat)[2] for each in places}
        for file in own:
            near = np.abs(times - file.time) < DAY
            rivals = dict.fromkeys(each.site for each in own if abs(each.time - file.time) < DAY)
            support = {
                each: [(distance[each][near] < far).sum() for far in (_SAME_COAST, _FARTHEST_MOVE)]
                for each in rivals
            }
            right = max(rivals, key=support.__getitem__)
            if (apart := _apart(right, file.site)) > _FARTHEST_MOVE:
                found[file] = (
                    f"It places {name} at {position_text(file.site.lat, file.site.lon)}, "
                    f"{apart / 1e3:,.0f} km from where its other files do. Check the site's "
                    "position setting."
                )
    return found


def copies(files: Sequence[Radials]) -> dict[Radials, str]:
    """The files that repeat another site's measurements, each with that site's code.

    The files are in order of time. The code that was in use first is taken for the real one.
    """
    rank = {name: n for n, name in enumerate(dict.fromkeys(file.site.name for file in files))}
    found = {}
    for _, together in groupby(files, key=lambda file: file.time):
        first: dict[bytes, str] = {}
        for file in sorted(together, key=lambda file: rank[file.site.name]):
            velocity = file.vectors.velocity
            if len(velocity) >= _FEWEST_VECTORS and np.ptp(velocity) > 0:
                name = first.setdefault(velocity.tobytes(), file.site.name)
                if name != file.site.name:
                    found[file] = name
    return found


def is_bad_start(file: Radials, later: Sequence[Radials]) -> bool:
    """Whether a file with no past is unlike the files after it, which are like one another.

    It must lie before a leap, within the first few files, and resemble no file after that leap.
    A tide has no leap, and comes round again.
    """
    if len(later) < 2:
        return False
    own = Cells(file, file.flags == 0)
    keys = own.keys[file.flags == 0]
    series = [own.at(keys), *(Cells(each, each.flags == 0).at(keys) for each in later)]
    steps = np.array([typical(np.abs(one - other)) for one, other in pairwise(series)])
    distances = np.array([typical(np.abs(series[0] - each)) for each in series[1:]])
    for leap in range(min(_MOST_BAD_FILES, len(later) - 1)):
        usual, apart = (each[np.isfinite(each)] for each in (steps[leap + 1 :], distances[leap:]))
        if len(usual) and len(apart) and steps[leap] > max(JUMP, 4 * np.median(usual)):
            return bool(apart.min() > JUMP)
    return False


def _apart(one: Site, other: Site) -> float:
    return float(course(one.lon, one.lat, other.lon, other.lat)[2])
