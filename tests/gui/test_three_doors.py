"""One request gives one result, through the window, the command line and the API."""

import json
from dataclasses import replace

import numpy as np
import xarray

from hfr_desk import Deployment
from hfr_desk.cli.main import main
from hfr_desk.core.times import stamp
from hfr_desk.deployment.cache import CACHE
from hfr_desk.formats.drift.netcdf import as_dataset
from hfr_desk.formats.netcdf import LOCK
from hfr_desk.formats.wind.source import WindSource
from tests import oceans

WIND = "NW 12 kn"


def test_a_drift_a_forecast_and_a_map(operator, small, tmp_path, capsys):
    session = operator.window.session
    operator.open(small)
    session.change(settings=replace(session.settings, wind=WindSource(WIND)))
    operator.settle()
    operator.click_map(*oceans.SMALL_SEA)
    operator.settle()
    shown, currents = operator.window.releases.chosen_drift, operator.window.currents
    release, when = shown.release, stamp(shown.release.time)
    flags = {"lat": release.lat, "lon": release.lon, "object": release.kind, "time": when}

    def written(command, **flags):
        path, words = tmp_path / f"{command}.nc", [f"--{k}={v}" for k, v in flags.items()]
        assert main([command, str(small), f"--wind={WIND}", *words, "--json", f"--out={path}"]) == 0
        with LOCK:
            return xarray.load_dataset(path), json.loads(capsys.readouterr().out)

    CACHE.clear()
    deployment = Deployment(small, wind=WIND)
    result, (file, (printed,)) = deployment.drift(**flags), written("drift", **flags)
    for dataset in (result.to_xarray(), file):
        for name in ("lon", "lat"):
            assert np.array_equal(dataset[name], as_dataset([shown])[name], equal_nan=True)
    assert shown.trust == result.trust == printed["trust"]
    codes = [[each.code for each in door.cautions] for door in (shown, result)]
    assert codes == [[each["code"] for each in printed["cautions"]]] * 2
    currents.go_to(session.snapshot.now)
    operator.settle()
    for command, frame in (("forecast", currents.forecast), ("map", currents.frame)):
        east = frame.field.masked(frame.field.velocity)[..., 0]
        for dataset in (getattr(deployment, command)(), written(command)[0]):
            assert np.allclose(dataset.water_u, east, atol=1e-6, equal_nan=True)
            assert dataset.trust == frame.field.trust
