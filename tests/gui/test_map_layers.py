from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QMainWindow

from hfr_desk.core.display import NAUTICAL_MILE, Display
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.geodesy import course
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind
from hfr_desk.formats.geometry.shore import coastline_within
from hfr_desk.gui import theme
from hfr_desk.gui.map import wind as wind_layer
from hfr_desk.gui.map.drift import Drifts
from hfr_desk.gui.map.drifters import Drifters, Trail
from hfr_desk.gui.map.legend import Ruler
from hfr_desk.gui.map.places import Places, extent
from hfr_desk.gui.map.view import MapView, minute_labels
from hfr_desk.gui.releases import Row
from tests.gui.scenes import FAR, FARM, START, eastward

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def view(qtbot, qapp):
    theme.apply(qapp)
    window = QMainWindow()
    window.setCentralWidget(view := MapView())
    window.resize(700, 500)
    window.show()
    view.frame((3.45, 42.02, 3.68, 42.18))
    qtbot.waitExposed(window)
    view.heard = []
    for name in ("clicked", "dragged", "picked"):
        getattr(view, name).connect(lambda *told, name=name: view.heard.append((name, *told)))
    yield view
    window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    theme.use(theme.DAY)


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), -1, 4)[..., :3].astype(int)


def marked(view, lon, lat):
    at = view.pixel(lon, lat)
    return np.ptp(pixels(view)[at.y() - 3 : at.y() + 4, at.x() - 3 : at.x() + 4, 1]) > 20


def shown(view, drift, time):
    layer = view.add(Drifts(), 40)
    layer.show_rows([Row(drift.release, drift)], None, None, time)
    return layer


@pytest.mark.parametrize("sense", [1, -1])
def test_particles_are_where_the_time_puts_them_once_released(view, sense):
    layer = shown(view, eastward(sense=sense), START + sense * 3 * HOUR)
    assert marked(view, 3.53, 42.06)
    assert not marked(view, 3.53, 42.14)
    layer.show_moment(START + sense * 7.5 * HOUR)
    assert not marked(view, 3.53, 42.06)
    assert marked(view, 3.575, 42.06)
    assert marked(view, 3.575, 42.14)


def test_the_last_of_ten_thousand_particles_is_drawn(view):
    drift = eastward()
    few, chosen = drift.particles, [0] * 9900 + [2] * 100
    many = replace(
        few, lon=few.lon[:, chosen], lat=few.lat[:, chosen],
        fate=few.fate[chosen], stopped=few.stopped[chosen], born=few.born[chosen],
    )  # fmt: skip
    shown(view, replace(drift, particles=many), START + 3 * HOUR)
    assert marked(view, 3.53, 42.12)


def test_the_shore_is_coloured_by_chance_and_speaks_when_pointed_at(view):
    layer = shown(view, eastward(), START)
    view.set_display(Display(zone="+02:00"))
    for lat, rank in ((42.045, 3), (42.065, 2), (42.125, 1), (42.145, 0)):
        at = view.pixel(3.64, lat)
        assert QColor(*pixels(view)[at.y(), at.x()].tolist()).name() == theme.DAY.threat[rank]
    assert layer.describe(3.64, 42.045) == (
        "This shore: 30% chance, earliest 15:00 UTC (17:00 local), likely 16:00 UTC (18:00 local)"
    )
    assert not layer.describe(3.62, 42.045)
    assert "Shore, per km: 10% or more" in [text for _, text in layer.key()]


def test_a_place_outside_coverage_is_not_called_safe(view):
    layer = view.add(Places(), 42)
    layer.show_places([FARM, FAR], [eastward()])
    assert marked(view, FARM.lon + 0.002, FARM.lat)
    assert layer.describe(FARM.lon, FARM.lat).startswith("Fish farm <i>: 25% chance")
    assert layer.describe(FAR.lon, FAR.lat).endswith("the threat is not known")


