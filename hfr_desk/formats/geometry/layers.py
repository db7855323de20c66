"""The layers of a vector file, or of all those in a zip."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath

from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.formats import kinds, limits
from hfr_desk.formats.code_pages import check_letters, checked_code_page, read_text
from hfr_desk.formats.geometry import geojson, wkt, xml_layers
from hfr_desk.formats.geometry.gdal import EXPORT, Layer, read_copy
from hfr_desk.formats.reading import contents, unzipped
from hfr_desk.formats.tables.headings import Column, named
from hfr_desk.formats.tables.roles import NAMES
from hfr_desk.formats.text import decode

_AS_THEY_ARE = {kinds.GEOPACKAGE: "layer.gpkg", kinds.FLATGEOBUF: "layer.fgb"}
KINDS = (
    *_AS_THEY_ARE, kinds.SHAPEFILE, kinds.GEOJSON, kinds.KML, kinds.GPX, kinds.GML, kinds.WKT,
    kinds.ZIP,
)  # fmt: skip
_SIDECARS = (".shx", ".prj", ".dbf", ".cpg")
_IN_A_ZIP = (".shp", ".kml", ".gpx", ".gml", ".geojson", ".json", ".gpkg", ".fgb")
_GEODATABASE = (".gdbtable", ".gdbtablx")
_LANGUAGE_BYTE = 29
_NO_LANGUAGE = (b"", b"\x00", b"\x57")
"""A .dbf that names no code page, or only 'that of the computer which wrote it'."""


def read_layers(path: Path, data: bytes, code_page: str = "", timed: bool = False) -> list[Layer]:
    """`data` is the file's content, and is of one of `KINDS`.

    If `timed`, a track comes as its points with their times, and otherwise as a line.
    """
    if kinds.kind_of(data) == kinds.ZIP:
        if zipped := list(_zipped(data, code_page, timed)):
            return zipped
        raise FormatError(f"It is a zip archive with no GIS file. {kinds.ZIP.remedy}")
    parts: dict[str, bytes] = {}
    if kinds.kind_of(data) == kinds.SHAPEFILE:
        beside = {each.name.lower(): each for each in path.parent.iterdir()}
        found = {end: beside.get(path.stem.lower() + end) for end in _SIDECARS}
        parts = {end: contents(file, limits.FILE_BYTES) for end, file in found.items() if file}
    return _layers(data, parts, code_page, timed)


def names_of(layer: Layer) -> list[str]:
    """Each feature's attribute that is called a name, or else its first that is words."""
    keys = list(layer.fields)
    known = named([Column(index, key) for index, key in enumerate(keys)], NAMES)
    columns = [layer.fields[keys[column.index]] for column in known]
    columns += [
        [cell if any(map(str.isalpha, cell)) and not cell[0].isdigit() else "" for cell in cells]
        for key, cells in layer.fields.items()
        if key not in xml_layers.NOT_NAMES
    ]
    rows = range(len(layer.geometries))
    names = [next((cells[row] for cells in columns if cells[row]), "") for row in rows]
    check_letters(names, layer.guess)
    return names


def _layers(data: bytes, sidecars: Mapping[str, bytes], code_page: str, timed: bool) -> list[Layer]:
    kind = kinds.kind_of(data)
    if kind == kinds.SHAPEFILE:
        return [_shapefile({".shp": data, **sidecars}, code_page)]
    if kind == kinds.GEOJSON:
        return geojson.read(data, code_page, timed)
    if kind in (kinds.KML, kinds.GPX, kinds.GML):
        return xml_layers.read(data, kind, timed)
    if kind == kinds.WKT:
        return wkt.read(data, code_page)
    if kind in _AS_THEY_ARE:
        return read_copy({_AS_THEY_ARE[kind]: data}, _AS_THEY_ARE[kind])
    return []


def _zipped(data: bytes, code_page: str, timed: bool) -> Iterator[Layer]:
    members = unzipped(data, (*_IN_A_ZIP, *_SIDECARS, *_GEODATABASE), limits.UNPACKED_BYTES)
    databases: dict[PurePosixPath, dict[str, bytes]] = {}
    for name, content in members.items():
        path = PurePosixPath(name.replace("\\", "/"))
        if path.suffix in _GEODATABASE and path.stem.isalnum():
            databases.setdefault(path.parent, {})[f"layers.gdb/{path.name}"] = content
        elif path.suffix in _IN_A_ZIP:
            if path.suffix != ".json" and kinds.kind_of(content) not in KINDS:
                raise FormatError(f"The file {path.name} in it is damaged. {EXPORT}")
            beside = {end: name.removesuffix(path.suffix) + end for end in _SIDECARS}
            parts = {end: members[file] for end, file in beside.items() if file in members}
            for layer in _layers(content, parts, code_page, timed):
                yield replace(layer, name=path.stem) if layer.name == "layer" else layer
    for files in databases.values():
        yield from read_copy(files, "layers.gdb")


def _shapefile(parts: Mapping[str, bytes], code_page: str) -> Layer:
    """Its attributes are taken as bytes, since many a shapefile does not name its code page."""
    data = parts[".shp"]
    if len(data) < 100 or 2 * int.from_bytes(data[24:28], "big") > len(data):
        raise FormatError(f"It is cut short. {EXPORT}")
    with suppress(HfrError):
        code_page = checked_code_page(decode(parts.get(".cpg", b"")))
    language = parts.get(".dbf", b"")[_LANGUAGE_BYTE : _LANGUAGE_BYTE + 1]
    as_bytes = bool(code_page) or language in _NO_LANGUAGE
    files = {f"layer{end}": parts[end] for end in (".shp", ".shx", ".dbf") if end in parts}
    layers = read_copy(files, "layer.shp", "ISO-8859-1" if as_bytes else None)
    if not layers:
        raise FormatError(f"It has no shapes. {EXPORT}")
    layer = replace(layers[0], crs=decode(parts[".prj"]) if parts.get(".prj") else None)
    if not as_bytes:
        return layer
    raw = {key: [cell.encode("latin-1") for cell in cells] for key, cells in layer.fields.items()}
    fields = {
        read_text(key.encode("latin-1"), code_page)[0]: [read_text(c, code_page)[0] for c in cells]
        for key, cells in raw.items()
    }
    _, guess = read_text(b"\n".join(cell for cells in raw.values() for cell in cells), code_page)
    return replace(layer, fields=fields, guess=guess)
