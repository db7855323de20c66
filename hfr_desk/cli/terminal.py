"""What goes to standard error: progress and warnings."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from hfr_desk.core.errors import HfrError

_TOLD = (
    "simulated",
    "drifts_as",
    "wind",
    "wind_response",
    "depth_method",
    "data_history",
    "expected_error",
)


class _Progress:
    """Progress on one line of a terminal; nothing when standard error is a pipe."""

    def __call__(self, stage: str, share: float) -> None:
        if stage and sys.stderr.isatty():
            print(f"\r{stage:50.50} {share:4.0%}", end="\r", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if sys.stderr.isatty():
            print(" " * 56, end="\r", file=sys.stderr, flush=True)


progress = _Progress()


def warn(text: str) -> None:
    progress.clear()
    print(f"warning: {text}", file=sys.stderr)


def told(notes: Mapping[str, str]) -> list[str]:
    """The notes worth printing. Warnings go to standard error."""
    if notes.get("warnings"):
        warn(notes["warnings"])
    return ["Wind: " * (name == "wind") + notes[name] for name in _TOLD if notes.get(name)]


@contextmanager
def needing_qt() -> Iterator[None]:
    """Around an import of the window's package, which the command line otherwise does without."""
    try:
        yield
    except ImportError as error:
        raise HfrError(
            f"Qt cannot load ({error}). In the checkout, 'python packaging/launch.py' "
            "installs its system libraries or names them."
        ) from error
