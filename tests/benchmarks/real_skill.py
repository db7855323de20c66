"""Forecast skill and honest areas on the real records, beside the yardstick.

python -m tests.benchmarks.real_skill [--keep FOLDER] [RECORD...]

Both forecasters get the same files, and are scored on the same later radials: those that are in
both fields. `--keep` keeps the yardstick's forecasts for the next run, and `--later H` moves every
forecast by so many hours. The exit status is the number of targets that were missed.

The 90% areas are checked against tracks through the later maps of the forecast's own sites, whole
and without the allowance for the radars' error, and through those of all the network's sites.
"""

import argparse
import re
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR, iso, parse_time
from hfr_desk.deployment import maps
from hfr_desk.deployment.forecasts import forecast_of, make_forecast
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.forecast.checks import LEADS, check_tracks, later_tracks
from hfr_desk.formats.wind.source import WindSource
from hfr_desk.mapping.maps import map_sequence
from tests.benchmarks import yardstick
from tests.records import DATA

WIND_ERROR = 2.0
"""Of each component of a forecast wind, in m/s, with a memory of six hours."""


@dataclass(frozen=True)
class Record:
    folder: str
    first: str
    every: int = 1
    count: int = 1
    sites: str = ""
    histories: tuple[int, ...] = (54,)
    """The hours of files that the forecasts are given, in turn."""
    chosen_on: bool = False
    target: float = 1.0
    wind: str = ""

    def files(self):
        """Each radial file with its time, from its name."""
        for path in sorted((DATA / self.folder).rglob("*.ruv*")):
            if any(site in path.name for site in self.sites.split(",")):
                parts = re.search(r"(\d{4})_(\d\d)_(\d\d)_(\d\d)(\d\d)", path.name).groups()
                yield parse_time("{}-{}-{}T{}:{}".format(*parts)), path

    def forecasts(self):
        """The files before each forecast, and the (lead, file) pairs after it."""
        files = list(self.files())
        for number in range(self.count):
            origin = parse_time(self.first) + number * self.every * HOUR
            leads = [(round((time - origin) / HOUR), path) for time, path in files]
            history = self.histories[number % len(self.histories)]
            yield (
                [path for lead, path in leads if -history < lead <= 0],
                [(lead, path) for lead, path in leads if 0 < lead <= LEADS],
            )


def network(sites, chosen_on=False, count=6):
    every = 90 // (count - 1)
    return Record("catalonia-2026", "2026-01-14T15:00", every, count, sites, (13, 24), chosen_on)


RECORDS = {
    "catalonia": Record("catalonia", "2023-03-02T23:00", 13, 8, chosen_on=True),
    "new-jersey": Record(
        "new-jersey", "2018-03-01T20:00", 9, 16, "", (54,), True, 0.99, "jfk-wind-2018.csv"
    ),
    "liguria": Record("liguria", "2022-09-01T08:00", 3, 2, chosen_on=True),
    **{sites: network(sites, True) for sites in ("AREN", "CREU", "GNST", "PBCN")},
    **{sites: network(sites, True) for sites in ("AREN,GNST", "BEGU,CREU")},
    "biscay": Record("biscay", "2018-09-01T08:00", 3, 2),
    **{sites: network(sites) for sites in ("BEGU", "TOSS")},
    **{sites: network(sites) for sites in ("GNST,PBCN", "AREN,TOSS", "BEGU,TOSS")},
    "six-sites": network("", count=3),
}


def with_forecast_error(wind, as_of):
    """The wind, plus an error after the as-of time that grows toward `WIND_ERROR`."""
    random, velocity, error = np.random.default_rng(int(as_of)), wind.velocity.copy(), 0.0
    for index in np.flatnonzero(wind.times > as_of)[: 2 * LEADS]:
        kept = np.exp(-(wind.times[index] - wind.times[index - 1]) / (6 * HOUR))
        error = kept * error + np.sqrt(1 - kept**2) * random.normal(0, WIND_ERROR, 2)
        velocity[index] += error
    return replace(wind, velocity=velocity)


def track_checks(snapshot, fields, paths):
    """Each field's areas against the tracks through the maps of these past and later files."""
    gridding, both = forecast_of(snapshot).fits.gridding, snapshot.updated(paths, Settings())
    slots = both.schedule.between(snapshot.schedule.last, both.schedule.last)
    mapped = map_sequence(gridding, maps.fits_of(both, gridding, slots))
    boundary, diffusivity = (
        maps.boundary_of(maps.forecast_area(snapshot)),
        Settings().drift.diffusivity,
    )
    truth = later_tracks(fields[0], mapped, boundary)
    return [truth and check_tracks(field, truth, boundary, diffusivity, 100) for field in fields]


