"""A domain's modes and patterns on disk, since they take seconds to compute."""

import os
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from hfr_desk.core.progress import Progress
from hfr_desk.deployment import disk
from hfr_desk.deployment.digest import digest, program
from hfr_desk.deployment.folders import cache_folder
from hfr_desk.mapping.oma.basis import Basis, build_basis
from hfr_desk.mapping.oma.domain import Domain
from hfr_desk.mapping.oma.modes import STAGE, Modes, compute_modes

_KEPT = 24
_PATTERNS = ("weights", "mixing", "variances")


def is_cached(domain: Domain, scale: float | None) -> bool:
    """Whether `cached_basis` will probably return at once, instead of after some seconds."""
    return os.path.isfile(_path(domain, scale))  # noqa: PTH113  Path.is_file can raise.


def cached_basis(domain: Domain, scale: float | None, progress: Progress) -> Basis:
    def build(saved: Mapping[str, Any]) -> Basis:
        modes = Modes(*(saved[f"modes.{member.name}"] for member in fields(Modes)))
        return Basis(domain, modes, *(saved[name] for name in _PATTERNS))

    if basis := disk.load(path := _path(domain, scale), build):
        return basis
    modes = compute_modes(domain, scale, progress)
    progress(STAGE, 0.9)
    basis = build_basis(domain, modes)
    arrays = {f"modes.{member.name}": getattr(modes, member.name) for member in fields(Modes)}
    disk.save(path, arrays | {name: getattr(basis, name) for name in _PATTERNS}, _KEPT)
    return basis


def _path(domain: Domain, scale: float | None) -> Path:
    return cache_folder() / "modes" / f"{digest(program('mapping'), domain, scale)}.npz"
