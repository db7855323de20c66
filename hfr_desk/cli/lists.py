"""The flags that print what can drift, and stop."""

from argparse import SUPPRESS, Action, ArgumentParser
from itertools import groupby
from typing import Any

from hfr_desk.core.floaters import floaters
from hfr_desk.formats.oils.table import built_in_oils


class _Print(Action):
    """As with --help, no other argument is needed."""

    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        print("\n".join(self.const()))
        parser.exit()


def add_lists(parser: ArgumentParser) -> None:
    for flag, lines, words in (
        ("--list-objects", _objects, "print every code that --object takes"),
        ("--list-oils", _oils, "print every name that --oil takes"),
    ):
        parser.add_argument(flag, action=_Print, nargs=0, const=lines, default=SUPPRESS, help=words)


def _objects() -> list[str]:
    lines, width = [], max(map(len, floaters()))
    for family, members in groupby(floaters().items(), lambda each: each[1].family):
        lines += [f"{family[0].upper()}{family[1:]}"]
        lines += [f"  {code:{width}}  {floater.in_words()}" for code, floater in members]
    return lines


def _oils() -> list[str]:
    return [
        f"{code:16}{oil.name}: {oil.density:.0f} kg/m³ and {oil.viscosity * 1e6:,.5g} cSt at 15 °C"
        for code, oil in built_in_oils().items()
    ]
