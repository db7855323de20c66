"""The peers' half of peers.py. It runs in their environment, and imports nothing of HFR Desk.

It works in a folder that holds job.npz and currents.nc, and leaves answers.npz there.
"""

import logging
import sys
import warnings
from datetime import UTC, datetime, timedelta
from importlib.metadata import version
from pathlib import Path

import numpy as np
from timing import least_seconds


def hfradarpy_side(job):
    import geopandas
    import hfradarpy
    import pandas
    from hfradarpy.radials import Radial

    sys.path.insert(0, str(Path(hfradarpy.__file__).parent))  # Its totals import only so.
    import totals

    def tests(radial):
        radial.initialize_qc()
        radial.qc_qartod_syntax()
        radial.qc_qartod_maximum_velocity()
        radial.qc_qartod_radial_count()
        radial.qc_qartod_spatial_median()

    paths = job["paths"].tolist()
    read, radials = least_seconds(lambda: [Radial(path) for path in paths], 10)
    unchecked = [[Radial(path) for path in paths] for _ in range(4)]
    checks, _ = least_seconds(lambda: [tests(radial) for radial in unchecked.pop()], 3)
    # Its land mask is no part of least squares, and ours is not timed either.
    totals.Total.mask_over_land = lambda *_, **__: None
    sites = pandas.DataFrame({"Radial": radials}, [each.metadata["Site"] for each in radials])
    grid = geopandas.GeoSeries.from_xy(*job["points"].T, crs="EPSG:4326")
    combine, (total, _) = least_seconds(
        lambda: totals.combineRadials(sites, grid, float(job["radius"]), 3e3, radials[0].time), 1
    )
    velocity = np.full(job["points"].shape, np.nan)
    velocity[total.data["index"]] = total.data[["VELU", "VELV"]] / 100
    return [read / len(paths), checks / len(paths), combine], velocity


def opendrift_side(job, count):
    from opendrift.models.oceandrift import OceanDrift
    from opendrift.readers.reader_netCDF_CF_generic import Reader

    start = datetime.fromtimestamp(float(job["time"]), UTC).replace(tzinfo=None)

    def seeded():
        model = OceanDrift(loglevel=logging.CRITICAL)
        model.add_reader(Reader("currents.nc"))
        model.set_config("drift:advection_scheme", "runge-kutta4")
        model.set_config("general:coastline_action", "stranding")
        model.set_config("seed:ocean_only", False)
        model.seed_elements(*job["starts"][:count].T, time=start)
        return model

    models = [seeded() for _ in range(3)]
    seconds, result = least_seconds(
        lambda: models.pop().run(
            time_step=600, time_step_output=3600, duration=timedelta(hours=12)
        ),
        2,
    )
    return seconds, np.column_stack([result.lon[:, -1], result.lat[:, -1]])


def main():
    warnings.simplefilter("ignore")
    job = dict(np.load("job.npz"))
    seconds, totals = hfradarpy_side(job)
    drifts = [opendrift_side(job, count) for count in job["counts"]]
    np.savez(
        "answers.npz",
        seconds=seconds + [drift[0] for drift in drifts],
        totals=totals,
        ends=drifts[-1][1],
        versions=[f"{name} {version(name)}" for name in ("hfradarpy", "OpenDrift")],
    )


if __name__ == "__main__":
    main()
