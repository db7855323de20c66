"""The built-in oils of resources/oils.toml, and an oil by its name or its file."""

import re
import tomllib
from functools import cache
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.core.oil import Oil
from hfr_desk.core.resources import resource
from hfr_desk.formats.oils.adios import read_adios


@cache
def built_in_oils() -> dict[str, Oil]:
    return {
        code: Oil(
            entry["title"],
            float(entry["density"]),
            entry["viscosity"] / 1e6,
            float(entry["viscosity_slope"]),
            tuple(each / 100 for each in entry["boiled"]),
            entry.get("crude", False),
            entry.get("asphaltenes", 0) / 100,
        )
        for code, entry in _table().items()
    }


def find_oil(name: str | Path) -> Oil:
    """A built-in oil by its name, in any case and spacing, or the ADIOS record in a file."""
    if isinstance(name, str):
        for code, entry in _table().items():
            if _letters(name) in map(_letters, (code, entry["title"], *entry.get("also", ()))):
                return built_in_oils()[code]
    path = Path(name).expanduser()
    if path.suffix or path.is_file():
        return read_adios(path)
    raise HfrError(
        f"There is no oil called '{name}'. Use {', '.join(_table())}, or an ADIOS JSON file."
    )


@cache
def _table() -> dict[str, dict]:
    return tomllib.loads(resource("oils.toml").read_text(encoding="utf-8"))


def _letters(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower())
