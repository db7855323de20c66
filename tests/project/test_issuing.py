"""Numbered forecasts, and what changes between them. The made-up drifts go 0.01° east an hour."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.display import Display
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.core.incident import Heading
from hfr_desk.core.times import HOUR
from hfr_desk.core.tracks import Arrival, Status, Tracks
from hfr_desk.project import issuing
from hfr_desk.project.project import Project, load_project, save_project
from hfr_desk.project.view import View
from tests.formats.drifts import CALM, START, made_up

HEADING = Heading("Cala <b>", "Duty officer", "VHF 16", START + 3 * HOUR, "Two\nlines")


def later(drift, hours):
    """The same run, begun so many hours later."""

    def moved(tracks):
        times = {
            name: getattr(tracks, name) + hours * HOUR for name in ("times", "born", "stopped")
        }
        return replace(tracks, **times)

    return replace(
        drift,
        release=replace(drift.release, time=START + hours * HOUR),
        best_track=moved(drift.best_track),
        particles=moved(drift.particles),
        areas=tuple(replace(area, time=area.time + hours * HOUR) for area in drift.areas),
    )


def issue(project, *drifts, now=START):
    forecast = issuing.draft(project, drifts, HEADING, now, None)
    return issuing.with_issued(project, forecast, "a.pdf", now)


def test_each_new_forecast_takes_the_next_number_even_after_reopening(tmp_path):
    first = issue(Project(), made_up())
    save_project(first, tmp_path / "a.hfrdesk")
    again = issue(load_project(tmp_path / "a.hfrdesk")[0], made_up(), now=START + 60)
    assert [(each.number, each.time, each.heading) for each in again.issued] == [
        (1, START, HEADING)
    ]
    second = issue(again, made_up(lat=42.01))
    assert [notice.text.split(" as ")[0] for notice in second.log] == [
        "Forecast 1 was issued",
        "Forecast 1 was exported again",
        "Forecast 2 was issued",
    ]
    old, new = (issuing.bulletin(second, each) for each in second.issued)
    assert (old.superseded_by, old.supersedes) == (2, None)
    assert (new.superseded_by, new.supersedes.number, new.outlined) == (None, 1, ())
    fresh = issuing.new_incident(second)
    assert (issue(fresh, made_up()).issued[0].number, fresh.heading.contact) == (1, "VHF 16")


def test_the_incident_is_saved_and_a_lost_forecast_keeps_its_number(tmp_path):
    seen = Fix(START, 42.0, 3.3, "POLYGON ((3.3 42, 3.4 42, 3.4 42.1, 3.3 42))")
    project = replace(
        issue(Project(), made_up()),
        view=View(frozenset({"a"}), "b", (3.0, 42.0, 4.0, 43.0), START, {"colour": "speed"}),
        drifters=(Drifter("Overflight", (seen,)),),
        imported=(tmp_path / "buoy.csv",),
    )
    save_project(project, path := tmp_path / "a.hfrdesk")
    assert replace(load_project(path)[0], issued=()) == replace(project, issued=())
    (archive,) = tmp_path.rglob("*.npz")
    archive.rename(tmp_path / "away")
    damaged, warnings = load_project(path)
    assert "missing or damaged" in warnings[0]
    second = issue(damaged, made_up())
    assert issuing.bulletin(second, second.issued[1]).supersedes.number == 1
    save_project(second, path)
    (tmp_path / "away").replace(archive)
    assert [len(each.drifts) for each in load_project(path)[0].issued] == [1, 1]


def test_forecasts_are_compared_at_the_same_time():
    earlier = made_up()
    # Begun an hour later, 0.02° north of where the earlier one then was.
    restart = later(made_up("Overflight", lon=3.31, lat=42.02), 1)
    restart = replace(restart, landfall=Arrival(0.5, START + 2 * HOUR, START + 3 * HOUR))
    changes = issuing.changes_between([earlier, made_up("Far", lon=4)], [restart])
    assert changes.releases[0].shift.metres == pytest.approx(0.02 * metres_per_degree(42)[1], 1e-4)
    assert changes.lines(Display(), START, "forecast 1") == [
        "Overflight, compared with Spill: The position for 21:00 UTC moved 2.2 km to the north. "
        "The 90% area is still 2.3 km². "
        "First landfall is at 20:00 UTC; the earlier forecast had none by 21:00 UTC.",
        "Far is no longer forecast.",
    ]
    assert issuing.changes_between([earlier], [earlier, restart]).added == ("Overflight",)
    apart = issuing.compare(earlier, later(earlier, 5)).in_words(Display(), START)
    assert "02:00 UTC on 5 Mar is the same as the earlier one for 21:00 UTC" in apart


@pytest.mark.parametrize("lon", [3.3, 179.995])
def test_each_sighting_has_its_miss_with_a_direction(lon):
    def fix(hours, east, north, outline=""):
        return Fix(START + hours * HOUR, 42 + north, (lon + east + 180) % 360 - 180, outline)

    middle = fix(2, 0.024, 0).lon
    patch = shapely.box(middle - 0.001, 41.999, middle + 0.001, 42.001).wkt
    drifters = [
        Drifter("Buoy", (fix(0, 0, 0), fix(1, 0.01, 0), fix(3, 0.03, -0.05), fix(9, 1, 1))),
        Drifter("Overflight", (fix(2, 0.024, 0, patch),)),
        Drifter("Yesterday", (fix(-24, 0, 0),)),
    ]
    found = issuing.misses([made_up("Far", lon, 43), made_up(lon=lon)], drifters)
    assert [miss.in_words(Display(), START, "forecast 1") for miss in found] == [
        "Overflight at 20:00 UTC was 0.3 km to the east of the best track of forecast 1, "
        "inside its 90% area.",
        "Buoy at 21:00 UTC was 6 km to the south of the best track of forecast 1, "
        "outside its 90% area.",
    ]


def test_between_hours_the_area_is_that_of_the_cloud_then():
    """A Gaussian cloud whose deviation grows by 0.01° an hour: the 90% area is 4.6 π σx σy."""
    east, north = np.random.default_rng(0).normal(0, 0.01, (2, 4000))
    hours = np.arange(4.0)[:, None]
    cloud = Tracks(
        START + HOUR * hours[:, 0], 3.3 + hours * east, 42 + hours * north,
        np.full(4000, Status.AFLOAT), np.full(4000, np.inf), np.full(4000, START),
    )  # fmt: skip
    drift = replace(made_up(), particles=cloud)
    then = issuing.at_time(drift, START + 1.5 * HOUR)
    assert (then.lon, then.lat) == pytest.approx((3.315, 42.0))
    exact = 4.605 * np.pi * 0.015**2 * np.prod(metres_per_degree(42))
    assert then.area == pytest.approx(exact, rel=0.06)
    coast = Coastline(shapely.MultiPolygon([shapely.box(2, 41, 3.3, 43)]), (2, 41, 5, 43))
    assert issuing.at_time(drift, then.time, coast).area == pytest.approx(exact / 2, rel=0.08)
    assert issuing.at_time(drift, START + 9 * HOUR).areas == drift.areas[-2:]


def test_a_new_caution_makes_a_new_forecast_but_age_and_a_heading_do_not():
    project, stale = issue(Project(), made_up()), Caution("stale-data", Severity.CAUTION, "Old.")
    assert not issuing.is_issued(project, [made_up(cautions=[CALM])])
    again = issuing.draft(project, [made_up(cautions=[stale])], Heading("Named"), START + 60, None)
    (kept,) = issuing.with_issued(project, again, "a.pdf", START + 60).issued
    assert (kept.heading.incident, kept.drifts) == ("Named", project.issued[0].drifts)


def test_a_patchs_track_is_kept(tmp_path):
    patch = made_up(lon=3.5).best_track
    save_project(
        issue(Project(), replace(made_up(), patch_tracks=(patch,))), tmp_path / "a.hfrdesk"
    )
    (kept,) = load_project(tmp_path / "a.hfrdesk")[0].issued[0].drifts[0].patch_tracks
    assert np.array_equal(kept.lon, patch.lon)
