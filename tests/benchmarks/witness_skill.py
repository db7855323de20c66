"""The witness test on every pair of the Catalan network of 2026, and the drifters' test.

python -m tests.benchmarks.witness_skill [PAIR...]

Each pair forecasts from its last day of files, and each other site that sees the water where their
beams cross is a witness. The exit status is 1 if PBCN's test of AREN and GNST misses its target.
"""

import csv
import sys
from collections import defaultdict
from itertools import combinations

import numpy as np

from hfr_desk.core.geodesy import course
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.errors import RandomErrors
from hfr_desk.drift.settings import DriftSettings
from hfr_desk.forecast.calibration import unresolved_variance
from hfr_desk.forecast.witness import Witness, judge_by
from hfr_desk.formats.radar.discovery import read_file
from tests import oceans
from tests.benchmarks.real_skill import network
from tests.records import DATA

SITES = ("CREU", "BEGU", "TOSS", "AREN", "PBCN", "GNST")
"""From north to south. Sites more than three places apart see no water in common."""
DRIFTER_CELL = 6e3
"""The grid of the Mid-Atlantic network's totals, through which the radar tracks were run."""


def unflagged(paths):
    return [file.select(file.flags == 0) for path in paths for file in read_file(path)[0].files]


def witnesses(pair):
    heard, others = defaultdict(list), [site for site in SITES if site not in pair]
    futures = [network(site).forecasts() for site in others]
    for (past, _), *later in zip(network(",".join(pair)).forecasts(), *futures, strict=True):
        field = make_forecast(Snapshot().updated(past, Settings()))
        for site, (_, own) in zip(others, later, strict=True):
            testimony = judge_by(field, unflagged(path for _, path in own))
            heard[site] += [testimony] if testimony and testimony.crossed else []
    return [Witness(site, own) for site, own in heard.items() if own]


def tracks(name):
    """Each track's longitude and latitude by the hour."""
    found = defaultdict(dict)
    with (DATA / "ground-truth" / name).open() as table:
        for key, time, lat, lon in list(csv.reader(table))[1:]:
            found[key][round(parse_time(time) / HOUR)] = float(lon), float(lat)
    return found


def drifter_misses(hours):
    """The metres by which each track through observed radar currents missed the real drifter."""
    drifter, misses = tracks("sldmb-2016.csv")["43411"], []
    for track in tracks("radar-tracks-for-43411.csv").values():
        if (end := min(track) + hours) in track and end in drifter:
            misses.append(course(*track[end], *drifter[end])[2])
    return np.array(misses)


def unresolved_spread(hours, cell=DRIFTER_CELL, count=2000):
    """The metres that particles stray in exactly known currents, as in `drifter_misses`."""
    field = oceans.uniform_field(0.0, 0.0, unresolved_variance(cell), hours=0)
    errors = RandomErrors(field, count, DriftSettings().diffusivity, seed=0)
    start = np.tile(oceans.place(0, 0), (count, 1))
    strayed = sum(errors(start, oceans.START, HOUR / 2) * HOUR / 2 for _ in range(2 * hours))
    return np.hypot(*strayed.T)


def main(names):
    use_one_thread()
    for hours in (3, 6, 12, 24):
        real, ours = drifter_misses(hours), unresolved_spread(hours)
        print(
            f"{hours} h: the drifter was missed by {real.mean() / 1e3:.1f} km, particles stray "
            f"{ours.mean() / 1e3:.1f} km, and their 90% circle holds "
            f"{np.sum(real <= np.quantile(ours, 0.9))} of {len(real)}"
        )
    pairs = [(a, b) for a, b in combinations(SITES, 2) if SITES.index(b) - SITES.index(a) <= 3]
    missed = 0
    for pair in [tuple(name.split(",")) for name in names] or pairs:
        for found in map(Witness.as_json, witnesses(pair)):
            print(",".join(pair), found, flush=True)
            if (*pair, found["site"]) == ("AREN", "GNST", "PBCN"):
                missed = not 86 <= found["held_90_percent"] <= 96
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
