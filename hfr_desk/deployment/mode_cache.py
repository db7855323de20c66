"""Modes on disk. The cache is only ever a short cut: any trouble with it means computing afresh."""

import hashlib
import logging
import os
import zipfile
from dataclasses import fields
from pathlib import Path

import numpy as np

from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress
from hfr_desk.deployment.folders import cache_folder
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.mapping.oma.basis import Basis, build_basis
from hfr_desk.mapping.oma.domain import Domain
from hfr_desk.mapping.oma.modes import STAGE, Modes, compute_modes

_METHOD = 2
"""Raise this whenever the same domain would give other modes or patterns."""
_KEPT = 24
_log = logging.getLogger(__name__)


def is_cached(domain: Domain, scale: float | None) -> bool:
    """Whether `cached_basis` will probably return at once, instead of after some seconds."""
    return os.path.isfile(_path(domain, scale))  # noqa: PTH113  Path.is_file can raise.


def cached_basis(domain: Domain, scale: float | None, progress: Progress) -> Basis:
    path = _path(domain, scale)
    try:
        with path.open("rb") as stream, np.load(stream) as saved:  # The zip's CRCs catch damage.
            modes = Modes(*(saved[member.name] for member in fields(Modes)))
            return Basis(domain, modes, saved["emphasis"], saved["mixing"], saved["variances"])
    except FileNotFoundError:
        pass
    except (OSError, EOFError, KeyError, TypeError, ValueError, RuntimeError, zipfile.BadZipFile):
        _log.info("Rebuilding the damaged cache file %s", path)
    modes = compute_modes(domain, scale, progress)
    progress(STAGE, 0.9)
    basis = build_basis(domain, modes)
    try:
        _save(basis, path)
    except (OSError, HfrError) as error:
        _log.info("The modes are not cached: %s", error)
    return basis


def _path(domain: Domain, scale: float | None) -> Path:
    digest = hashlib.sha1(repr((_METHOD, domain.projection, domain.mesh_spacing, scale)).encode())
    digest.update(domain.region.wkb + domain.open_edge.wkb + domain.sites.tobytes())
    return cache_folder() / "modes" / f"{digest.hexdigest()}.npz"


def _save(basis: Basis, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    arrays = {member.name: getattr(basis.modes, member.name) for member in fields(Modes)}
    with replacing(path) as scratch, scratch.open("wb") as stream:
        np.savez(
            stream, emphasis=basis.weights, mixing=basis.mixing, variances=basis.variances, **arrays
        )
    for old in sorted(path.parent.glob("*.npz"), key=lambda each: each.stat().st_mtime)[:-_KEPT]:
        old.unlink()
