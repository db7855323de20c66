"""Telling an ocean model's file from a radar's totals, which have the same standard names."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hfr_desk.core.errors import HfrError
from hfr_desk.formats.kinds import WrongKindError
from hfr_desk.formats.netcdf import SIGNATURES
from hfr_desk.formats.reading import first_bytes

_MODELS = re.compile(
    r"\b(roms|croco|fvcom|hycom|nemo|mercator ocean|mitgcm|rtofs|ncom|schism|adcirc|delft3d|mohid"
    r"|shyfem|norkyst|topaz|\w{2}ofs|mom[56]|(ocean|numerical|hydrodynamic|circulation) model"
    r"|model (output|forecast|run)|analysis.{0,5}forecast|reanalysis)\b"
)
_RADARS = re.compile(r"radar|\bhfr|codar|seasonde|\bwera\b")
_DESCRIPTIONS = ("title", "source", "type", "model", "product", "summary", "software", "instrument")
_ONLY_IN_MODELS = re.compile(
    r"uo|zeta|zos|surf_el|thetao|water_temp|salt|salinity|tau|ocean_time|s_rho|siglay|lonc|ubar"
    r"|lon_rho|vozocrtx"
)
_CURRENTS = re.compile(r"u|uo|water_u|u_\w+|ubar|ua|ssu|vozocrtx")


def is_model(dataset: Any) -> bool:
    """By what no radar measures, such as several depths; or else by what the file says it is."""
    variables = dataset.variables
    currents = [
        each
        for each in variables.values()
        if _CURRENTS.fullmatch(each.name) or "sea_water" in _said(each, "standard_name")
    ]
    names = " ".join(_said(each, "standard_name") for each in currents)
    if not currents or "radial_" in names or ("wind" in names and "velocity" not in names):
        return False
    layered = any(
        size > 1 and re.fullmatch(r"(?i)depth\w*|z|lev(el)?|layer|sig\w+|s_rho", name)
        for each in currents
        for name, size in zip(each.dimensions, each.shape, strict=True)
    )
    if layered or any(map(_ONLY_IN_MODELS.fullmatch, variables)):
        return True
    about = " ".join(_said(dataset, name) for name in _DESCRIPTIONS).replace("_", " ")
    return bool(_MODELS.search(about)) and not _RADARS.search(about)


def refuse_model(dataset: Any) -> None:
    """For the reader of radar files: a model's currents must not pass for measurements."""
    if is_model(dataset):
        raise WrongKindError(
            "It holds an ocean model's currents, not a radar's measurements. Open the radar "
            "files, and load this as the model currents (--currents)."
        )


def models_apart(inputs: Sequence[Path]) -> tuple[tuple[Path, ...], tuple[str, ...]]:
    """The inputs without the ocean models' files among them, and those files.

    Models alone stay as inputs, so that they are refused by what they are.
    """
    models = [path for path in inputs if _is_model_file(path)] if len(inputs) > 1 else []
    if others := tuple(path for path in inputs if path not in models):
        return others, tuple(map(str, models))
    return tuple(inputs), ()


def _is_model_file(path: Path) -> bool:
    try:
        if not path.is_file() or not first_bytes(path).startswith(SIGNATURES):
            return False
        from hfr_desk.formats.grids.netcdf_grid import opened

        with opened(path) as dataset:
            return is_model(dataset)
    except (OSError, HfrError):  # The reader of radar files will say what is wrong with it.
        return False


def _said(owner: Any, attribute: str) -> str:
    return str(getattr(owner, attribute, "")).lower()
