"""A drift at one time, as a headline and a few labelled figures."""

from hfr_desk.core.changes import SAME_PLACE
from hfr_desk.core.display import Display
from hfr_desk.core.drift_tables import shore_names
from hfr_desk.core.geodesy import compass_point, course
from hfr_desk.core.oil_text import oil_figures
from hfr_desk.core.provenance import Subject
from hfr_desk.core.tracks import Drift, Status, percent
from hfr_desk.project.issuing import at_time, span

_STOPPED = {
    (Status.ASHORE, 1): "ashore since",
    (Status.ASHORE, -1): "not yet afloat. It left the shore at",
    (Status.LEFT_COVERAGE, 1): "not known. It left radar coverage at",
    (Status.LEFT_COVERAGE, -1): "not known. It entered radar coverage at",
}


def headline(drift: Drift, time: float, display: Display) -> str:
    """Where the best track is then, seen from the release."""
    (first, last), best = span(drift), drift.best_track
    at = f"At {display.when(time, drift.as_of)}"
    if not first <= time <= last:
        start, end = (display.when(each, drift.as_of) for each in (first, last))
        return f"{at}: outside this forecast, which runs from {start} to {end}"
    then = at_time(drift, time)
    direction, _, metres = course(best.lon[0, 0], best.lat[0, 0], then.lon, then.lat)
    way = f"{display.distance(metres)} to the {compass_point(direction)}"
    way = way if metres >= SAME_PLACE else "at the release point"
    if stopped := _STOPPED.get((then.status, best.sense)):
        return f"{at}: {stopped} {display.when(float(best.stopped[0]), drift.as_of)}, {way}"
    return f"{at}{' it was' if best.sense < 0 else ':'} {way}"


def figures(drift: Drift, time: float, display: Display) -> list[tuple[str, str]]:
    """The position and the area are for the time. The shore and the edge are for the whole run."""
    (first, last), backward, rows = span(drift), drift.particles.sense < 0, []
    if first <= time <= last:
        then = at_time(drift, time)
        position = "Last known" if then.status == Status.LEFT_COVERAGE else "Position"
        rows.append((position, display.position(then.lat, then.lon)))
        if then.areas:
            rows.append(("90% area", display.area(then.area)))
        rows += oil_figures(drift, time)
    rows.append(("From shore" if backward else "Ashore", _shore(drift, display)))
    particles = drift.particles
    if len(left := particles.stopped[particles.fate == Status.LEFT_COVERAGE]):
        when = display.when(float(left.max() if backward else left.min()), drift.as_of)
        share = percent(len(left) / len(particles.fate))
        rows.append(("Out of coverage", f"{share}, {'until' if backward else 'from'} {when}"))
    basis = drift.provenance.forecast
    if basis and (error := basis.typical) and drift.provenance.subject is Subject.SURFACE_WATER:
        rows.append(("Typical error", f"{display.distance(error.metres)} in {error.hours} h"))
    return rows


def _shore(drift: Drift, display: Display) -> str:
    landfall, backward = drift.landfall, drift.particles.sense < 0
    if landfall.earliest is None:
        end = display.when(float(drift.particles.times[-1]), drift.as_of)
        return f"None {'since' if backward else 'by'} {end}"
    when = display.when(landfall.earliest, drift.as_of)
    share = landfall.percent + " chance" * (drift.release.one_object and landfall.known)
    share = drift.amount_text(landfall) or share
    where = shore_names(drift.shore, display)
    return f"{share}, {where}{' ' * bool(where)}{'until' if backward else 'from'} {when}"
