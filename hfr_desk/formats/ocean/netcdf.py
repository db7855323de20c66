"""Surface currents from a model's NetCDF: a CF grid, ROMS's staggered grid, or FVCOM's mesh."""

import re
from typing import Any

import netCDF4
import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.display import KNOT
from hfr_desk.core.errors import FormatError
from hfr_desk.core.radials import MISSING_SPEED
from hfr_desk.formats.grids.netcdf_grid import (
    Bounds,
    IncompleteError,
    Placement,
    find,
    place,
    read,
    said,
)
from hfr_desk.formats.grids.netcdf_times import times_of
from hfr_desk.formats.grids.regridding import x_axis_angle
from hfr_desk.formats.grids.sampling import Sampler, even_axes
from hfr_desk.formats.ocean.excerpt import DEEPEST, MOST_NODES, Excerpt, Window

_STANDARD = (
    r"(surface_|baroclinic_)?({1}ward_sea_water|sea_water_{2}|{2}_sea_water)_velocity"
    r"(_assuming_no_tide)?"
)
_NAME = (
    r"{0}(_sur)?(_{1}ward)?|water_{0}|{0}o|{0}oce|ss{0}|{0}_?vel(ocity)?|{0}_?curr?(ent)?"
    r"|vo(zo|me)crt{2}|{0}ogrd.*|{0}-component_of_current.*"
)
_BAROTROPIC = r"barotropic_(sea_water_{2}|{1}ward_sea_water)_velocity", r"{0}a|{0}bar.*|{0}-vel"
_DEPTH_MEAN = re.compile(r"^[uv](bar|a\b)|barotropic|(depth|vertical(ly)?).(av|mean|integ)", re.I)
_AXES = (("u", "east", "x"), ("v", "north", "y"))
_NOT_SURFACE_WATER = re.compile(
    r"wind|\bice\b|sea_ice|stokes|geostrophic|\bair\b|bottom|_bot\b|sea.?(bed|floor)", re.I
)
_UNITS = {
    r"m(et(er|re)s?)?": 1.0, r"c(m|entimet(er|re)s?)": 0.01, r"m(m|illimet(er|re)s?)": 0.001,
}  # fmt: skip
_PER_SECOND = r" ?(/ ?|per )s(ec(ond)?)?|[ .*]?s(ec(ond)?)?(\^|\*\*)?-1"
_LOWEST_SIGMA = 0.6
"""The middle of a model's only layer is at 0.5. A level below this is not the top one."""


def read_ocean_netcdf(dataset: netCDF4.Dataset, window: Window) -> Excerpt:
    east, north, remarks = components(dataset)
    along, times = times_of(dataset, east)
    steps = window.steps(times)
    sources = [_place(dataset, each, window.bounds, along) for each in (east, north)]
    lon, lat = even_axes(sources[0], window.bounds, MOST_NODES)
    tides = [_tide(dataset, each) for each in (east, north)]
    velocity = np.empty((len(steps), len(lat), len(lon)), np.complex64)
    first = Sampler(sources[0], lon, lat)
    samplers = (
        first,
        first if east.dimensions == north.dimensions else Sampler(sources[1], lon, lat),
    )
    for part, variable, tide, source, sample in zip(
        (velocity.real, velocity.imag), (east, north), tides, sources, samplers, strict=True
    ):
        level, top = _surface(dataset, variable, {along, *source.chosen})
        wet = _wet(dataset, source)
        for row, step in enumerate(steps):
            chosen = {**source.chosen, **level, along: np.array([step])}
            values = np.sum([_speeds(e, chosen).reshape(wet.shape) for e in (variable, *tide)], 0)
            part[row] = sample(np.where(wet & (np.abs(values) < MISSING_SPEED), values, np.nan))
    how = [f"'{east.name}' and '{north.name}'{top}", *remarks]
    how += ["with its tide added"] * bool(tides[0])
    if (turn := _turn(dataset, east, north, sources[0], window.bounds, lon, lat)) is not None:
        velocity *= turn
        how.append("turned from the grid's axes to east and north")
    return Excerpt(times[steps], lon, lat, np.stack([velocity.real, velocity.imag], -1), how)


def components(dataset: netCDF4.Dataset) -> tuple[Any, Any, list[str]]:
    """The two components, and remarks. A mean over the depth is the last choice."""
    east, north = (_component(dataset, axis) for axis in _AXES)
    if east is not None and north is not None and _is_mean(east) == _is_mean(north):
        return east, north, ["a mean over the depth"] * _is_mean(east)
    if east is not None or north is not None:
        raise IncompleteError(
            "It has only one component of the current. Load the files of both together."
        )
    if any("wind" in _about(each).lower() for each in dataset.variables.values()):
        raise FormatError("It holds wind, and no currents. Load it as the wind (--wind).")
    raise IncompleteError(
        "It has no currents. Use a file of ROMS, CROCO or FVCOM, or one with the standard names "
        "eastward_sea_water_velocity and northward_sea_water_velocity."
    )