def test_a_radius_is_round_in_metres_and_an_outline_crosses_the_date_line():
    ring = np.array(extent(Release("", -60.0, 10.0, 0.0, radius=2000.0))[1].exterior.coords)
    assert course(10.0, -60.0, *ring.T)[2] == pytest.approx(2000, rel=0.002)
    line = Release("", 0.0, 180.0, 0.0, outline="LINESTRING (179.9 0, -179.9 0)")
    assert extent(line)[0].length == pytest.approx(0.2)


def test_a_drifter_is_not_placed_by_guesswork(view):
    fixes = [Fix(START + hours * HOUR, 42.1, 3.5 + hours / 100) for hours in (0, 2, 12)]
    drifter = Drifter("Buoy", tuple(fixes))
    known = [(Trail.of(drifter).known_at(START + h * HOUR) - START) / HOUR for h in (-5, 1, 4, 20)]
    assert known == [0, 1, 2, 12]
    layer = view.add(Drifters(), 45)
    layer.show_drifters([drifter, Drifter("Sighting", (Fix(START, 42.15, 3.6),))], START + HOUR)
    assert marked(view, 3.51, 42.101)
    assert layer.describe(3.6, 42.15) == "Sighting, seen here 2021-06-01 06:00 UTC"


def test_the_wind_is_shown_only_when_and_where_it_is_known(view, monkeypatch):
    said, badge = [], wind_layer._draw_badge
    monkeypatch.setattr(wind_layer, "_draw_badge", lambda *a: (said.append(a[1]), badge(*a)))
    times, layer = START + HOUR * np.arange(2.0), view.add(wind_layer.Winds(), 28)
    westerly = Wind.uniform(times, [[10.0, 0.0]] * 2, "")
    axis = np.array([0.0, 0.5])
    grid = Wind(times, np.tile([0.0, 5.0], (2, 2, 2, 1)), "", 3.3 + axis, 41.9 + axis)
    view.set_display(Display("nautical"))
    for wind, time, words in (
        (westerly, START, "Wind 19 kn from 270°"),
        (westerly, START + 5 * HOUR, "The wind does not cover this time"),
        (replace(grid, lon=20 + axis), START, "The wind does not cover this place"),
        (grid, START, "Wind at mid-map 10 kn from 180°"),
    ):
        layer.show_wind(wind, time)
        arrows = (pixels(view)[:350] == QColor(theme.DAY.wind).getRgb()[:3]).all(axis=-1).any()
        assert (said[-1], arrows) == (words, wind is grid)


def test_the_scale_bar_is_a_round_number_of_the_operators_unit():
    assert Ruler.at(100.0, Display()) == Ruler(10e3, 100.0, "10 km")
    assert Ruler.at(2.0, Display()).text == "200 m"
    assert Ruler.at(100.0, Display("nautical")).metres == 5 * NAUTICAL_MILE


def test_a_panned_picture_is_what_a_fresh_one_would_be(view):
    view.land.set_coastline(coastline_within((3.0, 42.0, 3.5, 42.5), None))
    view.frame((3.1, 42.2, 3.4, 42.4))
    before = pixels(view)
    for step in ((30, 0), (50, -70), (-10, 5), (-120, -40), (7, 7)):
        view.box.translateBy(tuple(np.multiply(view.box.viewPixelSize(), step)))
        panned = pixels(view)
    view.land.redraw()
    assert (np.abs(panned - before) > 12).mean() > 0.05
    assert (np.abs(panned - pixels(view)) > 12).mean() < 0.001


def test_a_small_pan_draws_nothing_afresh(view, monkeypatch):
    view.land.set_coastline(coastline_within((3.0, 42.0, 3.5, 42.5), None))
    drawn, pixel = [], np.array(view.box.viewPixelSize())
    monkeypatch.setattr(view.land, "draw", drawn.append)
    for step in (0, 10):
        view.box.translateBy(tuple(step * pixel))
        view.grab()
    assert drawn
    drawn.clear()
    for _ in range(25):
        view.box.translateBy(tuple(1.7 * pixel))
        view.grab()
    assert not drawn


