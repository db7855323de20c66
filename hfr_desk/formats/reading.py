"""Opening a file that the operator chose, so that whatever is wrong with it names it."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hfr_desk.core.errors import AmbiguityError, FormatError, HfrError
from hfr_desk.formats import limits


@contextmanager
def naming(path: Path, what: str, if_absent: str = "choose another file") -> Iterator[None]:
    """Errors raised inside begin with `what` the file is, such as 'wind file', and its path."""
    try:
        yield
    except OSError as error:
        raise HfrError(
            f"The {what} {path} cannot be opened ({error.strerror}). Put it back, or {if_absent}."
        ) from error
    except FormatError as error:
        raise HfrError(f"The {what} {path} is not usable. {error}") from error
    except AmbiguityError as error:
        message = f"The {what} {path} reads in more than one way. {error}"
        raise AmbiguityError(message, error.choices, error.flag) from error


def contents(path: Path, limit: int = limits.TEXT_BYTES) -> bytes:
    limits.check_size(path.stat().st_size, limit, "It")
    return path.read_bytes()


def first_bytes(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(8)


def unzipped(data: bytes, endings: tuple[str, ...], limit: int) -> dict[str, bytes]:
    """The members with these endings, by name in lower case, without macOS's hidden copies."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            wanted = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(endings)
                and not Path(member.filename).name.startswith(".")
            ]
            limits.check_size(sum(member.file_size for member in wanted), limit, "Unpacked, it")
            return {member.filename.lower(): archive.read(member) for member in wanted}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError) as error:
        raise FormatError("The archive is damaged. Save or export it again.") from error
