"""The system libraries that Qt needs on Linux, and that its wheels do not bring."""

import os
import shutil
import subprocess
import sys

MANAGERS = {
    "apt-get": ["install", "-y", "--no-install-recommends"],
    "dnf": ["install", "-y"],
    "pacman": ["-S", "--needed", "--noconfirm"],
}
QT_LIBRARIES = {
    # The library, and the package that holds it under each of MANAGERS.
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
}


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def succeeds(command: "list[str]") -> bool:
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def missing_libraries() -> "list[str]":
    import ctypes

    missing = []
    for name in QT_LIBRARIES:
        try:
            ctypes.CDLL(name)
        except OSError:
            missing.append(name)
    return missing


def provide_libraries(missing: "list[str]", online: bool = True) -> None:
    """Install them if that needs no password; otherwise print the exact command."""
    manager = next((name for name in MANAGERS if shutil.which(name)), None)
    if manager is None:
        say(f"Qt needs these libraries from your distribution: {' '.join(missing)}")
        return
    column = list(MANAGERS).index(manager)
    packages = sorted({QT_LIBRARIES[name][column] for name in missing})
    commands = [[manager, "update"]] * (manager == "apt-get")
    commands.append([manager, *MANAGERS[manager], *packages])
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if online and (not prefix or (shutil.which("sudo") and succeeds([*prefix, "true"]))):
        say(f"Installing Qt's system libraries: {' '.join(packages)}")
        if [succeeds(prefix + command) for command in commands][-1]:
            return
    say("Qt's system libraries are missing. To install them, run:")
    say("  " + " && ".join("sudo " + " ".join(command) for command in commands))
