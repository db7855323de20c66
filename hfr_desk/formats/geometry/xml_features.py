"""Named geometries from KML and GPX."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import shapely
from shapely.errors import ShapelyError

from hfr_desk.core.errors import FormatError
from hfr_desk.formats.geometry.gis_features import Feature


def xml_features(root: Element) -> list[Feature]:
    if root.tag not in ("kml", "gpx", "Document", "Folder", "Placemark"):
        raise FormatError("It is XML, but neither KML nor GPX. Export it as one of those.")
    try:
        return list(_gpx(root) if root.tag == "gpx" else _kml(root))
    except (ValueError, IndexError, ShapelyError) as error:
        raise FormatError("Some of its coordinates cannot be read. Export it again.") from error


def name_of(element: Element) -> str:
    return (element.findtext("name") or "").strip()


def _gpx(root: Element) -> Iterator[Feature]:
    def line(points: list[Element]) -> shapely.Geometry:
        places = [(float(each.get("lon", "")), float(each.get("lat", ""))) for each in points]
        return shapely.LineString(places) if len(places) > 1 else shapely.Point(places[0])

    for element in root:
        if element.tag == "wpt":
            yield name_of(element), line([element])
        elif points := element.findall("rtept") + element.findall("trkseg/trkpt"):
            yield name_of(element), line(points)


def _kml(root: Element) -> Iterator[Feature]:
    for mark in root.iter("Placemark"):
        parts = list(_kml_parts(mark))
        yield name_of(mark), shapely.GeometryCollection(parts) if parts else None


def _kml_parts(parent: Element) -> Iterator[shapely.Geometry]:
    rings = {ring for polygon in parent.iter("Polygon") for ring in polygon.iter("LinearRing")}
    for element in parent.iter():
        if element.tag == "Point":
            yield shapely.Point(_coordinates(element)[0])
        elif element.tag == "LineString" or (element.tag == "LinearRing" and element not in rings):
            yield shapely.LineString(_coordinates(element))
        elif element.tag == "Polygon":
            outer, inner = (
                [_coordinates(ring) for ring in element.findall(f"{side}BoundaryIs/LinearRing")]
                for side in ("outer", "inner")
            )
            yield shapely.Polygon(outer[0], inner)
        elif element.tag == "Track":
            words = [(each.text or "").split() for each in element.findall("coord")]
            places = [(float(each[0]), float(each[1])) for each in words if each]
            yield shapely.LineString(places) if len(places) > 1 else shapely.Point(places[0])


def _coordinates(element: Element) -> list[tuple[float, float]]:
    text = re.sub(r"\s*,\s*", ",", element.findtext("coordinates") or "")
    tuples = [word.split(",") for word in text.split()]
    if any(len(each) > 3 for each in tuples):  # Written with decimal commas.
        raise ValueError(text)
    return [(float(each[0]), float(each[1])) for each in tuples]
