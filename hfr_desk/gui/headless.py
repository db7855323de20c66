"""Qt without a window, for the pictures that the command line draws."""

import sys
from functools import cache

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication

from hfr_desk.core.errors import HfrError


def ensure_application() -> None:
    """Make text drawable, with or without a display. The first call must be on the main thread."""
    if QApplication.instance() is None:
        _application()
    if not QFontDatabase.families():
        raise HfrError(
            "Cannot draw a picture: this computer has no fonts. "
            "Install any, such as DejaVu Sans, or choose another format."
        )


@cache
def _application() -> QApplication:
    # Windows and macOS need no display, and only their own platforms find the system's fonts.
    native = sys.platform in ("win32", "darwin")
    return QApplication(["hfr-desk", *([] if native else ["-platform", "offscreen"])])
