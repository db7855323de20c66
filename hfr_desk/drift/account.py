"""A drift in words: what was released, how it was followed and what became of it."""

import numpy as np

from hfr_desk.core.display import Display
from hfr_desk.core.floaters import Floater
from hfr_desk.core.geodesy import area, compass_point, course, position_text
from hfr_desk.core.releases import Release
from hfr_desk.core.times import MINUTE, duration
from hfr_desk.core.tracks import Arrival, Status, Tracks, percent
from hfr_desk.core.wind import Wind, blowing_from
from hfr_desk.drift.settings import DriftSettings

_STILL = 50.0


def descriptions(
    release: Release,
    floater: Floater,
    wind: Wind | None,
    best: Tracks,
    settings: DriftSettings,
    display: Display,
) -> dict[str, str]:
    dispersion = f"a random {settings.dispersion} of {settings.diffusivity:g} m²/s"
    if settings.dispersion == "flight":
        dispersion += f" with a memory of {settings.flight / MINUTE:g} min"
    shore = "slide along the shore" if settings.shore == "slide" else "strand at the shore"
    threat = "A chance is the share of the particles that arrive; the shore's is for each km."
    if release.extended:
        threat += (
            " For a slick or a continuous source that is the share to expect there: the chance "
            "that some of it arrives is higher."
        )
    return {
        "release": _release(release, display),
        "drifts_as": floater.in_words(),
        "wind": _wind(wind, floater, best, settings, display),
        "drift_method": (
            f"{settings.particles} particles, Runge–Kutta 4{', backward' * release.backward}, "
            f"seed {settings.seed}, {dispersion}. They {shore}."
        ),
        "threat": threat,
    }


def summary(
    best: Tracks, particles: Tracks, landfall: Arrival, as_of: float, slide: bool, display: Display
) -> str:
    start, end = float(best.times[0]), float(best.times[-1])
    direction, _, metres = course(best.lon[0, 0], best.lat[0, 0], best.lon[-1, 0], best.lat[-1, 0])
    way = f"{display.distance(metres)} to the {compass_point(direction)}"
    way = way if metres >= _STILL else "hardly moved"
    forward = best.sense > 0
    if best.fate[0] != Status.AFLOAT:
        event = "reaches the shore" if forward else "comes from the shore"
        if best.fate[0] == Status.LEFT_COVERAGE:
            event = "leaves radar coverage" if forward else "enters radar coverage"
        way = f"the best track {event} at {display.when(float(best.stopped[0]), as_of)}, {way}"
    if not forward:
        parts = [f"Traced back {duration(start - end)}: {way}"]
    elif start < as_of:
        parts = [f"By {display.when(end, as_of)}, {duration(end - start)} after the release: {way}"]
    else:
        parts = [f"In {duration(end - start)}: {way}"]
    ashore = ("touching the shore" if slide else "ashore") if forward else "from the shore"
    outside = "out of radar coverage" if forward else "from outside radar coverage"
    order = "first" if forward else "latest"
    if landfall.earliest is None:
        parts.append(f"none {ashore}")
    else:
        when = display.when(landfall.earliest, as_of)
        parts.append(f"{landfall.percent} {ashore}, {order} at {when}")
    if len(left := particles.stopped[particles.fate == Status.LEFT_COVERAGE]):
        when = display.when(float(left.min() if forward else left.max()), as_of)
        parts.append(f"{percent(len(left) / len(particles.fate))} {outside}, {order} at {when}")
    return "; ".join(parts) + "."


def _release(release: Release, display: Display) -> str:
    words = position_text(release.lat, release.lon)
    if release.outline:
        shape = release.geometry
        words = (
            f"{f'an area of {display.area(area(shape))}' if shape.area else 'a line'} at {words}"
        )
    if release.radius:
        near = (
            display.distance(release.radius) if release.radius >= 1e3 else f"{release.radius:g} m"
        )
        words = f"within {near} of {words}"
    if release.depth:
        words += f", {release.depth:g} m down,"
    if release.until is not None:
        return f"{words} from {display.stamp(release.time)} until {display.stamp(release.until)}"
    return f"{words} at {display.stamp(release.time)}"


def _wind(
    wind: Wind | None, floater: Floater, best: Tracks, settings: DriftSettings, display: Display
) -> str:
    if wind is None:
        return "None given."
    met = np.concatenate(
        [wind.at(*each) for each in zip(best.times, best.lon, best.lat, strict=True)][::3]
    )
    speed = np.linalg.norm(met, axis=1)
    slowest, fastest = display.wind(speed.min()), display.wind(speed.max())
    words = fastest if slowest == fastest else f"{slowest.split()[0]} to {fastest}"
    if speed.max():
        mean = float(blowing_from(met.mean(axis=0)))
        steady = np.linalg.norm(met.mean(axis=0)) > 0.9 * speed.mean()
        words += f" from {round(mean) % 360:03}°" if steady else ", changing direction,"
    effect = (
        f"Its error is taken as {display.wind(settings.wind_error)}."
        if floater.feels_wind
        else "It does not push this release."
    )
    return f"{words} during the run. {wind.source} {effect}"
