"""The last forecast on disk, so that a project reopens without working it out again.

It is stored under its key in the cache, so it is used only if every input is as it was.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.progress import Progress
from hfr_desk.core.provenance import ForecastBasis, Provenance, Surprise, TypicalError
from hfr_desk.deployment import disk
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.digest import digest, program
from hfr_desk.deployment.folders import cache_folder
from hfr_desk.deployment.forecasts import inputs_of, work_out_currents
from hfr_desk.deployment.maps import forecast_area
from hfr_desk.deployment.snapshot import Snapshot

_ARRAYS = ("times", "velocity", "covariance", "seen", "index")
_KEPT = 8


def worked_out() -> tuple[str, ...]:
    """Changes when there is something new to store."""
    return tuple(sorted(CACHE.results(work_out_currents)))


def store(snapshot: Snapshot) -> None:
    """Write the currents that were worked out for this snapshot, in place of the last."""
    fields = {
        key: field
        for key, field in CACHE.results(work_out_currents).items()
        if field.provenance.forecast.as_of == snapshot.now
    }
    arrays: dict[str, Any] = {
        f"{key}.{name}": values
        for key, field in fields.items()
        for name in _ARRAYS
        if (values := getattr(field, name)) is not None
    }
    about = [_edition(snapshot), {key: asdict(each.provenance) for key, each in fields.items()}]
    if fields:
        disk.save(_path(snapshot), arrays | {"about": json.dumps(about)}, _KEPT)


def recall(snapshot: Snapshot, progress: Progress) -> None:
    """Put in the cache what was stored for this snapshot, if anything was."""

    def build(saved: Mapping[str, Any]) -> None:
        edition, told = json.loads(str(saved["about"]))
        if edition != _edition(snapshot):
            return
        grid = forecast_area(snapshot, progress).grid
        for key, about in told.items():
            arrays: dict[str, Any] = {name: saved.get(f"{key}.{name}") for name in _ARRAYS}
            field = CurrentField(grid, **arrays, provenance=_provenance(about))
            CACHE.put(work_out_currents, key, field)

    with suppress(HfrError):  # The forecast itself will say why there is no domain.
        disk.load(_path(snapshot), build)


def _provenance(about: dict[str, Any]) -> Provenance:
    basis = about["forecast"]
    basis["measured"] = tuple(basis["measured"])
    for name, kind in (("typical", TypicalError), ("surprise", Surprise)):
        basis[name] = basis[name] and kind(**basis[name])
    about |= {"forecast": ForecastBasis(**basis), "display": Display(**about["display"])}
    return Provenance(**about)


def _path(snapshot: Snapshot) -> Path:
    return cache_folder() / "forecasts" / f"{digest(snapshot.inventory.roots)}.npz"


def _edition(snapshot: Snapshot) -> str:
    return digest(program(), inputs_of(snapshot))
