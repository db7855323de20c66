"""Finding the files under the inputs, and knowing each by its content."""

import gzip
import logging
import os
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Literal

from hfr_desk.core.errors import FormatError, IncompleteFileError
from hfr_desk.core.radials import Radials
from hfr_desk.formats import kinds, limits, netcdf
from hfr_desk.formats.radar import ctf
from hfr_desk.formats.radar.lluv import read_lluv
from hfr_desk.formats.radar.wera_totals import is_wera_totals, read_wera_totals
from hfr_desk.formats.text import decode

_HEAD = 8192
_MOST_MEMBERS = 100_000
_DEEPEST = 3
_RADAR_ENDINGS = {".ruv", ".euv", ".tuv", ".nc", ".gz", ".zip", ".crad", ".tvf", ".cur_asc"}
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_DAMAGED = (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile)


@dataclass(frozen=True)
class Listing:
    """A file as the folder lists it. If this is unchanged, so is the file."""

    path: Path
    size: int
    modified: int


@dataclass(frozen=True, eq=False)
class Reading:
    """What came of one file, or of one member of an archive."""

    label: str
    files: tuple[Radials, ...] = ()
    outcome: Literal["read", "unreadable", "incomplete", "unavailable", "ignored"] = "read"
    problem: str = ""


def list_files(root: Path) -> list[Listing]:
    """The file itself, or all below a folder except hidden ones. OSError if `root` is gone."""
    if not root.is_dir():
        status = root.stat()
        return [Listing(root, status.st_size, status.st_mtime_ns)] if root.is_file() else []
    listings, folders, visited = [], [root], set()
    while folders:
        folder = folders.pop()
        try:
            if (real := folder.resolve()) in visited:
                continue
            visited.add(real)
            entries = list(os.scandir(folder))
        except OSError:
            if folder == root:
                raise
            listings.append(Listing(folder, -1, 0))
            continue
        for entry in entries:
            try:
                if _is_hidden(entry.name):
                    continue
                if entry.is_dir():
                    folders.append(Path(entry.path))
                elif entry.is_file():
                    status = entry.stat()
                    listings.append(Listing(Path(entry.path), status.st_size, status.st_mtime_ns))
            except OSError:
                continue  # It went between the listing and the look.
    return sorted(listings, key=lambda listing: listing.path.parts)


def read_file(path: Path, named: bool = False) -> list[Reading]:
    """Never raises for a bad file: the reading says what is wrong with it.

    A result of ours that was saved among the radar's files is ignored, unless it is `named`.
    """
    try:
        with path.open("rb") as stream:
            return list(_read(str(path), stream, path.stat().st_size, _DEEPEST, named))
    except OSError as error:
        problem = f"It cannot be opened ({error.strerror}). Check the drive and the permissions."
        return [Reading(str(path), (), "unavailable", problem)]


def _read(
    label: str, stream: IO[bytes], size: int, depth: int, named: bool = False
) -> Iterator[Reading]:
    try:
        head = stream.read(_HEAD)
        if head.startswith((_GZIP, _ZIP)):
            limits.check_size(size, limits.FILE_BYTES, "It")
            if not depth:
                raise FormatError("It is an archive packed in too many others. Unpack it.")
            stream.seek(0)
            unpack = _gunzip if head.startswith(_GZIP) else _unzip
            yield from unpack(label, stream, depth - 1)
        elif files := _parse(head, stream, size, named):
            yield Reading(label, tuple(files))
        elif head.startswith(netcdf.SIGNATURES):
            yield Reading(label, (), "ignored", "It is a result of HFR Desk, not a measurement.")
        elif not _RADAR_ENDINGS.intersection(PurePosixPath(label.lower()).suffixes):
            yield Reading(label, (), "ignored", "It is not a radar file.")
        elif len(head) < 16:
            raise IncompleteFileError(f"It is empty or barely begun. {ctf.RECOPY}")
        else:
            raise FormatError(f"It is neither LLUV text nor NetCDF. {ctf.RECOPY}")
    except IncompleteFileError as error:
        yield Reading(label, (), "incomplete", str(error))
    except FormatError as error:
        yield Reading(label, (), "unreadable", str(error))
    except _DAMAGED:
        yield Reading(label, (), "incomplete", f"The archive is cut short or damaged. {ctf.RECOPY}")
    except OSError:
        raise
    except Exception as error:  # A fault that no reader foresaw must not stop the other files.
        logging.getLogger(__name__).exception("Could not read %s", label)
        problem = f"It has a fault that is not understood ({type(error).__name__}). {ctf.RECOPY}"
        yield Reading(label, (), "unreadable", problem)


