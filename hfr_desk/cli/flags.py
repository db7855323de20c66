"""Declared flags and settings as arguments of the parser, and their values back."""

from argparse import Action, ArgumentError, Namespace, _ActionsContainer
from collections.abc import Iterable
from typing import Any

from hfr_desk.cli.terminal import warn
from hfr_desk.core.options import Option, options_of
from hfr_desk.flags.flag import Flag, Given

_FLAG, _OPTION = "flag:", "option:"


class Once(Action):
    """For a file or a position: a second one must not silently replace the first."""

    def __call__(self, parser: Any, given: Namespace, value: Any, flag: str | None = None) -> None:
        if getattr(given, self.dest, None) not in (None, value):
            raise ArgumentError(self, "it is given twice, and takes only one value")
        setattr(given, self.dest, value)


class Last(Action):
    """A script may override a value. But two times with two positions are not a time for each."""

    def __call__(self, parser: Any, given: Namespace, value: Any, flag: str | None = None) -> None:
        if getattr(given, self.dest, None) not in (None, value):
            warn(f"{flag} is given twice. Only its last value is used, for every release.")
        setattr(given, self.dest, value)


class Joined(Action):
    """For --columns, whose entries are parted by semicolons: a second one adds to the first."""

    def __call__(self, parser: Any, given: Namespace, value: Any, flag: str | None = None) -> None:
        setattr(given, self.dest, "; ".join(filter(None, [getattr(given, self.dest), value])))


def add_flags(section: _ActionsContainer, flags: Iterable[Flag]) -> None:
    for flag in flags:
        details: dict[str, Any] = {"action": "store_true", "default": None}
        if flag.parse:
            single = flag.depth or flag.shape == "FILE"
            details = {
                "action": "append" if flag.adds_up else Once if single else Last,
                "type": flag.parse,
                "metavar": flag.shape or flag.name.upper(),
                "choices": flag.choices() if flag.choices else None,
            }
        words = flag.help.replace("%", "%%")
        section.add_argument(f"--{flag.name}", dest=_FLAG + flag.name, help=words, **details)


def add_options(section: _ActionsContainer, group: object) -> None:
    for _, option, default in options_of(group):
        usual = "" if default in (None, "") else f" (default: {option.shown(default)})"
        unit = f", in {option.unit}" if option.unit else ""
        section.add_argument(
            f"--{option.flag}",
            dest=_OPTION + option.flag,
            action=Joined if option.flag == "columns" else Once if option.file else "store",
            metavar=_placeholder(option),
            help=f"{option.label}{unit}. {option.help}{usual}".replace("%", "%%"),
        )


def given_flags(arguments: Namespace) -> Given:
    return _given(arguments, _FLAG)


def given_options(arguments: Namespace) -> Given:
    return _given(arguments, _OPTION)


def _given(arguments: Namespace, prefix: str) -> Given:
    return {
        name.removeprefix(prefix): value
        for name, value in vars(arguments).items()
        if name.startswith(prefix) and value is not None
    }


def _placeholder(option: Option) -> str:
    if option.choices:
        return "{" + ",".join(option.choices) + "}"
    return "FILE" if option.file else "TEXT" if option.textual else "N"
