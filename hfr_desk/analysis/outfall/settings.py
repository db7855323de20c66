"""The outfall, and the tables that describe the water above it."""

from dataclasses import dataclass

from hfr_desk.core.options import option

_TABLES = "*.csv *.txt *.xlsx"


@dataclass(frozen=True)
class OutfallSettings:
    profile: str = option(
        "", "profile", "Temperature profile",
        "A table of time, depth and temperature, with salinity and currents if known",
        file=_TABLES,
    )  # fmt: skip
    depth: float | None = option(
        None, "outfall-depth", "Depth of the ports", "Below the surface",
        unit="m", limits=(2, 1000), unset="needed",
    )  # fmt: skip
    ports: int | None = option(
        None, "ports", "Number of ports", "Those that are open; 1 for a plain pipe",
        limits=(1, 10_000), whole=True, unset="needed",
    )  # fmt: skip
    port_spacing: float | None = option(
        None, "port-spacing", "Distance between ports", "Along the diffuser, if it has several",
        unit="m", limits=(0.05, 1000), unset="needed",
    )  # fmt: skip
    discharge: float | None = option(
        None, "discharge", "Discharge", "Through all the ports together",
        unit="m³/s", limits=(0.0001, 200), unset="needed",
    )  # fmt: skip
    bearing: float | None = option(
        None, "diffuser-bearing", "Direction of the diffuser",
        "From true north. Without it, the current is taken to cross the diffuser",
        unit="°", limits=(0, 360), unset="unknown",
    )  # fmt: skip
    effluent_density: float = option(
        997.0, "effluent-density", "Density of the effluent",
        "The default is sewage at 25 °C, as in Kim (2009), table 6.3",
        unit="kg/m³", limits=(900, 1100),
    )  # fmt: skip
    salinity: float = option(
        35.0, "sea-salinity", "Salinity of the sea", "For hours in which the profile gives none",
        limits=(0, 45),
    )  # fmt: skip
    currents: str = option(
        "", "current-profile", "Profile of currents",
        "A table of time, depth and current, to use in place of the radars' surface current",
        file=_TABLES,
    )  # fmt: skip
    exposure: str = option(
        "off", "map-exposure", "Map the exposure",
        "Also follow the surfaced plume through the radars' maps, with the Exposure settings",
        choices=("off", "on"),
    )  # fmt: skip