def _parse(head: bytes, stream: IO[bytes], size: int, named: bool) -> Sequence[Radials]:
    """Nothing, if the file is of no kind that we know."""
    if head.startswith(netcdf.SIGNATURES):
        # xarray takes a third of a second to import, which most starts need not pay.
        from hfr_desk.formats.radar.netcdf import read_netcdf

        return read_netcdf(_whole(head, stream, size, limits.FILE_BYTES), named)
    text = decode(head)
    if ctf.is_ctf(text):
        return [read_lluv(decode(_whole(head, stream, size, limits.TEXT_BYTES)))]
    if is_wera_totals(text):
        return [read_wera_totals(decode(_whole(head, stream, size, limits.TEXT_BYTES)))]
    if b"SAMPLES" in head[:64] and b"FREQUENZ" in head[:512]:
        raise FormatError(
            "It is a binary WERA file (such as .crad), which is not read. "
            "Have the WERA software export LLUV radials (.ruv), and open those."
        )
    if text.lstrip().lower().startswith("total vectors"):
        raise FormatError(
            "It is a pre-LLUV CODAR totals file (.tvf), which is not read. "
            "Open the sites' radial files, or convert it to LLUV (.tuv) with the CODAR software."
        )
    if named:
        kinds.refuse(head, "a radar's file", (kinds.RADAR,))
    return []


def _whole(head: bytes, stream: IO[bytes], size: int, limit: int) -> bytes:
    """The rest of a stream, whose stated size may be a lie."""
    limits.check_size(size, limit, "It")
    data = head + stream.read(max(size - len(head), 0) + 1)
    if len(data) > size:
        data += stream.read(max(limit + 1 - len(data), 0))
    limits.check_size(len(data), limit, "Unpacked, it")
    return data


def _gunzip(label: str, stream: IO[bytes], depth: int) -> Iterator[Reading]:
    # The size that a gzip states is in its last bytes, and means nothing if it was cut short.
    with gzip.GzipFile(fileobj=stream) as unpacked:
        yield from _read(label, unpacked, 0, depth)  # type: ignore[arg-type]


def _unzip(label: str, stream: IO[bytes], depth: int) -> Iterator[Reading]:
    try:
        archive = zipfile.ZipFile(stream)
    except (ValueError, NotImplementedError) as error:
        raise zipfile.BadZipFile from error
    with archive:
        members = [
            member
            for member in archive.infolist()
            if not member.filename.endswith("/")
            and not any(map(_is_hidden, PurePosixPath(member.filename).parts))
        ]
        if len(members) > _MOST_MEMBERS:
            raise FormatError(f"It holds over {_MOST_MEMBERS:,} files. Pack fewer days together.")
        total = sum(member.file_size for member in members)
        limits.check_size(total, limits.UNPACKED_BYTES, "Unpacked, it")
        if not members:
            yield Reading(label, (), "ignored", "The archive is empty.")
        for member in members:
            name = f"{label}/{member.filename}"
            try:
                with archive.open(member) as unpacked:
                    yield from _read(name, unpacked, member.file_size, depth)
            except (RuntimeError, ValueError, OSError, *_DAMAGED):
                problem = "It is encrypted, damaged or oddly packed. Unpack the archive yourself."
                yield Reading(name, (), "unreadable", problem)


def _is_hidden(name: str) -> bool:
    """Dot files include macOS's '._' companions and the partial files of rsync."""
    return name.startswith(".") or name in ("__MACOSX", "System Volume Information", "$RECYCLE.BIN")
