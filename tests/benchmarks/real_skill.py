"""Forecast skill on the real records, beside the yardstick: plain OI with a Gaussian process.

python -m tests.benchmarks.real_skill [RECORD...]
"""

import sys

import numpy as np

from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.deployment.replay import measure_skill
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from tests.records import DATA

RECORDS = {
    # The first origin, hours between origins, their number, and the yardstick's cm/s and ratio.
    "catalonia": ("2023-03-02T23:00", 13, 8, 11.54, 0.96),
    "new-jersey": ("2018-03-01T12:00", 17, 8, 13.75, 0.76),
    "liguria": ("2022-09-01T11:00", 1, 1, 9.20, 0.87),
    "biscay": ("2018-09-01T11:00", 1, 1, 13.23, 0.93),
}


def main(names):
    """The exit status is the number of records on which the yardstick was not beaten."""
    use_one_thread()
    missed = 0
    for name in names or RECORDS:
        first, step, count, yardstick, its_ratio = RECORDS[name]
        origins = parse_time(first) + step * HOUR * np.arange(count)
        skill = measure_skill(Snapshot().updated([DATA / name], Settings()), origins.tolist())
        (ours, share), (held, _), (paper, _) = map(
            skill.overall, ("stps", "persistence", "barrick")
        )
        missed += ours >= yardstick or ours / held > its_ratio + 0.02 or share < 0.6
        print(
            f"{name}: {ours:.2f} cm/s (yardstick {yardstick}), ratio {ours / held:.3f} "
            f"({its_ratio}), {share:.0%} of radials; the paper's model {paper:.2f} cm/s"
        )
        for model in skill.scores:
            curves = skill.curves(model)
            print(
                f"  {model}: 12 h separation {curves['separation_km'][11]:.2f} km; 90% area held "
                f"{curves['held_90_percent'][[2, 5, 11]].round()}% at 3, 6, 12 h; "
                f"{curves['area_90_km2'][11]:.0f} km² at 12 h",
                flush=True,
            )
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
