"""Divergence, vorticity and gathering against a simulated truth and against later real maps.

python -m tests.benchmarks.kinematics
"""

import tempfile
from pathlib import Path

import numpy as np

from hfr_desk.analysis.vectors import as_complex, as_vectors
from hfr_desk.core.field import Seen
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR, parse_time, slot_of
from hfr_desk.core.tracks import Status
from hfr_desk.deployment import maps
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.maps import MapRequest, make_map
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.advection import advect
from hfr_desk.mapping.maps import map_sequence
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


def by_particles(field, boundary, start, end, chosen, radius):
    """ln(A₀/A) of a ring of particles about each chosen node at `end`, followed back to `start`."""
    rows, columns = np.nonzero(chosen)
    centres = np.column_stack([field.grid.lon[columns], field.grid.lat[rows]])[:, None]
    metres = np.stack(metres_per_degree(centres[..., 1]), axis=-1)
    ring = radius * np.exp(2j * np.pi * np.arange(12) / 12)
    seeds = centres + as_vectors(ring) / metres
    tracks = advect(field, boundary, seeds.reshape(-1, 2), np.array([end, start]))
    before = np.column_stack([tracks.lon[-1], tracks.lat[-1]]).reshape(seeds.shape)
    areas = [
        (each.conj() * np.roll(each, -1, axis=-1)).imag.sum(axis=-1)
        for each in (as_complex((before - centres) * metres), ring)
    ]
    afloat = (tracks.fate == Status.AFLOAT).reshape(-1, 12).all(axis=1)
    return np.where(afloat, np.log(np.maximum(areas[0] / areas[1], 1e-3)), np.nan)


def real(folder, first, count, every, hours=6):
    """Each forecast's gathering against particles in the OMA maps of the hours that followed."""
    whole, rows = Snapshot().updated([DATA / folder], Settings()), []
    for start in parse_time(first) + every * HOUR * np.arange(count):
        snapshot, slot = whole.at(start), slot_of(start)
        found, area = layer(snapshot, "gathering"), maps.forecast_area(snapshot)
        gridding = maps.gridding_of(snapshot, area)
        fits = maps.fits_of(whole, gridding, whole.schedule.between(slot, slot + hours))
        chosen = np.isfinite(found.values)
        chosen[::2] = chosen[:, ::2] = False
        radius = 2 * max(area.domain.resolution, area.domain.mesh_spacing)
        later = map_sequence(gridding, fits)
        rings = by_particles(later, maps.boundary_of(area), start, found.time, chosen, radius)
        well = make_forecast(snapshot).seen[0][chosen] == Seen.WELL
        rows.append([found.values[chosen], found.error[chosen], 100 * np.expm1(rings), well])
    rows = np.hstack(rows)
    for view, well in (("well seen", 1), ("seen from one side", 0)):
        found, error, truth, _ = rows[:, np.isfinite(rows).all(axis=0) & (rows[3] == well)]
        best = found > np.quantile(found, 0.9)
        print(
            f"Gathering, {folder}, {view}: {score(found, error, truth)}. {np.mean(found == 0):.0%} "
            f"is masked. Of the top tenth {np.mean(truth[best] > 0):.0%} gathered, by a median "
            f"{np.median(truth[best]):.0f}% (shown {np.median(found[best]):.0f}%)",
            flush=True,
        )


if __name__ == "__main__":
    use_one_thread()
    simulated()
    real("catalonia/radials", "2023-03-03T00:00", 8, 12)
    real("catalonia-2026", "2026-01-15T00:00", 4, 24)
