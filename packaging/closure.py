"""Print the requirements that a folder of wheels leaves unmet on another system, one a line.

python closure.py FOLDER SYS_PLATFORM MACHINE PYTHON_VERSION
"""

import sys
from pathlib import Path

from notices import opened_wheel
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

_SYSTEMS = {"linux": "Linux", "win32": "Windows", "darwin": "Darwin"}


def unmet(folder: Path, system: str, machine: str, python: str) -> list[str]:
    there = {
        "sys_platform": system,
        "platform_system": _SYSTEMS[system],
        "os_name": "nt" if system == "win32" else "posix",
        "platform_machine": machine,
        "python_version": python,
        "python_full_version": f"{python}.0",
        "extra": "",
    }
    held = []
    needs: list[Requirement] = []
    for path in folder.glob("*.whl"):
        with opened_wheel(path) as wheel:
            held.append((canonicalize_name(wheel.name), wheel.version))
            needs += map(Requirement, wheel.requires or ())
    return sorted(
        {
            f"{need.name}{need.specifier}"
            for need in needs
            if need.marker is None or need.marker.evaluate(there)
            if not any(
                name == canonicalize_name(need.name) and need.specifier.contains(version, True)
                for name, version in held
            )
        }
    )


if __name__ == "__main__":
    for requirement in unmet(Path(sys.argv[1]), *sys.argv[2:]):
        print(requirement)
