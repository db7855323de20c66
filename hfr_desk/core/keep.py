"""How a computation offers its steps for reuse, without knowing whether they are kept.

A function that takes `keep` calls its costly steps through it. `NOTHING` simply calls them, so
the function works alone in a test or a notebook. The deployment passes its cache instead.
"""

from collections.abc import Callable, Sequence
from typing import ParamSpec, TypeVar

from hfr_desk.core.progress import Progress, silent

P = ParamSpec("P")
T = TypeVar("T")
Item = TypeVar("Item")


class Keep:
    """Keeps nothing. A step must depend on its arguments alone, and change none of them."""

    def __call__(self, step: Callable[P, T], *arguments: P.args, **named: P.kwargs) -> T:
        """`step`'s result. Pass `progress` and `keep` by name: they are not inputs."""
        return step(*arguments, **named)

    def fold(
        self,
        step: Callable[[T, Item], T],
        start: T,
        items: Sequence[Item],
        stage: str = "",
        progress: Progress = silent,
    ) -> T:
        """`step` applied to each item in turn. A cache goes on from the longest known start."""
        for number, item in enumerate(items):
            progress(stage, number / len(items))
            start = step(start, item)
        return start


NOTHING = Keep()