def test_a_marker_is_dragged_without_a_pan_or_a_click(view, qtbot):
    view.set_handles({"spill": (3.5, 42.1)})
    port, before = view.viewport(), view.box.viewRect()
    start, end = view.pixel(3.5, 42.1), view.pixel(3.6, 42.15)
    qtbot.mousePress(port, LEFT, pos=start)
    qtbot.mouseMove(port, end)
    assert marked(view, 3.601, 42.151)
    qtbot.mouseRelease(port, LEFT, pos=end)
    qtbot.mouseClick(port, LEFT, pos=start + QPoint(3, 0))
    qtbot.mousePress(port, LEFT, pos=start)
    qtbot.mouseMove(port, end)
    qtbot.keyClick(view, Qt.Key.Key_Escape)
    qtbot.mouseMove(port, end + QPoint(30, 0))
    qtbot.mouseRelease(port, LEFT, pos=end)
    assert view.heard == [
        ("dragged", "spill", pytest.approx(3.6, abs=1e-3), pytest.approx(42.15, abs=1e-3)),
        ("picked", "spill"),
    ]
    assert view.box.viewRect() == before


def test_the_keyboard_aims_zooms_and_clicks(view, qtbot):
    view.pointer.aiming, before = False, view.box.viewRect()
    qtbot.keyClick(view, Qt.Key.Key_Return)
    assert view.pointer.aiming
    assert not view.heard
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Plus, Qt.Key.Key_Return):
        qtbot.keyClick(view, key)
    after = view.box.viewRect()
    assert view.heard == [("clicked", *after.center().toTuple())]
    assert after.center().x() > before.center().x()
    assert after.height() == pytest.approx(before.height() / 1.5)


def luminance(colour):
    """WCAG 2's."""
    rgb = np.array(QColor(colour).getRgbF()[:3])
    return np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4) @ [
        0.2126,
        0.7152,
        0.0722,
    ]


@pytest.mark.parametrize("palette", [theme.DAY, theme.NIGHT], ids=lambda each: each.name)
def test_text_has_the_contrast_that_wcag_asks(palette):
    inks = "ink", "muted", "good", "caution", "alarm", "observed", "forecast", "drift", "kept"
    grounds = palette.paper, palette.base, palette.entry
    pairs = [(ground, getattr(palette, ink)) for ink in inks for ground in grounds]
    for pair in [*pairs, *palette.tones.values()]:
        dark, light = sorted(map(luminance, pair))
        assert (light + 0.05) / (dark + 0.05) >= 4.5, pair


def test_night_falls_on_the_running_window_and_playback_glides(operator, small):
    window, moments = operator.window, []
    operator.open(small)
    window.timeline.moment_changed.connect(moments.append)
    operator.click(window.timeline.play)
    operator.until(lambda: any(moment % HOUR for moment in moments))
    operator.click(window.timeline.play)
    assert moments[-1] is None
    steps = np.array(window.currents.steps)
    window.timeline.show_wind(Wind.uniform(steps[:3], [[3.0, 4.0]] * 3, ""), 3.4, 42.1)
    assert np.isfinite(window.timeline.wind.velocity[:, 0]).tolist() == (steps <= steps[2]).tolist()
    assert pixels(window).mean() > 190
    theme.use(theme.NIGHT)
    operator.bot.wait(1)
    try:
        for page in range(window.pages.count()):
            window.pages.setCurrentIndex(page)
            operator.settle()
            assert (pixels(window).mean(axis=-1) > 110).mean() < 0.06
    finally:
        theme.use(theme.DAY)


def test_the_axes_can_be_in_minutes():
    assert minute_labels([41.99999, -0.25], 1 / 12, "NS") == ["42°00'N", "0°15'S"]
    assert minute_labels([180 + 1 / 120], 1 / 120, "EW") == ["179°59.5'W"]
