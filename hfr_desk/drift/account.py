"""A drift in words: what was released, how it was followed and what became of it."""

import numpy as np

from hfr_desk.core.display import Display
from hfr_desk.core.drift_tables import shore_names
from hfr_desk.core.floaters import Floater, floater_of
from hfr_desk.core.geodesy import area, compass_point, course
from hfr_desk.core.oil import FATES
from hfr_desk.core.oil_text import budget_in_words, final_rows, spill_in_words
from hfr_desk.core.releases import Release
from hfr_desk.core.search_text import plan_in_words, searched_in_words
from hfr_desk.core.times import MINUTE, duration
from hfr_desk.core.towns import vicinity
from hfr_desk.core.tracks import Drift, Status, Tracks, percent
from hfr_desk.core.voyages import is_timed
from hfr_desk.core.wind import Wind, blowing_from
from hfr_desk.drift.settings import DriftSettings

_STILL = 50.0


def descriptions(
    drift: Drift, wind: Wind | None, settings: DriftSettings, display: Display
) -> dict[str, str]:
    release, floater = drift.release, floater_of(drift.release)
    dispersion = f"a random {settings.dispersion} of {settings.diffusivity:g} m²/s"
    if settings.dispersion == "flight":
        dispersion += f" with a memory of {settings.flight / MINUTE:g} min"
    slide = settings.shore == "slide"
    words = {
        "release": _release(release, display),
        "whereabouts": _whereabouts(drift.best_track, display),
        "drifts_as": floater.in_words(),
        "wind": _wind(wind, floater, drift.best_track, settings, display),
        **_oil(drift, display),
        **_search(drift, display),
        "drift_method": (
            f"{len(drift.particles.fate)} particles, Runge–Kutta 4"
            f"{', backward' * release.backward}, seed {settings.seed}, {dispersion}. "
            f"They {'slide along' if slide else 'strand at'} the shore."
        ),
        "threat": _threat(release, slide),
    }
    return {name: text for name, text in words.items() if text}


def summary(drift: Drift, slide: bool, with_model: bool, display: Display) -> str:
    edge = "the known currents" if with_model else "radar coverage"
    best, particles, as_of = drift.best_track, drift.particles, drift.as_of
    start, end = float(best.times[0]), float(best.times[-1])
    direction, _, metres = course(best.lon[0, 0], best.lat[0, 0], best.lon[-1, 0], best.lat[-1, 0])
    way = f"{display.distance(metres)} to the {compass_point(direction)}"
    way = way if metres >= _STILL else "hardly moved"
    forward = best.sense > 0
    if best.fate[0] != Status.AFLOAT:
        event = "reaches the shore" if forward else "comes from the shore"
        if best.fate[0] == Status.LEFT_COVERAGE:
            event = f"leaves {edge}" if forward else f"enters {edge}"
        way = f"the best track {event} at {display.when(float(best.stopped[0]), as_of)}, {way}"
    if not forward:
        parts = [f"Traced back {duration(start - end)}: {way}"]
    elif start < as_of:
        parts = [f"By {display.when(end, as_of)}, {duration(end - start)} after the release: {way}"]
    else:
        parts = [f"In {duration(end - start)}: {way}"]
    parts.append(_landfall(drift, slide, display))
    outside = f"out of {edge}" if forward else f"from outside {edge}"
    order = "first" if forward else "latest"
    if len(left := particles.stopped[particles.fate == Status.LEFT_COVERAGE]):
        when = display.when(float(left.min() if forward else left.max()), as_of)
        parts.append(f"{percent(len(left) / len(particles.fate))} {outside}, {order} at {when}")
    return "; ".join(parts) + "."


def _landfall(drift: Drift, slide: bool, display: Display) -> str:
    """Such as '62% ashore near L'Estartit from 21:50 UTC'."""
    landfall, backward = drift.landfall, drift.release.backward
    ashore = "from the shore" if backward else "touching the shore" if slide else "ashore"
    if landfall.earliest is None:
        return f"none {ashore}"
    when, where = display.when(landfall.earliest, drift.as_of), shore_names(drift.shore, display)
    if backward:
        told = f"{ashore} {where}".strip() + f", latest at {when}"
    else:
        told = f"{ashore} {where} from {when}" if where else f"{ashore}, first at {when}"
    amount = drift.amount_text(landfall)
    if drift.budget and drift.release.spill.oil:  # The particles have lost oil on their way.
        _, share, amount = final_rows(drift.budget)[FATES.index("ashore")]
        oil = "only traces of oil" if share == "0%" else f"{share} of the oil"
        oil += f" ({amount})" * bool(amount)
        return f"{landfall.percent} of the particles {told}, with {oil}"
    return f"{landfall.percent}{f' ({amount})' * bool(amount)} {told}"


def _threat(release: Release, slide: bool) -> str:
    if release.one_object:
        words = "A chance is the share of the particles that arrive; the shore's is for each km."
    else:
        what = "slick" if release.kind == "oil" else "release"
        words = (
            f"A share is the part of the {what} that is expected there; the shore's is for each "
            "km. The chance that some of it arrives is higher."
        )
    if release.kind == "oil" and release.spill.oil and not release.backward:
        words += " A share is counted before weathering, and an amount after it."
    return words + " What slides along the shore counts on every km that it touches." * slide


def _whereabouts(best: Tracks, display: Display) -> str:
    ends = (vicinity(float(best.lat[each, 0]), float(best.lon[each, 0])) for each in (0, -1))
    verbs = ("starts", "ends") if best.sense > 0 else ("starts", "leads back to a place")
    told = [
        f"{verb} {near.in_words(display)}" for verb, near in zip(verbs, ends, strict=True) if near
    ]
    return f"The best track {' and '.join(told)}." if told else ""


def _oil(drift: Drift, display: Display) -> dict[str, str]:
    spill = drift.release.spill
    if not drift.budget:
        return {}
    if not spill.described:
        return {"oil": "Its type is not given, so none is taken to evaporate or disperse."}
    since = ""
    if age := drift.release.oil_age:
        since = f". It was spilled {duration(age)} before, and none is taken to have stranded since"
    return {
        "oil": f"{spill_in_words(spill)}{since}.",
        "oil_budget": budget_in_words(drift.budget, display, drift.as_of),
    }


def _search(drift: Drift, display: Display) -> dict[str, str]:
    release, words = drift.release, {}
    if drift.plan:
        words["search_plan"] = plan_in_words(drift.plan, display, drift.as_of)
    if release.searched and release.searchable:
        words["searched"] = searched_in_words(release.searched, drift.searched_success)
    return words


def _release(release: Release, display: Display) -> str:
    words = display.position(release.lat, release.lon)
    if release.moving:
        pace = "a timed track" if is_timed(release) else "a line, at a steady speed,"
        words = f"a source that moves along {pace} from {words},"
    elif release.outline:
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
    slowest, fastest = (wind.speed_text(each, display) for each in (speed.min(), speed.max()))
    if fastest.startswith("force"):
        words = fastest if slowest == fastest else f"{slowest} to {fastest.split()[1]}"
    else:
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
