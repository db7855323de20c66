"""The command line's grammar. What only one subcommand needs is imported there, to save time."""

import argparse
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from hfr_desk.cli.flags import add_flags, add_options
from hfr_desk.core.errors import HfrError
from hfr_desk.core.options import Option
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.deployment.export import CURRENT_FORMATS
from hfr_desk.deployment.settings import GROUPS, METHODS, Settings
from hfr_desk.flags import opening

_DRIFTING = ("forecast", "drift", "maps")
COMMANDS = {
    "map": ("map the currents at one time", ("forecast", "maps", "tables")),
    "forecast": ("forecast the currents", ("forecast", "maps", "tables")),
    "drift": ("forecast where a release drifts", (*_DRIFTING, "subsurface", "display", "tables")),
    "skill": ("replay the deployment and score its forecasts", (*_DRIFTING, "tables")),
    "inspect": ("report on every file and site", ()),
    "analyze": (
        "run one of the analyses",
        ("drift", "maps", "display", "tables"),
    ),
}
SELF_TEST = "self-test"
_EVERY = Option("every", "--every", "", unit="h", to_si=HOUR, limits=(1, 1000))


class _Parser(argparse.ArgumentParser):
    def __init__(self, name: str, **details: Any) -> None:
        super().__init__(name, allow_abbrev=False, **details)
        # Otherwise '--lon -3,5' and a list of western corners look like flags.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise HfrError(f"{message}. See '{self.prog} --help'.")


def parse(words: Sequence[str]) -> argparse.Namespace:
    """`command` is None for the window."""
    if words and words[0] == SELF_TEST:
        _Parser(f"hfr-desk {SELF_TEST}", description="Check this installation.").parse_args(
            words[1:]
        )
        return argparse.Namespace(command=SELF_TEST)
    command = words[0] if words and words[0] in COMMANDS else None
    analysis = _analysis(words[1:]) if command == "analyze" else ""
    parser = _command_parser(command, analysis) if command else _window_parser()
    arguments = parser.parse_intermixed_args(words[bool(command) + bool(analysis) :])
    arguments.command, arguments.analysis = command, analysis
    if arguments.demo and arguments.inputs:
        parser.error("--demo stands in for INPUT, so give only one of them")
    if command and not arguments.demo and not arguments.inputs:
        parser.error("give the radar files or their folder, or --demo")
    if not command and arguments.live and not arguments.demo:
        parser.error("--live goes with --demo; real folders are always watched")
    return arguments


def _analysis(words: Sequence[str]) -> str:
    """The analysis comes first, since it decides which flags there are."""
    from hfr_desk.reports.catalogue import ANALYSES

    listing = "\n".join(f"  {name:15}{each.about}" for name, each in ANALYSES.items())
    parser = _Parser(
        "hfr-desk analyze",
        usage="hfr-desk analyze ANALYSIS INPUT... [options]",
        epilog=f"analyses (hfr-desk analyze ANALYSIS --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("analysis", choices=ANALYSES, metavar="ANALYSIS", help="one of those below")
    if words and words[0] not in (*ANALYSES, "-h", "--help"):
        parser.error(f"name the analysis first: {', '.join(ANALYSES)}")
    return str(parser.parse_args(words[:1]).analysis)


def _window_parser() -> _Parser:
    listing = "\n".join(f"  {name:10}{about}" for name, (about, _) in COMMANDS.items())
    listing += f"\n  {SELF_TEST:10}do the whole job on the demo, to check an installation"
    parser = _Parser(
        "hfr-desk",
        description="Surface currents and drift forecasts from HF radar. Alone, "
        "it opens the window.",
        epilog=f"commands (hfr-desk COMMAND --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    _add_inputs(parser)
    parser.add_argument("--live", action="store_true", help="play the demo as a live feed")
    parser.add_argument("--version", action="version", version=f"HFR Desk {version('hfr-desk')}")
    return parser


def _command_parser(command: str, analysis: str) -> _Parser:
    about, groups = COMMANDS[command]
    if analysis:
        from hfr_desk.reports.catalogue import ANALYSES

        about, groups = ANALYSES[analysis].about, (*ANALYSES[analysis].groups, *groups)
    parser = _Parser(f"hfr-desk {command} {analysis}".strip(), description=about.capitalize() + ".")
    _add_inputs(parser)
    add = parser.add_argument
    add_flags(parser, [opening.AS_OF])
    if command == "map":
        from hfr_desk.reports.layers import LAYERS

        add("--method", choices=METHODS, default="oma", type=str.lower, help="default: oma")
        add("--time", type=parse_time, metavar="T", help="default: the newest data")
        add("--layer", choices=LAYERS, type=str.lower, help="write this in place of the currents")
    if command == "drift":
        from hfr_desk.cli import drift

        drift.add_arguments(parser)
    if command == "skill":
        add("--every", type=_EVERY.accept, metavar="HOURS", help="between forecasts")
        add("--start", type=parse_time, metavar="T", help="of the first forecast")
    if command != "inspect":
        add_flags(parser, opening.WEATHER)
    if command == "analyze":
        from hfr_desk.cli import analyze

        analyze.add_arguments(parser)
    elif command in ("skill", "inspect"):
        add("--json", action="store_true", help="print JSON")
    elif command != "drift":
        endings = ", ".join(f"{end} ({kind})" for end, kind in CURRENT_FORMATS.items())
        add("--out", type=Path, action="append", required=True, metavar="FILE", help=endings)
        add("--netcdf3", action="store_true", help="write NetCDF-3, which desktop GNOME needs")
        add("--json", action="store_true", help="print JSON")
    add_flags(parser.add_argument_group("corrections"), opening.CORRECTIONS)
    for group in (*groups, "quality", "files"):
        add_options(parser.add_argument_group(GROUPS[group].lower()), getattr(Settings(), group))
    return parser


def _add_inputs(parser: _Parser) -> None:
    parser.add_argument(
        "inputs", nargs="*", type=Path, metavar="INPUT", help="files, folders or one project file"
    )
    parser.add_argument("--demo", action="store_true", help="use the simulated deployment")
