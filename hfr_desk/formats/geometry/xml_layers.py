"""KML, GPX and GML, checked and cleared of links before GDAL reads them.

GDAL takes a coordinate that it cannot read as nought, so each is checked here first.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely

from hfr_desk.core.errors import FormatError
from hfr_desk.formats import kinds
from hfr_desk.formats.geometry.gdal import Layer, read_copy
from hfr_desk.formats.geometry.markup import parse_xml
from hfr_desk.formats.geometry.wgs84 import crs_named

NOT_NAMES = {"id", "gml_id", "altitudeMode", "icon", "snippet", "sym", "src", "role"}
"""Attributes of these formats that are words, but name nothing."""
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TUPLE = re.compile(rf"{_NUMBER}(?:,{_NUMBER}){{1,2}},?")
_LEFT_OUT = {
    "NetworkLink", "NetworkLinkControl", "GroundOverlay", "PhotoOverlay", "ScreenOverlay", "Model",
    "Style", "StyleMap", "styleUrl", "link", "extensions", "boundedBy",
}  # fmt: skip
_GML_SHAPE = re.compile(
    r"(?:Multi|Composite)?(?:Point|LineString|Curve|Polygon|Surface)|LinearRing|MultiGeometry"
)


def read(data: bytes, kind: kinds.Kind, timed: bool) -> list[Layer]:
    """If `timed`, a track comes as its points with their times, and otherwise as a line."""
    root = parse_xml(data)
    linked = root.find(".//NetworkLink") is not None and root.find(".//Placemark") is None
    if linked:
        raise FormatError("It only links to data on a network. Save their contents as KML.")
    system = next((each.get("srsName", "") for each in root.iter() if each.get("srsName")), "")
    for element in root.iter():
        element[:] = [child for child in element if child.tag not in _LEFT_OUT]
        element.attrib = {key: value for key, value in element.items() if "}" not in key}
    if kind == kinds.GML:
        return _gml(root, system)
    return _gpx(root, timed) if kind == kinds.GPX else _kml(root, timed)


def _through_gdal(root: Element, name: str) -> list[Layer]:
    data = tostring(root, "utf-8", xml_declaration=True)
    kinds.refuse(data, "a file of shapes", (kinds.KML, kinds.GPX, kinds.GML))
    return read_copy({name: data}, name)


def _unreadable(text: str) -> FormatError:
    return FormatError(f"The coordinates '{text[:40]}' cannot be read. Export it again.")


def _gpx(root: Element, timed: bool) -> list[Layer]:
    for point in (each for each in root.iter() if each.tag in ("wpt", "rtept", "trkpt")):
        point.attrib = {axis: point.get(axis, "").strip() for axis in ("lat", "lon")}
        if not all(re.fullmatch(_NUMBER, value) for value in point.attrib.values()):
            if not timed:
                raise _unreadable(" ".join(point.attrib.values()))
            point.attrib = {"lat": "0", "lon": "0"}  # A track's reader skips this as no fix.
    for line in (*root.iter("trkseg"), *root.iter("rte")):
        points = line.findall("trkpt") + line.findall("rtept")
        line.extend(points * (len(points) == 1))  # GDAL drops a line of one point.
    layers = {layer.name: layer for layer in _through_gdal(root, "layer.gpx")}
    if not timed:
        return [layers[name] for name in ("waypoints", "routes", "tracks") if name in layers]
    found = [layers["waypoints"]] if "waypoints" in layers else []
    for kind in ("track", "route"):
        if (timed_points := layers.get(f"{kind}_points")) and timed_points.geometries:
            names = layers[f"{kind}s"].fields.get("name")
            numbers = timed_points.fields[f"{kind}_fid"]
            own = {"name": [names[int(n)] if names else "" for n in numbers], "part": numbers}
            found.append(replace(timed_points, fields={**timed_points.fields, **own}))
    return found


def _kml(root: Element, timed: bool) -> list[Layer]:
    document = Element("kml")
    SubElement(document, "Document").extend(list(root) if root.tag == "kml" else [root])
    for parent in list(document.iter()):
        for mark in parent.findall("Placemark"):
            for track in list(mark.iter("Track")):
                _expand(track, mark, parent, timed)
    for element in document.iter("coordinates"):
        element.text = re.sub(r"\s*,\s*", ",", element.text or "")
        if bad := next((each for each in element.text.split() if not _TUPLE.fullmatch(each)), ""):
            raise _unreadable(bad)
    return _through_gdal(document, "layer.kml")


def _expand(track: Element, mark: Element, folder: Element, timed: bool) -> None:
    """Google's gx:Track becomes plain KML: a line, or a placemark for each time."""
    places = [",".join((each.text or "").split()) for each in track.findall("coord")]
    for when, place in zip(track.findall("when"), places, strict=False) if timed else ():
        fix = SubElement(folder, "Placemark")
        SubElement(fix, "name").text = mark.findtext("name")
        SubElement(fix, "TimeStamp").append(when)
        SubElement(SubElement(fix, "Point"), "coordinates").text = place or "0,0"
    track.clear()
    track.tag = "LineString"
    SubElement(track, "coordinates").text = " ".join(places * (1 + (len(places) == 1)))
    for several in mark.iter("MultiTrack"):
        several.tag = "MultiGeometry"


def _gml(root: Element, system: str) -> list[Layer]:
    """Without a schema, GDAL keeps only a feature's last shape. So each gets its own."""
    layers = []
    groups: dict[str, Element] = {}
    for shape, role, name in _gml_shapes(root, ""):
        own = next((each.get("srsName") for each in shape.iter() if each.get("srsName")), system)
        for each in shape.iter():
            each.attrib.pop("srsName", None)
            words = re.split(r"[\s,]+", (each.text or "").strip())
            if each.tag in ("pos", "posList", "coordinates") and (
                bad := [word for word in words if not re.fullmatch(_NUMBER, word)]
            ):
                raise _unreadable(bad[0])
        group = groups.setdefault(
            own or "", Element("FeatureCollection", xmlns="http://www.opengis.net/gml")
        )
        feature = SubElement(SubElement(group, "featureMember"), "layer")
        SubElement(feature, "label").text, SubElement(feature, "role").text = name, role
        SubElement(feature, "geometryProperty").append(shape)
    for crs, group in groups.items():
        for layer in _through_gdal(group, "layer.gml"):
            if None in layer.geometries:
                raise FormatError("One of its shapes cannot be read. Export it as a shapefile.")
            layers.append(_in_system(layer, crs))
    return layers


def _gml_shapes(parent: Element, name: str) -> Iterator[tuple[Element, str, str]]:
    """Each outermost shape, the property that holds it, and the nearest name."""
    names = (each.text for each in parent if each.tag.lower() == "name" and each.text)
    name = next(names, name).strip()
    for child in parent:
        if _GML_SHAPE.fullmatch(child.tag):
            yield child, parent.tag, name
        else:
            yield from _gml_shapes(child, name)


def _in_system(layer: Layer, name: str) -> Layer:
    """A CRS that is named by a URN or a URL has its own order of axes; others have east first."""
    code = re.search(r"(?i)epsg\b.*?(\d{4,6})$", name)
    crs = f"EPSG:{code[1]}" if code else "CRS:84" if re.search(r"CRS:?84", name) else name
    if re.match(r"urn:|http.*/def/", name) and crs_named(crs).axis_info[0].direction == "north":
        swapped = shapely.transform(layer.geometries, lambda points: points[:, ::-1])
        layer = replace(layer, geometries=swapped.tolist())
    return replace(layer, crs=crs or None)
