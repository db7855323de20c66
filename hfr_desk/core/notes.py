"""A result's provenance and cautions in words, as the screen shows them and exports carry them."""

from collections.abc import Sequence

from hfr_desk.core.cautions import Caution, Trust, verdict
from hfr_desk.core.provenance import ForecastBasis, Provenance, Subject
from hfr_desk.core.times import DAY, HOUR, duration, stamp

SIMULATED = "SIMULATED DATA. Not a real sea; not for use in a response."
REPLAY_AGE = DAY
"""Data older than this by the clock are a replay of the past."""
_FULL_LEAD = 12
_NOT_COVERED = {
    Subject.SURFACE_WATER: "",
    Subject.BLOWN: " This is the error of the current only. The search area adds that of the wind.",
    Subject.SUBMERGED: " This is the error at the surface. Below the surface it is larger.",
    Subject.BACKWARD: " This is the error of a forecast. For a backward run, use the search area.",
}


class Judged:
    """A result with its provenance and its cautions, the worst first."""

    provenance: Provenance
    cautions: tuple[Caution, ...]

    @property
    def trust(self) -> Trust:
        return verdict(self.cautions)

    @property
    def notes(self) -> dict[str, str]:
        """For showing and saving only. The names are part of the released outputs."""
        return as_notes(self.provenance, self.cautions)


def as_notes(provenance: Provenance, cautions: Sequence[Caution]) -> dict[str, str]:
    sites = (f"{name} (to {stamp(time)})" for name, time in provenance.sites.items())
    notes = {
        "simulated": SIMULATED * provenance.simulated,
        "software": provenance.software,
        "sites": ", ".join(sites),
    }
    if basis := provenance.forecast:
        notes |= {
            "as_of": stamp(basis.as_of),
            "data_history": _history(basis),
            "expected_error": _expected_error(basis, provenance),
        }
    if provenance.written is not None:
        notes["written"] = _written(provenance.written, provenance.newest)
    return {
        **provenance.descriptions,
        **{name: text for name, text in notes.items() if text},
        "trust": verdict(cautions).value,
        "warnings": " ".join(each.text for each in cautions if each.code != "simulated"),
    }


def _history(basis: ForecastBasis) -> str:
    if len(basis.measured) == 1:
        return "Stands on a single map."
    span = duration(basis.measured[-1] - basis.measured[0] + HOUR)
    return f"Stands on {span} of history ({len(basis.measured)} hourly maps)."


def _expected_error(basis: ForecastBasis, provenance: Provenance) -> str:
    if basis.model != "stps":
        return "This model has not been checked here."
    if (error := basis.typical) is None:
        return "The forecast has not been checked here yet: there is too little history."
    unit, size = provenance.display.length_unit
    return (
        f"Typical {error.hours} h error here: {error.metres / size:.1f} {unit} "
        f"({error.checks} checks)."
        + " The 12 h error has not been checked yet." * (error.hours < _FULL_LEAD)
        + " One site cannot check the error across its beam." * (not error.crossed)
        + _NOT_COVERED[provenance.subject]
    )


def _written(written: float, newest: float | None) -> str:
    """The recipient cannot see the operator's screen, so the file says how old the data were."""
    if newest is None:
        return stamp(written)
    age = max(written - newest, 0)
    replay = ": a REPLAY, not the sea at that time" * (age > REPLAY_AGE)
    return f"{stamp(written)}, when the newest data were {duration(age)} old{replay}"
