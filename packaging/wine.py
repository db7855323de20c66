"""Try HFR Desk on Windows' own Python and wheels, under Wine on Linux. Wine is not Windows.

python3 packaging/wine.py smoke           a drift and a NetCDF map, in folders with awkward names
python3 packaging/wine.py test [...]      the tests; further words go to pytest
python3 packaging/wine.py run [...]       hfr-desk, with these arguments
python3 packaging/wine.py python [...]    python.exe, with these arguments
python3 packaging/wine.py kit             install the built Windows kit with no network

The first use sets it all up in build/wine. That needs the network, micromamba and Debian's
packages wine, wine64, gcc-mingw-w64-x86-64-win32, xvfb and xauth.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterable
from pathlib import Path

import building
from building import BUILD, DIST, PINS, ROOT, VERSION

HOME = BUILD / "wine"
PYTHON, LIBRARIES = HOME / "python", HOME / "libraries"
PYTHON_VERSION = "3.12"
_TOOLS = ("wine", "micromamba", "x86_64-w64-mingw32-gcc", "xvfb-run")
_NOT_FOR_TESTS = ("ruff", "mypy", "import-linter")
_COLOUR_PROFILE_CALLS = (
    "OpenColorProfileW",
    "CloseColorProfile",
    "GetColorProfileFromHandle",
    "WcsCreateIccProfile",
)
_NO_COPY_FILE_2 = """\
# Wine 8 has no CopyFile2. Without it, shutil copies in Python.
import _winapi
if hasattr(_winapi, "CopyFile2"):
    del _winapi.CopyFile2
