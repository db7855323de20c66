"""Results as they are printed."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hfr_desk.core.display import Display
from hfr_desk.core.drift_tables import SCORE_HEADINGS, score_rows, threat_headings, threat_rows
from hfr_desk.core.fixes import Scorecard
from hfr_desk.core.geodesy import position_text
from hfr_desk.core.times import stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.status import Comparison
from hfr_desk.forecast.settings import MODELS
from hfr_desk.forecast.skill import MEASURES, Skill
from hfr_desk.quality.health import SiteHealth

_MODES_LISTED = 15
_STRETCHES_LISTED = 5


def skill(result: Skill) -> list[str]:
    lines = [*result.headlines()]
    curves = {model: result.curves(model) for model in MODELS}
    for measure, title in MEASURES.items():
        lines += ["", title, f"{'lead, h':14}" + "".join(f"{lead:7}" for lead in range(1, 13))]
        for model, name in MODELS.items():
            cells = (f"{x:7.1f}" if np.isfinite(x) else f"{'-':>7}" for x in curves[model][measure])
            lines.append(f"{name:14}" + "".join(cells))
    lines += [
        "",
        result.areas_in_words(),
        "",
        "The witness test: each site judges the forecast of the others",
        *result.witnessed(),
    ]
    lines += ["", "The most energetic modes (energy and forecast error in cm²/s²)"]
    lines.append(f"{'mode':14}{'scale, km':>10}{'energy':>10}{'error':>10}{'ratio':>10}")
    for row in result.modes.rows()[:_MODES_LISTED]:
        numbers = (row[name] for name in ("scale_km", "energy_cm2_s2", "error_cm2_s2", "ratio"))
        lines.append(f"{row['kind']:10}{row['number']:4}" + "".join(f"{x:10.2f}" for x in numbers))
    return [*lines, "", result.agreement.in_words()]


def inspection(
    files: Sequence[Mapping[str, Any]], sites: Sequence[SiteHealth], comparison: Comparison
) -> list[str]:
    lines = [f"{'status':12}{'site':8}{'time':22}{'rows':>7}{'kept':>7}  file"]
    for file in files:
        lines.append(
            f"{file['status']:12}{file['site'] or '-':8}{file['time'] or '-':22}"
            f"{file['rows']:7}{file['kept']:7}  {file['path']}"
        )
        if file["status"] != "ok":
            lines.append(f"{'':12}{file['problems'][0]}")
    for health in sites:
        site = health.site
        lines += [
            "",
            f"{site.name} at {position_text(site.lat, site.lon)}: {health.state.value}. "
            f"{health.reason}",
            f"  {health.usable.sum()} of {len(health.times)} files usable; "
            f"the last is from {stamp(health.times[-1])}.",
            *(f"  {line}" for line in health.remarks),
            *(f"  {line}" for line in comparison.noise_of(site.name)),
        ]
    return lines


def threat_and_truth(drift: Drift, cards: Sequence[Scorecard], display: Display) -> list[str]:
    lines = []
    if rows := threat_rows(drift, display, _STRETCHES_LISTED):
        lines += [
            "",
            *_aligned([threat_headings(drift.release.backward, drift.release.share_title), *rows]),
        ]
        if (more := len(drift.shore) - _STRETCHES_LISTED) > 0:
            lines.append(f"Further stretches, which the exports hold: {more}.")
        lines.append(drift.notes["threat"])
    for card in cards:
        lines += ["", card.in_words(display)]
        if card.rows:
            lines += _aligned([SCORE_HEADINGS, *score_rows(card, drift.as_of, display)])
    return lines


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
