"""The flags that describe spilled oil."""

from dataclasses import replace
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.core.oil import parse_amount, parse_water_temperature
from hfr_desk.core.releases import Release
from hfr_desk.flags.flag import Flag, Given
from hfr_desk.formats.oils.table import built_in_oils, find_oil

FLAGS = (
    Flag("oil", f"{', '.join(built_in_oils())}, or an ADIOS JSON file", str, "NAME"),
    Flag(
        "amount",
        "in m3, litres, tonnes, barrels or gallons, such as '100 m3'; or with --until a rate, "
        "such as '10 m3/h'",
        parse_amount,
    ),
    Flag("water-temperature", "in degrees Celsius; default: 15", parse_water_temperature, "C"),
)


def applied(release: Release, given: Given) -> Release:
    """An oil or an amount makes the release drift as oil."""
    if not (named := [flag.name for flag in FLAGS if flag.name in given]):
        return release
    implied = "object" not in given and ("oil" in given or "amount" in given)
    if release.kind != "oil" and not implied:
        raise HfrError(
            f"--{named[0]} is for oil, but '{release.name}' drifts as {release.kind}. "
            f"Use --object oil, or leave --{named[0]} out."
        )
    old = release.spill
    spill = replace(
        old,
        oil=find_oil(given["oil"]) if "oil" in given else old.oil,
        amount=given.get("amount", old.amount),
        water_temperature=given.get("water-temperature", old.water_temperature),
    )
    return replace(release, kind="oil", spill=spill)


def sources(given: Given) -> list[Path]:
    """The oil's file, if it has one."""
    return [path] if "oil" in given and (path := Path(given["oil"])).suffix else []