def held(checks):
    """The percentages of the tracks that the 90% areas held at 3, 6 and 12 hours."""
    return 100 * np.nanmean(np.hstack([each.held[1, [2, 5, 11]] for each in checks if each]), 1)


def measure(record, kept):
    """Each forecaster's RMS error in cm/s, the share of radials scored, and our track checks."""
    errors, checks = defaultdict(list), defaultdict(list)
    everything = replace(record, sites="").forecasts()
    for number, (past, later) in enumerate(record.forecasts()):
        snapshot = Snapshot().updated(past, Settings())
        fields = {"ours": make_forecast(snapshot)}
        own = [*past, *(path for _, path in later)]
        whole, bare = track_checks(snapshot, [fields["ours"], forecast_of(snapshot).bare], own)
        checks["own"].append(whole)
        checks["bare"].append(bare)
        if record.sites:
            before, after = next(everything)
            paths = [*before, *(path for _, path in after)]
            checks["network"] += track_checks(snapshot, [fields["ours"]], paths)
        if record.wind:
            wind = snapshot.read_wind(WindSource(path=str(DATA / "ground-truth" / record.wind)))
            winds = {"wind": wind, "forecast wind": with_forecast_error(wind, snapshot.now)}
            fields |= {key: make_forecast(replace(snapshot, wind=w)) for key, w in winds.items()}
        currents = {key: field.masked(field.velocity) for key, field in fields.items()}
        currents["persistence"] = currents["ours"][[0] * (LEADS + 1)]
        grid = fields["ours"].grid
        for key, values in currents.items():
            errors[key].append(yardstick.errors(grid.lat, grid.lon, values, later))
        plain = yardstick.forecast(past, Path(f"{kept}-{number}.nc"))
        errors["yardstick"].append(yardstick.errors(*plain, later))
    table = np.array([np.concatenate(each) for each in errors.values()])
    scored = np.isfinite(table).all(axis=0)
    rms = 100 * np.sqrt(np.mean(table[:, scored] ** 2, axis=1))
    return dict(zip(errors, rms, strict=True)), scored.mean(), checks


def main(names, keep, later):
    use_one_thread()
    missed, ratios = 0, {True: [], False: []}
    print(
        "| record | cm/s | ÷ yardstick | ÷ persistence | scored | km, km² at 12 h "
        "| 90% held: own maps | bare | network's maps |"
    )
    for name in names or RECORDS:
        record = replace(RECORDS[name], first=iso(parse_time(RECORDS[name].first) + later * HOUR))
        rms, share, checks = measure(record, keep / f"{name}{f'{later:+}' * bool(later)}")
        ratio, gain = rms["ours"] / rms["yardstick"], rms["ours"] / rms["persistence"]
        shares, own = [held(each) for each in checks.values()], list(filter(None, checks["own"]))
        miss = np.nanmean(np.hstack([check.separation[11] for check in own])) / 1e3
        size = np.nanmean(np.hstack([check.size[1, 11] for check in own])) / 1e6
        ratios[record.chosen_on].append(ratio)
        missed += sum([ratio > record.target, gain > 1, any(abs(shares[0].round() - 90) > 5)])
        print(
            f"| {name} | {rms['ours']:.2f} | {ratio:.3f} | {gain:.3f} | {share:.0%} | "
            f"{miss:.1f}, {size:.0f} |",
            *(f"{', '.join(f'{each:.0f}' for each in three)} |" for three in shares),
            flush=True,
        )
        for key in sorted(rms.keys() & {"wind", "forecast wind"}):
            print(f"  with the {key}: {rms[key]:.2f} cm/s, {rms[key] / rms['persistence']:.3f}")
            missed += rms[key] > rms["ours"]
        if "wind" in rms:
            missed += rms["wind"] > min(14.1, 0.8 * rms["persistence"])
    for chosen_on, own in ratios.items():
        if own:
            print(
                f"Mean of the {'chosen-on' if chosen_on else 'other'} records: {np.mean(own):.3f}"
            )
            missed += np.mean(own) > 0.97
    return int(missed)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("records", nargs="*")
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--later", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(arguments.records, arguments.keep or Path(scratch), arguments.later))
