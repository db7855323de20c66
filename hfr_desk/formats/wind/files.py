"""Wind files of every kind, each known by its content."""

from collections.abc import Sequence
from pathlib import Path

from hfr_desk.core.errors import AmbiguityError, FormatError, HfrError
from hfr_desk.core.wind import Wind
from hfr_desk.formats import kinds, limits
from hfr_desk.formats.grids.packed import holds_grib, holds_netcdf, unpacked
from hfr_desk.formats.reading import naming
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.assigning import TableError
from hfr_desk.formats.text import decode
from hfr_desk.formats.wind.bulletin import has_issue_line, is_bulletin
from hfr_desk.formats.wind.services import as_table
from hfr_desk.formats.wind.table import read_wind_table
from hfr_desk.formats.wind.typed import parse_wind

_LONGEST_TEXT = 50_000
"""Bytes. No forecast in words for one sea area is longer."""


def read_winds(
    paths: Sequence[Path], answers: Answers, around: tuple[float, float] | None, local: str
) -> list[Wind]:
    """Files of grids are read together, since each may hold a single component."""
    winds, grids, gribs = [], {}, {}
    for path in paths:
        with naming(path, "wind file", "choose another wind"):
            file = unpacked(path)
            if holds_netcdf(file):
                grids[path] = file
            elif isinstance(file, bytes) and holds_grib(file):
                gribs[path] = file
            elif isinstance(file, bytes):
                winds.append(_from_text(file, path, answers, local))
    winds += _from_netcdf(grids, answers, around) if grids else []
    return winds + (_from_grib(gribs, around) if gribs else [])


def _from_netcdf(
    files: dict[Path, Path | bytes], answers: Answers, around: tuple[float, float] | None
) -> list[Wind]:
    # The readers of grids are imported when needed, since most starts have no gridded wind.
    from hfr_desk.formats.grids.companions import read_each
    from hfr_desk.formats.grids.netcdf_grid import bounds_about
    from hfr_desk.formats.wind.netcdf import read_wind_netcdf

    return read_each(
        files,
        lambda dataset, name: read_wind_netcdf(dataset, name, answers, bounds_about(around)),
        lambda path: naming(path, "wind file", "choose another wind"),
    )


def _from_grib(files: dict[Path, bytes], around: tuple[float, float] | None) -> list[Wind]:
    from hfr_desk.formats.grids.grib import fields_of_files
    from hfr_desk.formats.grids.netcdf_grid import bounds_about
    from hfr_desk.formats.wind.grib import winds_in

    fields, name, remarks = fields_of_files(files, "wind file")
    with naming(next(iter(files)), "wind file"):
        return winds_in(fields, name, bounds_about(around), remarks)


def _from_text(data: bytes, path: Path, answers: Answers, local: str) -> Wind:
    limits.check_size(len(data), limits.TEXT_BYTES, "It")
    kind = kinds.kind_of(data)
    text = decode(data) if kind in (None, kinds.JSON, kinds.GEOJSON) else ""
    if rewritten := as_table(text, answers):
        return read_wind_table(rewritten[0], path.name, answers, rewritten[1])
    kinds.refuse(data, "a wind", (kinds.WORKBOOK,))
    try:
        return read_wind_table(data, path.name, answers)
    except (FormatError, TableError):
        if len(data) > _LONGEST_TEXT or not is_bulletin(text):
            raise
    return _from_bulletin(text, path, answers, local)


def _from_bulletin(text: str, path: Path, answers: Answers, local: str) -> Wind:
    """'Today' and 'tonight' count from the time of issue, which the file must therefore give."""
    if not has_issue_line(text):
        raise FormatError(
            "It is a marine forecast in words with no time of issue. Paste its text as the wind."
        )
    try:
        return parse_wind(text, answers, 0.0, local, f"{path.name} (a marine forecast in words)")
    except AmbiguityError as error:
        if error.flag:
            raise
        raise FormatError(f"It is a marine forecast in words. {error}") from error
    except HfrError as error:
        raise FormatError(str(error)) from error