def _component(dataset: netCDF4.Dataset, axis: tuple[str, str, str]) -> Any:
    """One toward east or north comes before the grid's own."""
    fitting = [
        each
        for names in ((_STANDARD, _NAME), _BAROTROPIC)
        for each in find(dataset, *(name.format(*axis) for name in names))
        if each.ndim and not _NOT_SURFACE_WATER.search(_about(each))
    ]
    return min(fitting, key=lambda each: (_is_mean(each), not _is_true(each)), default=None)


def _is_mean(variable: Any) -> bool:
    return bool(_DEPTH_MEAN.search(_about(variable)))


def _about(variable: Any) -> str:
    return f"{variable.name} {said(variable, 'standard_name')} {said(variable, 'long_name')}"


def _is_true(variable: Any) -> bool:
    """Whether it says that it points east or north, and not along the grid."""
    return bool(re.search(r"(?<!grid_)(east|north)ward", _about(variable), re.I))


def _tide(dataset: netCDF4.Dataset, variable: Any) -> list[Any]:
    """Copernicus's merged product keeps the tide apart. Its Stokes drift is left to the windage."""
    tide = dataset.variables.get(f"{variable.name[0]}tide") if variable.name[1:] == "o" else None
    return [tide] if tide is not None and tide.dimensions == variable.dimensions else []


def _place(dataset: netCDF4.Dataset, variable: Any, bounds: Bounds | None, along: str) -> Placement:
    source = place(dataset, variable, bounds, along, meshes=True)
    if not source.chosen:
        raise FormatError("Its currents are at one place only. Use a model's grid.")
    return source


def _speeds(variable: Any, chosen: dict[str, Ints]) -> Floats:
    units = said(variable, "units").lower() or "".join(
        re.findall(r"\[(.*?)\]", said(variable, "long_name"))
    )
    sizes = [s for unit, s in _UNITS.items() if re.fullmatch(f"{unit}({_PER_SECOND})", units)]
    if not sizes and not re.fullmatch(r"kn|kts?|knots?", units):
        fault = f"'{units}', which is not known" if units else "missing"
        raise FormatError(
            f"The unit of '{variable.name}' is {fault}. "
            "Use a file whose currents have units such as m s-1."
        )
    return read(variable, chosen) * (sizes[0] if sizes else KNOT)


def _surface(
    dataset: netCDF4.Dataset, variable: Any, used: set[str]
) -> tuple[dict[str, Ints], str]:
    """The index of the top level, and words for it.

    Depths, heights and sigma all count from the surface, so the top has the least magnitude.
    """
    level, words = {}, ""
    for name in dict.fromkeys([*variable.dimensions, *said(variable, "coordinates").split()]):
        axis = dataset.variables.get(name)
        size = len(dataset.dimensions[name]) if name in variable.dimensions else 1
        vertical = re.search(r"dep|^z|lev|lay|sig|^s_|^k$", name, re.I)
        if name in used or not (vertical or said(axis, "axis") == "Z" or said(axis, "positive")):
            if size > 1 and name not in used:
                raise FormatError(f"Its currents have several values along '{name}'. Keep one.")
            continue
        values = np.empty(0)
        if axis is not None and (name in variable.dimensions or axis.size == 1):
            values = np.abs(read(axis, {name: np.arange(size)})).ravel()
        metres = bool(re.fullmatch(r"m|met(er|re)s?", said(axis, "units").lower()))
        if len(values) == size and np.isfinite(values).all() and (metres or 0 < values.max() < 1):
            top = int(values.argmin())
            if values[top] > (DEEPEST if metres else _LOWEST_SIGMA):
                where = f"{values[top]:g} m deep" if metres else "near the sea bed"
                raise FormatError(f"Its top level is {where}. Use the surface currents.")
            words = f" at {values[top]:.3g} m" if metres else " in the top layer"
        else:  # ROMS numbers its layers upward, and the others downward.
            counted = int(values.argmin()) if len(values) == size else 0
            top, words = size - 1 if name.startswith("s_") else counted, " in the top layer"
        level[name] = np.array([top])
    return level, words


def _wet(dataset: netCDF4.Dataset, source: Placement) -> np.ndarray:
    """ROMS and CROCO may write zeros on land, and say where that is in a mask."""
    for mask in find(dataset, "sea_binary_mask", r"mask_(rho|u|v)"):
        if set(mask.dimensions) == set(source.chosen):
            return read(mask, source.chosen) > 0
    return np.ones([len(each) for each in source.chosen.values()], bool)


def _turn(
    dataset: netCDF4.Dataset,
    east: Any,
    north: Any,
    source: Placement,
    bounds: Bounds | None,
    lon: Floats,
    lat: Floats,
) -> np.ndarray | None:
    """The direction of the grid's x axis as complex numbers, if the components follow the grid."""
    staggered = east.dimensions != north.dimensions
    if source.is_mesh or source.rectangular or (_is_true(east) and not staggered):
        return None
    stated = dataset.variables.get("angle")
    if stated is not None and stated.ndim == 2:
        own = place(dataset, stated, bounds)
        angle = read(stated, own.chosen)
        angle = np.radians(angle) if said(stated, "units").startswith("deg") else angle
    else:
        own, angle = source, x_axis_angle(source)
    sample = Sampler(own, lon, lat)
    return np.exp(1j * np.arctan2(sample(np.sin(angle)), sample(np.cos(angle))))
