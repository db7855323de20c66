"""HFR Desk: surface currents and drift forecasts from HF radar.

The names exported here are the whole public API. Every module below is internal.
"""

from hfr_desk.api import Deployment
from hfr_desk.core.errors import HfrError

__all__ = ["Deployment", "HfrError"]
