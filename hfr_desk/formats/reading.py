"""Opening a file that the operator chose, so that whatever is wrong with it names it."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hfr_desk.core.errors import AmbiguityError, FormatError, HfrError
from hfr_desk.formats import limits
from hfr_desk.formats.kinds import ZIP, kind_of


@contextmanager
def naming(path: Path, what: str, if_absent: str = "choose another file") -> Iterator[None]:
    """Errors raised inside begin with `what` the file is, such as 'wind file', and its path."""
    try:
        yield
    except OSError as error:
        if path.is_dir():
            raise HfrError(f"The {what} {path} is a folder. Choose a file in it.") from error
        raise HfrError(
            f"The {what} {path} cannot be opened ({error.strerror}). Put it back, or {if_absent}."
        ) from error
    except FormatError as error:
        raise HfrError(f"The {what} {path} is not usable. {error}") from error
    except AmbiguityError as error:
        trouble = "reads in more than one way" if error.choices else "is not understood"
        error.args = (f"The {what} {path} {trouble}. {error}",)
        raise


def contents(path: Path, limit: int = limits.TEXT_BYTES) -> bytes:
    """The file's bytes, unpacked if it is gzipped, as NDBC's archives are."""
    limits.check_size(path.stat().st_size, limit, "It")
    if not first_bytes(path).startswith(b"\x1f\x8b"):
        return path.read_bytes()
    try:
        with gzip.open(path) as stream:
            data = stream.read(limit + 1)
    except (gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise FormatError("The archive is damaged. Copy it again.") from error
    limits.check_size(len(data), limit, "Unpacked, it")
    return data


def stamp_of(path: Path) -> tuple[int, int] | None:
    """Changes when the file does; None if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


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


def unwrapped(data: bytes) -> bytes:
    """The only file in a zip, as e-mail and download pages wrap one. Anything else as it is."""
    if kind_of(data) != ZIP:
        return data
    members = unzipped(data, ("",), limits.TEXT_BYTES)
    files = [content for name, content in members.items() if not name.endswith("/")]
    return files[0] if len(files) == 1 else data
