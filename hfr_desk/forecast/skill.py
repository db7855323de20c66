"""Hindcast skill by lead time: the scores of replayed forecasts, and their summary."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.field import CurrentField, Seen, between
from hfr_desk.core.radials import Radials
from hfr_desk.core.times import HOUR, MINUTE, iso, stamp
from hfr_desk.forecast.checks import LEADS, TrackCheck
from hfr_desk.forecast.settings import MODELS
from hfr_desk.forecast.witness import Witness
from hfr_desk.mapping.estimate import Estimate, as_field
from hfr_desk.mapping.oma.gridding import Gridding
from hfr_desk.mapping.oma.modes import ModeKind, Modes

MEASURES = {
    "radial_rms_cm_s": "RMS error against radials, cm/s",
    "u_rms_cm_s": "RMS error of u against maps, cm/s",
    "v_rms_cm_s": "RMS error of v against maps, cm/s",
    "separation_km": "Separation from later tracks, km",
    "held_50_percent": "Later tracks in the 50% area, %",
    "held_90_percent": "Later tracks in the 90% area, %",
    "area_50_km2": "Size of the 50% area, km²",
    "area_90_km2": "Size of the 90% area, km²",
}
_TOLD_LEADS = (3, 6, 12)


@dataclass(frozen=True, eq=False)
class Score:
    """One forecast's errors. Sums of squares and their counts are (sum and count, lead)."""

    radial: Floats
    east: Floats
    north: Floats
    offered: float
    """All the later radials, in the field or not."""
    tracks: TrackCheck | None
    bare: TrackCheck | None = None
    """The same without the allowance for the radars' own error. Only our model has it."""


@dataclass(frozen=True, eq=False)
class ModeTable:
    """Barrick and others (2012), tables 1 to 3, for the modes of the last domain."""

    gridding: Gridding
    energy: Floats
    error: Floats
    """Mean squares of each coefficient and of its forecast's error, in m²/s²."""

    @property
    def modes(self) -> Modes:
        return self.gridding.basis.modes

    def field(self, mode: int) -> CurrentField:
        """One mode on the grid, with an RMS speed of 1."""
        velocity = self.gridding.from_mesh(self.modes.velocity[:, :, mode])
        estimate, seen = (
            Estimate(velocity, np.zeros((len(velocity), 3))),
            np.full(len(velocity), Seen.WELL),
        )
        return as_field(self.gridding.grid, [0.0], [estimate], [seen])

    def rows(self) -> list[dict[str, Any]]:
        """One for each mode, the most energetic first."""
        kinds = self.modes.kinds
        return [
            {
                "index": int(mode),
                "kind": ModeKind(kinds[mode]).name.lower(),
                "number": int((kinds[: mode + 1] == kinds[mode]).sum()),
                "scale_km": round(float(self.modes.scales[mode]) / 1e3, 1),
                "energy_cm2_s2": _rounded(1e4 * self.energy[mode]),
                "error_cm2_s2": _rounded(1e4 * self.error[mode]),
                "ratio": _rounded(self.error[mode] / max(self.energy[mode], 1e-12)),
            }
            for mode in np.argsort(-self.energy)
        ]


@dataclass(frozen=True, eq=False)
class Agreement:
    """The RMS difference between OMA and least-squares totals, as in their fig. 4."""

    lon: Floats
    lat: Floats
    rms: Floats
    """(lat, lon, east and north) in m/s; NaN where least squares gives nothing."""

    def overall(self) -> list[float | None]:
        known = self.rms[np.isfinite(self.rms[..., 0])]
        return [_rounded(100 * np.sqrt(np.mean(c**2))) if len(c) else None for c in known.T]

    def in_words(self) -> str:
        east, north = self.overall()
        if east is None or north is None:
            return "Least squares gives no totals here to compare OMA with: it needs two sites."
        return f"OMA differs from least squares by {east:.1f} cm/s RMS in u and {north:.1f} in v."


