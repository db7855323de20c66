"""Where HFR Desk keeps its own files. It never writes among the radar's."""

import os
from pathlib import Path

import platformdirs

_NAME = "hfr-desk"


def cache_folder() -> Path:
    """What can be made again: modes and the demo."""
    return _under_home("cache") or platformdirs.user_cache_path(_NAME, appauthor=False)


def data_folder() -> Path:
    """What cannot: automatically saved projects, the window's layout and the log."""
    return _under_home("data") or platformdirs.user_data_path(_NAME, appauthor=False)


def _under_home(name: str) -> Path | None:
    home = os.environ.get("HFR_DESK_HOME")
    return Path(home) / name if home else None
