"""Follow releases through a current file with OpenDrift, in a Python that has it installed.

python opendrift_run.py currents.nc '[[lon, lat], ...]'

Prints the hourly longitudes and latitudes as JSON. Wind, dispersion and the coast are off.
"""

import json
import sys
from datetime import timedelta

import numpy as np
from opendrift.models.oceandrift import OceanDrift
from opendrift.readers.reader_netCDF_CF_generic import Reader

if __name__ == "__main__":
    reader, model = Reader(sys.argv[1]), OceanDrift(loglevel=50)
    lon, lat = np.array(json.loads(sys.argv[2])).T
    model.add_reader(reader)
    model.set_config("general:use_auto_landmask", False)
    model.set_config("environment:constant:land_binary_mask", 0)
    model.set_config("drift:advection_scheme", "runge-kutta4")
    model.seed_elements(lon=lon, lat=lat, time=reader.start_time, wind_drift_factor=0)
    result = model.run(duration=timedelta(hours=12), time_step=600, time_step_output=3600)
    print(json.dumps([result.lon.values.tolist(), result.lat.values.tolist()]))
