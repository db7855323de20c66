"""What kind of file this is, by its content, so that a wrong one is refused by what it is."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from hfr_desk.core.errors import FormatError
from hfr_desk.formats.netcdf import SIGNATURES
from hfr_desk.formats.text import decode


@dataclass(frozen=True)
class Kind:
    name: str
    remedy: str


_SHAPES = "Load it as an outline, as places or as a coastline (--outline, --places, --coastline)."
_GRID = "Load it as wind or as a model's currents (--wind, --currents)."
_AS_CSV = "Export it as CSV."
_UNPACK = "Unpack it, and choose the file inside."

NETCDF = Kind(
    "a NetCDF file",
    "Open it with the radar files if it is a radar's. Otherwise load it as wind, a model's "
    "currents or drifters (--wind, --currents, --drifters).",
)
GRIB = Kind("a GRIB weather file", _GRID)
RADAR = Kind("a radar's file", "Open it, or its folder, as the radar files (INPUT).")
PROJECT = Kind("an HFR Desk project", "Open it as a project (INPUT).")
WORKBOOK = Kind("a workbook", "Load it as drifters, places or wind, or choose another file.")
SHAPEFILE = Kind("a shapefile", _SHAPES)
SHAPEFILE_PART = Kind("a part of a shapefile", "Choose the .shp file of the same name.")
GEOPACKAGE = Kind("a GeoPackage or another SQLite database", _SHAPES)
FLATGEOBUF = Kind("a FlatGeobuf file", _SHAPES)
GEOJSON = Kind("a GeoJSON file", _SHAPES)
KML = Kind("a KML file", _SHAPES)
GML = Kind("a GML file", _SHAPES)
WKT = Kind("a file of shapes as well-known text", _SHAPES)
GPX = Kind("a GPX file", "Load it as drifters, an outline or places (--drifters, --outline).")
NMEA = Kind("a GPS receiver's NMEA log", "Load it as drifters (--drifters).")
BNA = Kind("a BNA map", "Load it as a coastline (--coastline).")
JSON = Kind("a JSON file", _AS_CSV)
XML = Kind("an XML file", "Export it as CSV, KML or GPX.")
ZIP = Kind("a zip archive", _UNPACK)

_DOCUMENT = "Copy its values into a CSV file, or ask its sender for the data."
_BINARY = (
    (b"|".join(map(re.escape, SIGNATURES)), NETCDF),
    (rb"(?:.{0,80}\n)?GRIB...[\x01\x02]", GRIB),
    (rb"\x00\x00\x27\x0a.{96}\x00\x00\x00\x32", SHAPEFILE_PART),  # An index starts at word 50.
    (rb"\x00\x00\x27\x0a", SHAPEFILE),
    (rb"\x03.[\x01-\x0c][\x01-\x1f].{8}\x00\x00", SHAPEFILE_PART),
    (rb"SQLite format 3\x00", GEOPACKAGE),
    (rb"fgb\x03", FLATGEOBUF),
    (
        rb"\d{5}3LE1 0",
        Kind("an S-57 chart", "Export its layer LNDARE from a GIS, as a GeoPackage."),
    ),
    (rb"%PDF", Kind("a PDF document", _DOCUMENT)),
    (rb"\{\\rtf", Kind("a text document", _DOCUMENT)),
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II[*+]\x00|MM\x00[*+]|RIFF....WEBP|....ftyp",
        Kind("a picture", "Draw what it shows on the map, or ask its sender for the data."),
    ),
    (rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|.{257}ustar", Kind("an archive", _UNPACK)),
    (rb".{8}\.FIT", Kind("a Garmin FIT file", "Export it as GPX.")),
    (rb"MATLAB \d", Kind("a MATLAB file", _AS_CSV)),
)
_TEXT = (
    (r"%(?:CTF|FileType):", RADAR),
    (r"(?:PROJCS|GEOGCS)\[", SHAPEFILE_PART),
    (
        r"<.*<?OGR(?:VRT|WFS)DataSource|<VRTDataset|<.*WFS_Capabilities|\{.*gdal_streamed_alg",
        Kind("a link to data that are elsewhere", "Export the data themselves as a GeoPackage."),
    ),
    (
        r"(?:<[?!][^>]*>\s*)*<(?i:html|!doctype html)",
        Kind("a web page", "Download the data themselves, and not the page that shows them."),
    ),
    (r"(?=<).*<(?:\w+:)?gpx\b", GPX),
    (r"(?=<).*<(?:\w+:)?(?:kml|Placemark)\b", KML),
    (r"<.*opengis\.net/gml", GML),
    (r"<[?!A-Za-z](?:[?!]|xml|--|[^>]*>\s*<)", XML),
    (r'\{.{0,200}"format":\s*"(?i:hfr.?desk)', PROJECT),
    (
        r'(?:\[\s*|\x1e)?\{.*"(?:features|coordinates|arcs|geometry|geometries)"\s*:\s*[\[{]',
        GEOJSON,
    ),
    (r'\{\s*"|\[\s*\{', JSON),
    (r".*?\$[A-Z]{2}(?:RMC|GGA|GLL),", NMEA),
    (r"(?:[^\n]*\n){0,20}?[^\n#]*?(?i:POLYGON|LINESTRING) ?Z?M? ?\([\s(]*-?\d", WKT),
    (r".*?!AIVD[MO],", Kind("a log of undecoded AIS messages", "Export the ship's track as CSV.")),
    (r'(?:"[^"\n]*", ?){2,3}-?\d+ *\n\s*-?\d+\.\d+ *,\s*-?\d+\.\d+ *\n', BNA),
)
_HEAD = 8192


def kind_of(data: bytes) -> Kind | None:
    """None for plain text, such as a table, and for what is not known."""
    if data.startswith(b"PK"):
        if re.search(rb"xl/workbook\.|opendocument\.spreadsheet", data):
            return WORKBOOK
        document = re.search(rb"word/document\.xml|ppt/presentation\.xml|opendocument\.text", data)
        return Kind("a text document", _DOCUMENT) if document else ZIP
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        is_workbook = re.search(rb"W\0o\0r\0k\0b\0o\0o\0k|B\0o\0o\0k\0\0|E\0n\0c\0r\0y\0p\0t", data)
        return WORKBOOK if is_workbook else Kind("a document or an e-mail", _DOCUMENT)
    head = data[:_HEAD]
    if found := next((kind for form, kind in _BINARY if re.match(form, head, re.S)), None):
        return found
    text = decode(head).lstrip()
    return next((kind for form, kind in _TEXT if re.match(form, text, re.S)), None)


def refuse(data: bytes, wanted: str, readable: Collection[Kind] = ()) -> None:
    """Raises for a known kind that is not `readable`. `wanted` is such as 'a table'."""
    kind = kind_of(data)
    if kind and kind not in readable:
        raise WrongKindError(f"It is {kind.name}, not {wanted}. {kind.remedy}")


class WrongKindError(FormatError):
    """A sound file that belongs elsewhere. No choice of columns would help."""
