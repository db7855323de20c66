"""A forecast's cautions and provenance, as its kept file holds them."""

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.display import Display
from hfr_desk.core.provenance import ForecastBasis, Provenance, Subject, Surprise, TypicalError
from hfr_desk.project.values import Entry, text, truth


def caution_entry(caution: Caution) -> Entry:
    return {
        "code": caution.code,
        "severity": caution.severity.value,
        "text": caution.text,
        "time_s": caution.time,
        "site": caution.site,
    }


def read_caution(entry: Entry) -> Caution:
    time = entry.get("time_s")
    return Caution(
        code=text(entry["code"]),
        severity=Severity(entry["severity"]),
        text=text(entry["text"]),
        time=None if time is None else float(time),
        site=text(entry.get("site", "")),
    )


def provenance_entry(provenance: Provenance) -> Entry:
    """The time of writing is left out, since each export has its own."""
    display = provenance.display
    return {
        "software": provenance.software,
        "simulated": provenance.simulated,
        "newest_by_site_s": dict(provenance.sites),
        "forecast": provenance.forecast and _basis_entry(provenance.forecast),
        "follows": provenance.subject.value,
        "told_in": {"units": display.units, "zone": display.zone, "positions": display.notation},
        "descriptions": dict(provenance.descriptions),
    }


def read_provenance(entry: Entry) -> Provenance:
    told = {name: text(value) for name, value in entry.get("told_in", {}).items()}
    return Provenance(
        software=text(entry["software"]),
        simulated=truth(entry["simulated"]),
        sites={site: float(time) for site, time in entry["newest_by_site_s"].items()},
        forecast=_basis(entry["forecast"]) if entry.get("forecast") else None,
        subject=Subject(entry.get("follows", Subject.SURFACE_WATER)),
        display=Display(told["units"], told["zone"], told["positions"]) if told else Display(),
        descriptions={name: text(words) for name, words in entry["descriptions"].items()},
    )


def _basis_entry(basis: ForecastBasis) -> Entry:
    typical, surprise = basis.typical, basis.surprise
    return {
        "as_of_s": basis.as_of,
        "measured_s": list(basis.measured),
        "model": basis.model,
        "typical_error": typical
        and {
            "hours": int(typical.hours),
            "miss_m": float(typical.metres),
            "checks": int(typical.checks),
            "crossed": bool(typical.crossed),
        },
        "surprise": surprise
        and {
            "miss_m_s": float(surprise.miss),
            "usual_m_s": float(surprise.usual),
            "lead_s": float(surprise.lead),
        },
        "wind_change_m_s": float(basis.wind_change),
    }


def _basis(entry: Entry) -> ForecastBasis:
    error, surprise = entry["typical_error"], entry["surprise"]
    return ForecastBasis(
        as_of=float(entry["as_of_s"]),
        measured=tuple(map(float, entry["measured_s"])),
        model=text(entry["model"]),
        typical=error
        and TypicalError(error["hours"], float(error["miss_m"]), error["checks"], error["crossed"]),
        surprise=surprise
        and Surprise(surprise["miss_m_s"], surprise["usual_m_s"], surprise["lead_s"]),
        wind_change=float(entry["wind_change_m_s"]),
    )
