"""Where the shipped resources and the manual are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def resource(name: str) -> Path:
    """A file of resources/, which is inside the package once installed and beside it before."""
    installed = PACKAGE / "resources"
    return (installed if installed.is_dir() else PACKAGE.parent / "resources") / name


def manual_folder() -> Path:
    """The folder that holds README.md and docs/: the checkout, or their copy in the package."""
    installed = PACKAGE / "manual"
    return installed if installed.is_dir() else PACKAGE.parent
