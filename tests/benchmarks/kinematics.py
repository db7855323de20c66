"""Divergence, vorticity and gathering against a simulated truth and against later real maps.

python -m tests.benchmarks.kinematics
"""

import tempfile
from pathlib import Path

import numpy as np

from hfr_desk.core.field import Seen
from hfr_desk.core.progress import silent
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR, parse_time, slot_of
from hfr_desk.deployment.maps import MapRequest, make_map
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.gathering import contraction
from hfr_desk.mapping.oma.kinematics import Kinematics
from hfr_desk.reports.layers import layer
from hfr_desk.simulation.ocean import Eddy, Stream
from tests import oceans
from tests.records import DATA

EDDY = Eddy(0.25, 9e3, 20e3, 6e3)
SINK = Eddy(0.12, 9e3, 20e3, -8e3)


def eddy_and_sink(hours):
    """An eddy's arrows, turned left by 90°, flow inward and have no vorticity."""
    flows = [Stream(0.05, 0), EDDY, lambda place, time: 1j * SINK(place, time)]
    return oceans.straight_coast(flows, hours, resolution=2e3)


def true_rate(name, grid, radius=4e3):
    """The exact mean over a circle, in 10⁻⁵/s, of ζ = (V/a)(2 − r²/a²) exp((1 − r²/a²)/2)."""
    eddy, sign = (SINK, -1) if name == "divergence" else (EDDY, 1)
    lon, lat = oceans.place(eddy.east / 1e3, eddy.north / 1e3)
    per_km = np.subtract(oceans.place(1, 1), oceans.place(0, 0))
    place = 1e3 * ((grid.lon - lon) / per_km[0] + 1j * (grid.lat[:, None] - lat) / per_km[1])
    disc = radius * np.sqrt((np.arange(200) + 0.5) / 200) * np.exp(2.39996j * np.arange(200))
    square = np.abs(place[..., None] + disc) ** 2 / eddy.radius**2
    rate = eddy.speed / eddy.radius * (2 - square) * np.exp((1 - square) / 2)
    return sign * 1e5 * rate.mean(axis=-1)


def offshore(snapshot):
    """Well seen, and beyond the coastal strip where the simulator bends the flow."""
    field = make_map(snapshot, MapRequest("oma"))
    well = field.grid.covered & (field.seen[0] == Seen.WELL)
    return well & (field.grid.lon > oceans.place(12, 0)[0])


def score(found, error, truth):
    known = np.isfinite(found + truth)
    found, error, truth = found[known], error[known], truth[known]
    distinct = np.abs(found) > error
    right = np.mean((found * truth > 0)[distinct]) if distinct.any() else np.nan
    return (
        f"correlation {np.corrcoef(found, truth)[0, 1]:.2f}, "
        f"RMS error {np.sqrt(np.mean((found - truth) ** 2)):.2f} "
        f"of {np.sqrt(np.mean(truth**2)):.2f}, stated {np.sqrt(np.mean(error**2)):.2f}; "
        f"{distinct.mean():.0%} exceed their error, and {right:.0%} of those have the right sign"
    )


def simulated():
    with tempfile.TemporaryDirectory() as folder:
        snapshot = oceans.opened(eddy_and_sink(1), Path(folder))
        chosen = offshore(snapshot)
        for name in ("divergence", "vorticity"):
            for method in ("oi", "oma"):
                found = layer(snapshot, name, None, method)
                truth = true_rate(name, found.grid)
                print(name, method, score(*(a[chosen] for a in (found.values, found.error, truth))))


def real(hours=6):
    """Each forecast's gathering against that of the OMA maps of the hours that followed."""
    whole = Snapshot().updated([DATA / "catalonia" / "radials"], Settings())
    rows = []
    for start in parse_time("2023-03-03T00:00") + 12 * HOUR * np.arange(8):
        snapshot = whole.at(start)
        found, forecaster = layer(snapshot, "gathering"), snapshot.forecaster()
        area, slot = forecaster.area, slot_of(start)
        fits = whole.maps.fits(area, whole.maps.schedule.between(slot, slot + hours), silent)
        radius = 2 * max(area.domain.resolution, area.domain.mesh_spacing)
        modal = Kinematics(forecaster.gridding.basis, *area.grid.nodes, radius)
        rates = np.array([area.grid.spread(modal.values(fit.coefficients)) for fit in fits])
        later = whole.maps.sequence(area, fits, silent)
        truth = 100 * np.expm1(contraction(later, rates, area.boundary, start, found.time)[0])
        well = later.seen[0] == Seen.WELL
        rows.append(np.array([found.values[well], found.error[well], truth[well]]))
    found, error, truth = np.hstack(rows)
    print("gathering on catalonia", score(found, error, truth))
    known = np.isfinite(found + truth)
    best = known & (found > np.quantile(found[known], 0.9))
    print(
        f"In the forecast's top tenth, {np.mean(truth[best] > 0):.0%} gathered, by a median "
        f"{np.median(truth[best]):.0f}% (forecast {np.median(found[best]):.0f}%); "
        f"over all, {np.mean(truth[known] > 0):.0%} gathered"
    )


if __name__ == "__main__":
    use_one_thread()
    simulated()
    real()
