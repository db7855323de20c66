"""What goes to standard error: progress and warnings."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from hfr_desk.core.cautions import Severity
from hfr_desk.core.errors import HfrError
from hfr_desk.core.notes import Judged

_TOLD = (
    "simulated",
    "drifts_as",
    "wind",
    "wind_response",
    "depth_method",
    "data_history",
    "expected_error",
)


def prepare_streams() -> None:
    """Let any text be printed: with no console, and on a console or pipe that is not UTF-8."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # As from Windows' Start menu.
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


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


def told(result: Judged) -> list[str]:
    """The verdict and the notes worth printing. The cautions go to standard error."""
    for caution in result.cautions:
        if caution.code != "simulated":
            warn(f"[{caution.code}, {caution.severity}] {caution.text}")
    notes = result.notes
    lines = ["Wind: " * (name == "wind") + notes[name] for name in _TOLD if notes.get(name)]
    reasons = dict.fromkeys(c.code for c in result.cautions if c.severity != Severity.NOTE)
    return [f"Verdict: {result.trust.upper()}" + f" ({', '.join(reasons)})" * bool(reasons), *lines]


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