"""
_RANDOM_BYTES = """\
unsigned char __stdcall SystemFunction036(void *bytes, unsigned long count);
__declspec(dllexport) int ProcessPrng(void *bytes, unsigned long long count) {
    return SystemFunction036(bytes, count);
}
"""
"""Windows 10 has this function and Wine 8 has not. Libraries written in Rust need it."""


def set_up() -> None:
    """Does nothing unless the dependencies have changed."""
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    about = tomllib.loads(project)["project"]
    wanted = [*about["dependencies"], *about["optional-dependencies"]["dev"], "colorama"]
    wanted = [each for each in wanted if each not in _NOT_FOR_TESTS]
    mark = hashlib.sha1(repr(wanted).encode() + PINS.read_bytes()).hexdigest()
    if (LIBRARIES / mark).exists():
        return
    if lacking := [tool for tool in _TOOLS if not shutil.which(tool)]:
        sys.exit(f"{', '.join(lacking)} cannot be found. See the head of {__file__}.")
    _install_python()
    tools = building.environment(BUILD / "tools")
    into = "--target", building.emptied(LIBRARIES)
    windows = "--platform=win_amd64", f"--python-version={PYTHON_VERSION}", "--only-binary=:all:"
    building.pip(tools, "install", *into, *windows, "--no-compile", "--constraint", PINS, *wanted)
    # The program's version comes from its metadata. Its code comes from the checkout.
    building.pip(tools, "install", *into, "--no-deps", "--upgrade", ROOT)
    shutil.rmtree(LIBRARIES / "hfr_desk")
    qt_core = (LIBRARIES / "PySide6" / "Qt6Core.dll").read_bytes()
    converters = {name.decode() for name in re.findall(rb"(?:ucnv|UCNV)_\w+", qt_core)}
    _stand_in("icuuc.dll", converters)
    _stand_in("mscms.dll", _COLOUR_PROFILE_CALLS)
    _compile("bcryptprimitives.dll", _RANDOM_BYTES)
    if under_wine("winecfg", "-v", "win10"):
        sys.exit("Wine does not start.")
    (LIBRARIES / mark).touch()


def _install_python() -> None:
    """conda-forge's, since it brings Microsoft's C runtime, which NumPy needs and Wine 8 lacks."""
    shutil.rmtree(PYTHON, ignore_errors=True)
    source = "--platform=win-64", "--channel=conda-forge", "--override-channels"
    packages = f"python={PYTHON_VERSION}", "ucrt"
    building.run(["micromamba", "create", "--yes", "--quiet", "-p", PYTHON, *source, *packages])
    # Wine has its own api-ms-win libraries, and crashes in Python's WMI module.
    for path in (*PYTHON.glob("api-ms-win-*.dll"), PYTHON / "DLLs" / "_wmi.pyd"):
        path.unlink()
    (PYTHON / "Lib" / "sitecustomize.py").write_text(_NO_COPY_FILE_2)


def _stand_in(library: str, functions: Iterable[str]) -> None:
    """Qt will not load without these functions of Windows, but works if they return nothing."""
    lines = (f"__declspec(dllexport) void *{name}() {{ return 0; }}\n" for name in functions)
    _compile(library, "".join(lines))


def _compile(library: str, code: str) -> None:
    compiler = ["x86_64-w64-mingw32-gcc", "-shared", "-x", "c", "-", "-o", str(PYTHON / library)]
    subprocess.run(compiler, input=code, text=True, check=True)


def windows_path(path: Path) -> str:
    return "Z:" + str(path.resolve()).replace("/", "\\")


def under_wine(*words: str | Path, checkout: bool = True, offline: bool = False) -> int:
    """Run a Windows program and give its status. It sees this checkout's code unless told not."""
    variables = os.environ | {
        "WINEPREFIX": str(HOME / "prefix"),
        "WINEDEBUG": "-all",
        "WINEPATH": windows_path(PYTHON / "Library" / "bin"),
        "WINEDLLOVERRIDES": "ucrtbase,mscms=n,b;mscoree,mshtml,winedbg.exe,winemenubuilder.exe=d",
        "LANG": "C.UTF-8",
        "PYTHONPATH": ";".join(map(windows_path, (ROOT, LIBRARIES))) if checkout else "",
    }
    command = ["wine", *(windows_path(w) if isinstance(w, Path) else w for w in words)]
    if offline or not os.environ.get("DISPLAY"):
        command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24", *command]
    if offline:
        subprocess.run(["wineserver", "--wait"], env=variables)  # It would lend its network.
        command = ["unshare", "--map-root-user", "--net", *command]
    # Windows' Python cannot start on a Linux terminal or file, but it can on pipes.
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, env=variables, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT
    ) as program:
        assert program.stdin and program.stdout
        program.stdin.close()
        for line in program.stdout:
            print(line.decode(errors="replace").rstrip(), flush=True)
    return program.returncode


def python(*words: str | Path, checkout: bool = True, offline: bool = False) -> int:
    return under_wine(PYTHON / "python.exe", *words, checkout=checkout, offline=offline)


def pytest(*words: str) -> int:
    """Its own numbered folders need links that Wine cannot read back."""
    return python("-m", "pytest", "--basetemp", building.emptied(HOME / "tests"), *words)


def try_kit() -> int:
    """The installer runs the self-test. Then the Start menu's entry must open the window.

    Wine writes a shortcut's target in its code page, so this folder's name has no CJK character.
    """
    kit, folder = DIST / f"hfr-desk-{VERSION}-kit-windows", HOME / "Programas é" / "HFR Desk"
    if not kit.is_dir():
        sys.exit(f"Build it first: python3 packaging/kit.py windows --python {PYTHON_VERSION}")
    installing = "-B", kit / "install.py", "--into", folder
    status = python(*installing, checkout=False, offline=True)
    return status or python(ROOT / "packaging" / "check_menu.py", checkout=False, offline=True)


def main(command: str = "", *words: str) -> int:
    os.chdir(ROOT if command in ("smoke", "test") else Path.cwd())
    actions = {
        "smoke": lambda: pytest("-q", "-n0", "tests/test_awkward_paths.py"),
        "test": lambda: pytest(*words),
        "run": lambda: python("-m", "hfr_desk", *words),
        "python": lambda: python(*words),
        "kit": try_kit,
    }
    if command not in actions:
        sys.exit(__doc__)
    set_up()
    return actions[command]()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
