"""On Windows, after installing a kit: the Start menu's entry opens the window, and no console."""

import ctypes
import os
import sys
import time

import start_menu

_PATIENCE = 300.0
_CLOSE = 0x0010
_CONSOLES = ("ConsoleWindowClass", "WineConsoleClass", "CASCADIA_HOSTING_WINDOW_CLASS")


def check() -> None:
    if sys.platform != "win32":
        sys.exit("Only Windows has a Start menu.")
    user = ctypes.windll.user32

    def windows() -> dict[int, tuple[str, str]]:
        """The class and the title of each visible one."""
        found, handle = {}, 0
        while handle := user.FindWindowExW(None, handle, None, None):
            kind, title = ctypes.create_unicode_buffer(256), ctypes.create_unicode_buffer(256)
            user.GetClassNameW(handle, kind, 256)
            user.GetWindowTextW(handle, title, 256)
            if user.IsWindowVisible(handle):
                found[handle] = kind.value, title.value
        return found

    before, deadline = windows(), time.monotonic() + _PATIENCE
    os.startfile(start_menu.entry())
    while time.monotonic() < deadline:
        fresh = {handle: about for handle, about in windows().items() if handle not in before}
        if any(kind in _CONSOLES for kind, _ in fresh.values()):
            sys.exit("The Start menu's entry opens a console.")
        for handle, (kind, title) in fresh.items():
            if kind.startswith("Qt") and "HFR Desk" in title:
                user.PostMessageW(handle, _CLOSE, 0, 0)
                print("The Start menu's entry opens the window, and no console.")
                return
        time.sleep(0.5)
    sys.exit("The Start menu's entry opens no window.")


if __name__ == "__main__":
    check()
