"""What is put in the water, where and when; and the places that it may threaten."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import shapely
from shapely.affinity import translate

from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.oil import Spill
from hfr_desk.core.options import KILOMETRES, Option
from hfr_desk.core.search import Search, SearchUnit
from hfr_desk.core.times import DAY, parse_time_near

_PERCENT: dict[str, Any] = {"unit": "%", "to_si": 0.01, "limits": (0, 20)}
LIMITS = {
    "radius": Option(
        "within-km", "Radius", "How far around the position or the outline it reaches",
        limits=(0, 100), **KILOMETRES,
    ),
    "downwind": Option(
        "downwind", "Downwind leeway", "Its speed downwind as a share of the wind's", **_PERCENT
    ),
    "crosswind": Option(
        "crosswind", "Crosswind leeway", "Its speed across the wind, to either side", **_PERCENT
    ),
    "depth": Option(
        "depth", "Depth", "How far below the surface it drifts", unit="m", limits=(0, 1000)
    ),
}  # fmt: skip
"""The members of a release that are numbers, as people give them."""


@dataclass(frozen=True)
class Release:
    name: str
    lat: float
    lon: float
    """Where the best track starts: the point itself, or the middle of an outline."""
    time: float
    radius: float = 0.0
    """Metres around the point or the outline over which particles are spread evenly."""
    outline: str = ""
    """A line or polygons as WKT, in longitude and latitude; empty for a point."""
    until: float | None = None
    """When a continuous source is turned off; None for a release all at once."""
    backward: bool = False
    """Whether to follow it back in time, to where it came from."""
    kind: str = "water"
    """A key of resources/leeway.toml."""
    downwind: float | None = None
    crosswind: float | None = None
    """Shares of the wind speed, in place of the kind's own."""
    depth: float = 0.0
    """Metres below the surface."""
    moving: bool = False
    """Whether the source travels along its line, as a leaking ship does, while it is on."""
    passing: tuple[float, ...] = ()
    """When a moving source is at each corner. Empty for a steady speed from `time` to `until`."""
    spill: Spill = field(default=Spill())
    """The oil's type and amount. It counts only while the release drifts as oil."""
    search_unit: SearchUnit | None = None
    """The boat or aircraft for which a search is to be planned."""
    searched: tuple[Search, ...] = ()
    """The finished searches that found nothing."""

    @property
    def geometry(self) -> shapely.Geometry:
        return shapely.from_wkt(self.outline) if self.outline else shapely.Point(self.lon, self.lat)

    @property
    def extended(self) -> bool:
        """Whether its particles start apart, in place or in time."""
        return bool(self.outline or self.radius or self.until is not None)

    @property
    def searchable(self) -> bool:
        """Whether its `search_unit` and its finished searches count."""
        return self.kind != "oil" and not self.backward

    @property
    def one_object(self) -> bool:
        """Whether each particle is one possible path of a single thing.

        Only then is a share of the particles a chance. Oil and a patch of water spread out, so a
        share of their particles is the part of them that is expected.
        """
        if self.kind == "oil":
            return self.backward and not self.extended
        return self.kind != "water" or not self.extended or bool(self.search_unit or self.searched)

    @property
    def share_title(self) -> str:
        """What a share of its particles is called."""
        return "Chance" if self.one_object else "Share"

    @property
    def oil_age(self) -> float:
        """Seconds for which its oil has weathered when the release starts."""
        spilled = self.spill.spilled
        return 0.0 if spilled is None or self.until is not None else max(self.time - spilled, 0.0)

    def seen_again(self, time: float) -> Self:
        """Its oil and its searches as they stand when it is sighted at a later time.

        The oil keeps its age, and a source's oil becomes one slick of all that has leaked by then.
        Searches before the sighting no longer say anything.
        """
        spill, unit = self.spill, self.search_unit
        if self.until is not None and time > self.time:
            whole, leaked = self.until - self.time, min(time, self.until) - self.time
            amount = spill.amount and spill.amount.in_all(whole)
            amount = amount and replace(amount, value=float(f"{amount.value * leaked / whole:.3g}"))
            spill = replace(spill, amount=amount, spilled=self.time + leaked / 2)
        elif spill.spilled is None and not self.backward:
            spill = replace(spill, spilled=self.time)
        if unit and unit.start is not None and unit.start < time:
            unit = replace(unit, start=None)
        return replace(
            self,
            spill=spill if self.spill.described else self.spill,
            search_unit=unit,
            searched=tuple(each for each in self.searched if each.start >= time),
        )

    def over(self, shape: shapely.Geometry) -> Self:
        """The same release, along a line or over polygons."""
        under_way = self.moving and shape.geom_type == "LineString"
        lat, lon = shape.coords[0][::-1] if under_way else middle(shape)
        return replace(self, lat=lat, lon=lon, outline=as_outline(shape))

    def moved_to(self, lat: float, lon: float) -> Self:
        shifted = translate(self.geometry, lon - self.lon, lat - self.lat)
        return replace(self, lat=lat, lon=lon, outline=as_outline(shifted) if self.outline else "")


@dataclass(frozen=True)
class Place:
    """Somewhere that must be protected, such as a fish farm, an intake or a beach."""

    name: str
    lat: float
    lon: float
    radius: float = 500.0
    """Metres from the point or the outline within which a particle counts as having arrived."""
    outline: str = ""
    """As a release's."""

    @property
    def geometry(self) -> shapely.Geometry:
        return shapely.from_wkt(self.outline) if self.outline else shapely.Point(self.lon, self.lat)


def drawn(points: Sequence[tuple[float, float]], closed: bool) -> shapely.Geometry:
    """A line or a polygon through (longitude, latitude) points, the short way round."""
    points = [(wrap(lon, points[0][0]), lat) for lon, lat in points]
    kind = shapely.Polygon if closed else shapely.LineString
    if len(points) < 2 + closed or not (shape := kind(points)).is_valid:
        raise HfrError("The outline crosses itself or has no size. Move a corner.")
    return shape


def parse_off_time(text: str, on: float, zone: str) -> float:
    """When a source is turned off. A time of day is the first one after it is turned on."""
    return parse_time_near(text, on, zone, ahead=DAY)


def as_outline(geometry: shapely.Geometry) -> str:
    return str(shapely.to_wkt(geometry, rounding_precision=6))


def middle(geometry: shapely.Geometry) -> tuple[float, float]:
    """The latitude and longitude of a point on the geometry, as near its centre as may be."""
    point = geometry.centroid
    if geometry.geom_type.endswith("LineString"):
        point = geometry.interpolate(0.5, normalized=True)
    elif not geometry.intersects(point):
        point = geometry.representative_point()
    return round(point.y, 6), round(point.x, 6)
