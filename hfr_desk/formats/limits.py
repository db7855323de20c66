"""The largest input that is read. Each is far above real use; the manual lists them."""

from hfr_desk.core.errors import FormatError

MEGABYTE = 1 << 20
TEXT_BYTES = 64 * MEGABYTE
FILE_BYTES = 1024 * MEGABYTE
UNPACKED_BYTES = 2048 * MEGABYTE
ROWS = 200_000
TABLE_ROWS = 600_000
GRID_VALUES = 50_000_000


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise FormatError(
            f"{what} is over the limit of {limit // MEGABYTE:,} MB. "
            "Split it, or keep only the area and the days that you need."
        )
