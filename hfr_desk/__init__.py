"""HFR Desk: surface currents and drift forecasts from HF radar.

The names exported here are the whole public API. Every module below is internal.
"""

from typing import TYPE_CHECKING

from hfr_desk.core.errors import HfrError
from hfr_desk.core.offline import stay_offline

if TYPE_CHECKING:
    from hfr_desk.api import Deployment

__all__ = ["Deployment", "HfrError"]

stay_offline()


def __getattr__(name: str) -> object:
    """`Deployment` loads on first use, so that importing one module does not load them all."""
    if name == "Deployment":
        from hfr_desk.api import Deployment

        return Deployment
    raise AttributeError(f"module 'hfr_desk' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