@dataclass(frozen=True, eq=False)
class Skill:
    origins: tuple[float, ...]
    scores: Mapping[str, Sequence[Score]]
    refusals: Mapping[str, str]
    """Why a model gave no forecast at some origins."""
    modes: ModeTable
    agreement: Agreement
    water: shapely.Geometry
    surroundings: Coastline
    simulated: bool
    windy: bool = False
    """Whether our forecasts followed a wind."""
    witnesses: Sequence[Witness] = ()
    """The sites that could be left out."""

    def curves(self, model: str) -> dict[str, Floats]:
        """Each of `MEASURES` at leads of 1 to 12 hours; NaN where nothing could be checked."""
        scores = self.scores[model]
        none = np.zeros((2, LEADS))
        sums = [
            sum((getattr(s, name) for s in scores), none) for name in ("radial", "east", "north")
        ]
        checks = [score.tracks for score in scores if score.tracks]
        values = [
            *(100 * np.sqrt(_ratio(*pair)) for pair in sums),
            _mean([check.separation for check in checks]) / 1e3,
            *(100 * _mean([check.held[i] for check in checks]) for i in (0, 1)),
            *(_mean([check.size[i] for check in checks]) / 1e6 for i in (0, 1)),
        ]
        return dict(zip(MEASURES, values, strict=True))

    def held_bare(self) -> Floats:
        """Our `held_90_percent` by lead, were the radars' own maps taken to have no error."""
        return 100 * _mean([score.bare.held[1] for score in self.scores["stps"] if score.bare])

    def overall(self, model: str) -> tuple[float, float]:
        """The RMS error against all later radials in cm/s, and the share of them in the field."""
        scores = self.scores[model]
        squares, count = sum((score.radial.sum(axis=1) for score in scores), np.zeros(2))
        offered = sum(score.offered for score in scores)
        return float(100 * np.sqrt(_ratio(squares, count))), float(_ratio(count, offered))

    def headlines(self) -> list[str]:
        span = f"{stamp(self.origins[0])} to {stamp(self.origins[-1])}"
        errors = ", ".join(
            f"{MODELS[model]} {self.overall(model)[0]:.1f}"
            for model, own in self.scores.items()
            if own
        )
        return [
            f"{len(self.origins)} forecasts replayed, "
            f"{span}{', on SIMULATED data' * self.simulated}.",
            f"RMS error against the radials of the next 12 h, in cm/s: {errors}.",
            *(
                f"{MODELS[model]} gave {len(self.scores[model])} of them. {reason}"
                for model, reason in self.refusals.items()
            ),
            *["The given wind stood in for its own forecast, which flatters ours."] * self.windy,
        ]

    def areas_in_words(self) -> str:
        whole, bare = self.curves("stps")["held_90_percent"], self.held_bare()
        if not (leads := [lead for lead in _TOLD_LEADS if np.isfinite(whole[lead - 1])]):
            return "No search area could be checked: the later maps end too soon."
        held, without = (
            ", ".join(f"{shares[lead - 1]:.0f}% at {lead} h" for lead in leads)
            for shares in (whole, bare)
        )
        return (
            f"Of the tracks through later maps, the 90% areas held {held}. Those maps share the "
            "radars' errors, for which the areas allow, so expect more than 90%. Without that "
            f"allowance the areas held {without}."
        )

    def witnessed(self) -> list[str]:
        """The witness test in words."""
        return [each.in_words() for each in self.witnesses] or [
            "No site could be left out. The test needs two sites that see the same water, and 12 h "
            "of data after a forecast."
        ]

    def as_json(self) -> dict[str, Any]:
        models = {
            model: {
                "forecasts": len(scores),
                "refused": self.refusals.get(model),
                "overall_radial_rms_cm_s": _rounded(self.overall(model)[0]),
                "share_of_radials_in_field": _rounded(self.overall(model)[1]),
            }
            | {name: list(map(_rounded, curve)) for name, curve in self.curves(model).items()}
            for model, scores in self.scores.items()
        }
        return {
            "simulated": self.simulated,
            "followed_wind": self.windy,
            "origins": list(map(iso, self.origins)),
            "lead_hours": list(range(1, LEADS + 1)),
            "models": models,
            "held_90_without_radar_error_percent": list(map(_rounded, self.held_bare())),
            "witnesses": [each.as_json() for each in self.witnesses],
            "modes": self.modes.rows(),
            "oma_against_least_squares_rms_cm_s": dict(
                zip("uv", self.agreement.overall(), strict=True)
            ),
        }


def score_forecast(
    forecast: CurrentField,
    radials: Sequence[Radials],
    later: CurrentField,
    tracks: TrackCheck | None,
) -> Score:
    """Score a forecast as it is exported, against later radials and later maps."""
    origin, velocity = forecast.times[0], forecast.masked(forecast.velocity)
    sums = np.zeros((3, 2, LEADS))

    def add(which: int, time: float, errors: Floats) -> None:
        lead = int(np.clip(round((time - origin) / HOUR), 1, LEADS)) - 1
        sums[which, :, lead] += np.nansum(errors**2), np.isfinite(errors).sum()

    for file in radials:
        vectors = file.vectors
        now = between(forecast.times, velocity, file.time)
        expected = forecast.grid.interpolate(now, vectors.lon, vectors.lat)
        add(0, file.time, (expected * vectors.look).sum(axis=1) - vectors.velocity)
    for time, mapped, seen in zip(later.times, later.velocity, later.seen, strict=True):
        if time > origin + 30 * MINUTE:
            errors = (between(forecast.times, velocity, time) - mapped)[seen >= Seen.ONE_DIRECTION]
            add(1, time, errors[:, 0])
            add(2, time, errors[:, 1])
    return Score(sums[0], sums[1], sums[2], sum(map(len, radials)), tracks)


def _mean(arrays: list[Floats]) -> Floats:
    """By lead, over the starts of all these (lead, start) arrays."""
    values = np.concatenate([np.empty((LEADS, 0)), *arrays], axis=1)
    return _ratio(np.nansum(values, axis=1), np.isfinite(values).sum(axis=1))


def _ratio(top: Any, bottom: Floats | Ints | float) -> Any:
    return top / np.where(np.asarray(bottom) > 0, bottom, np.nan)


def _rounded(value: Any) -> float | None:
    return float(f"{value:.4g}") if np.isfinite(value) else None
