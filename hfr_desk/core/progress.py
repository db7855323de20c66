"""How long work reports on itself, and so how it is cancelled."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called with what is being done and the share of it that is finished.

It may raise `CancelledError`, so callers must leave nothing half-done around a call.
"""


def silent(stage: str, share: float) -> None:
    """Discard a progress report."""
