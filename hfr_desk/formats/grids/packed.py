"""A weather file as it arrives: bare, compressed, or in a zip with others."""

import bz2
import re
from pathlib import Path

from hfr_desk.core.errors import FormatError
from hfr_desk.formats import kinds, limits
from hfr_desk.formats.grids.grib_messages import is_grib
from hfr_desk.formats.netcdf import SIGNATURES
from hfr_desk.formats.reading import contents, first_bytes, unzipped

_HEAD = 8192


def unpacked(path: Path) -> Path | bytes:
    """The content; or the path, for bare NetCDF, which may be too large to hold.

    Of a zip, it is the only file, or all the GRIB files end to end. The Climate Data Store
    zips gusts and sums with the instantaneous values, which hold the wind.
    """
    if first_bytes(path).startswith(SIGNATURES):
        return path
    data = contents(path, limits.FILE_BYTES)
    if re.match(rb"BZh\d1AY", data):
        data = _from_bzip2(path)
    if kinds.kind_of(data) == kinds.ZIP:
        members = unzipped(data, ("",), limits.FILE_BYTES)
        files = [content for name, content in members.items() if not name.endswith("/")]
        gribs = [each for each in files if holds_grib(each)]
        files = [each for name, each in members.items() if "-instant" in name] or files
        data = b"".join(gribs) if gribs else files[0] if len(files) == 1 else data
    return data


def holds_netcdf(file: Path | bytes) -> bool:
    return isinstance(file, Path) or file.startswith(SIGNATURES)


def holds_grib(file: Path | bytes) -> bool:
    return isinstance(file, bytes) and not holds_netcdf(file) and is_grib(file[:_HEAD])


def _from_bzip2(path: Path) -> bytes:
    try:
        with bz2.open(path) as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except (OSError, EOFError) as error:
        raise FormatError("The archive is damaged. Copy it again.") from error
    limits.check_size(len(data), limits.FILE_BYTES, "Unpacked, it")
    return data
