"""Vector files through GDAL, kept to private copies of local files.

GDAL can follow links to other files and to the network, and writes index files beside what it
reads. So it never sees the operator's path: it gets a copy, under a name of our choosing, of
content whose kind we have already told. Its HTTP client is disabled as well, in case a link is
ever missed.
"""

import tempfile
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import shapely

from hfr_desk.core.errors import FormatError
from hfr_desk.formats.code_pages import Guess

EXPORT = "Export it again from your GIS."
_LOCK = threading.Lock()
"""GDAL's settings belong to the whole process."""
_SETTINGS = {
    "GDAL_HTTP_PROXY": "offline://nowhere",  # curl knows no such scheme, and so opens no socket.
    "GDAL_HTTPS_PROXY": "offline://nowhere",
    "GML_DOWNLOAD_SCHEMA": "NO",
    "GML_SKIP_RESOLVE_ELEMS": "ALL",
    "LIBKML_EXTERNAL_STYLE": "NO",
    "OGR_SQLITE_ALLOW_EXTERNAL_ACCESS": "NO",
    "OGR_SQLITE_LIST_VIRTUAL_OGR": "NO",
    "OGR_GEOJSON_MAX_OBJ_SIZE": "0",
    "SHAPE_RESTORE_SHX": "YES",
}
_MIXED_WITH_HEIGHTS = (1 << 31, -(1 << 31))
"""GDAL's type for a layer of mixed shapes in three dimensions, which pyogrio 0.13 refuses."""


@dataclass(frozen=True)
class Layer:
    name: str
    geometries: list[shapely.Geometry | None]
    """None for a feature that has none."""
    fields: Mapping[str, list[str]] = field(default_factory=dict)
    """Each attribute that any feature has, as text."""
    crs: str | None = None
    """None for longitude and latitude."""
    guess: Guess | None = None
    """Of the attributes' code page, if the file names none."""


def read_copy(files: Mapping[str, bytes], name: str, encoding: str | None = None) -> list[Layer]:
    """The layers with geometry in the dataset `name`, which consists of `files`."""
    import pyogrio
    from pyogrio._geometry import GEOMETRY_TYPES
    from pyogrio.errors import DataLayerError, DataSourceError

    for code in _MIXED_WITH_HEIGHTS:
        GEOMETRY_TYPES.setdefault(code, "Unknown")
    with _LOCK, _offline(), tempfile.TemporaryDirectory(prefix="hfr-desk-") as folder:
        for file, content in files.items():
            Path(folder, file).parent.mkdir(exist_ok=True)
            Path(folder, file).write_bytes(content)
        path = Path(folder, name)
        try:
            return [
                _layer(path, index, str(title), encoding)
                for index, (title, kind) in enumerate(pyogrio.list_layers(path))
                if kind
            ]
        except (DataSourceError, DataLayerError, ValueError, IndexError) as error:
            raise FormatError(f"It is damaged. {EXPORT}") from error


@contextmanager
def _offline() -> Iterator[None]:
    import pyogrio

    before = {name: pyogrio.get_gdal_config_option(name) for name in _SETTINGS}
    pyogrio.set_gdal_config_options(_SETTINGS)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        pyogrio.set_gdal_config_options(before)


def _layer(path: Path, index: int, title: str, encoding: str | None) -> Layer:
    from pyogrio.raw import read

    about, _, shapes, columns = read(
        path, layer=index, encoding=encoding, force_2d=True, datetime_as_string=True
    )
    geometries = shapely.from_wkb(shapes, on_invalid="fix").tolist()
    pairs = zip(geometries, shapes, strict=True)
    if any(geometry is None and shape is not None for geometry, shape in pairs):
        raise FormatError(f"One of its shapes has too few points. {EXPORT}")
    texts = ([_text(value) for value in column.tolist()] for column in columns)
    fields = {str(k): cells for k, cells in zip(about["fields"], texts, strict=True) if any(cells)}
    return Layer(title, geometries, fields, about["crs"])


def _text(value: Any) -> str:
    if isinstance(value, float):
        return "" if value != value else f"{value:.15g}"
    return "" if value is None or isinstance(value, bytes) else str(value).strip(" \0\n\t")
