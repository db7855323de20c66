"""Small files in the layouts of ocean models, all with one simulated current."""

import netCDF4
import numpy as np

from hfr_desk.core.times import parse_time

START = parse_time("2023-03-14T06:00")
SPEED = {"units": "m s-1"}


def current(lon, lat):
    """East + i north. It varies, so a value that is put in the wrong place shows."""
    return 0.2 + 0.1 * (lon - 4) + 1j * (0.1 * (lat - 42) - 0.2)


def netcdf(path, about=None, form="NETCDF4", **variables):
    """Each variable is its dimensions, its values and its attributes."""
    if "ocean_time" not in variables:
        variables.setdefault("time", ("time", [0, 1], {"units": "hours since 2023-03-14 06:00"}))
    with netCDF4.Dataset(path, "w", format=form) as dataset:
        dataset.setncatts(about or {})
        for name, (dimensions, values, attributes) in variables.items():
            for dimension, size in zip(dimensions.split(), np.shape(values), strict=True):
                if dimension not in dataset.dimensions:
                    dataset.createDimension(dimension, size)
            kind = "f4" if np.asarray(values).dtype == np.float32 else "f8"
            variable = dataset.createVariable(name, kind, dimensions.split())
            variable.setncatts(attributes)
            variable[...] = values
    return path


def layered(surface, top):
    """For two times and three levels. The other levels run the other way."""
    return np.array([[surface if level == top else -surface for level in range(3)]] * 2)


def plain(path, flow=current, lon=(3, 6), lat=(41, 43.5), hours=(0, 1), start="2023-03-14 06:00"):
    lons, lats = np.linspace(*lon, 13), np.linspace(*lat, 11)
    values = np.array([flow(*np.meshgrid(lons, lats)) + np.zeros((11, 13))] * len(hours))
    return netcdf(
        path,
        time=("time", hours, {"units": f"hours since {start}"}),
        lon=("lon", lons, {}),
        lat=("lat", lats, {}),
        uo=("time lat lon", values.real, SPEED),
        vo=("time lat lon", values.imag, SPEED),
    )


def hycom(path, depths=(10, 0, 5)):
    """In cm/s, from north to south."""
    lon, lat = np.linspace(3, 6, 13), np.linspace(43.5, 41, 11)
    values = 100 * layered(current(*np.meshgrid(lon, lat)), 1)
    return netcdf(
        path,
        tau=("time", [0, 1], {"units": "hours since analysis"}),
        depth=("depth", depths, {"units": "m"}),
        lon=("lon", lon, {}),
        lat=("lat", lat, {}),
        water_u=("time depth lat lon", values.real, {"units": "cm/s"}),
        water_v=("time depth lat lon", values.imag, {"units": "cm s-1"}),
    )


def roms(path, croco=False):
    """Turned by 40°. CROCO's has no angle, no places for u and v, and no values for its levels."""
    turn = np.exp(1j * np.radians(40))

    def places(rows, columns):
        plane = 0.15 * (columns[None] - 10 + 1j * (rows[:, None] - 10)) * turn
        return 4.5 + plane.real / np.cos(np.radians(42)), 42 + plane.imag

    whole, half = np.arange(21.0), np.arange(20) + 0.5
    names = {"rho": "eta_rho xi_rho", "u": "eta_u xi_u", "v": "eta_v xi_v"}
    names |= {"u": "eta_rho xi_u", "v": "eta_v xi_rho"} if croco else {}
    grids = {"rho": places(whole, whole), "u": places(whole, half), "v": places(half, whole)}
    variables = {
        "ocean_time": ("ocean_time", [0, 3600], {"units": "seconds since 2023-03-14 06:00"})
    }
    for point in ["rho"] if croco else grids:
        for axis, values in zip(("lon", "lat"), grids[point], strict=True):
            variables[f"{axis}_{point}"] = names[point], values, {}
    if not croco:
        variables["angle"] = names["rho"], np.full((21, 21), np.angle(turn)), {"units": "radians"}
        variables["s_rho"] = "s_rho", [-0.8, -0.5, -0.2], {}
    for point, part in (("u", np.real), ("v", np.imag)):
        wet = grids[point][1] < 43
        values = layered(part(current(*grids[point]) / turn) * wet, 2)
        variables[f"mask_{point}"] = names[point], wet, {}
        variables[point] = f"ocean_time s_rho {names[point]}", values, {"units": "meter second-1"}
    return netcdf(path, **variables)


def fvcom(path):
    lon, lat = np.random.default_rng(1).uniform([3, 41], [6, 43], (600, 2)).T
    values = layered(current(lon, lat), 0)
    days = {"units": "days since 1858-11-17 00:00:00"}
    return netcdf(
        path,
        time=("time", np.float32([60017.25, 60017.25 + 1 / 24]), days),
        Itime=("time", [60017] * 2, days),
        Itime2=("time", [6 * 3.6e6, 7 * 3.6e6], {"units": "msec since 00:00:00"}),
        siglay=("siglay node", [[-0.2] * 2, [-0.5] * 2, [-0.8] * 2], {}),
        lonc=("nele", lon + 360, {}),
        latc=("nele", lat, {}),
        u=("time siglay nele", values.real, {"units": "meters s-1"}),
        v=("time siglay nele", values.imag, {"units": "meters s-1"}),
    )
