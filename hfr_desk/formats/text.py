"""Text as people and their programs really save it."""

import codecs

from hfr_desk.core.errors import FormatError

WESTERN = "cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes, legacy: bool = True, code_page: str = WESTERN) -> str:
    """The text with '\\n' line ends, whatever its encoding.

    Lines that are not UTF-8 are read in `code_page` if `legacy`, and are otherwise an error.
    Each line is judged alone, since one program may have added to another's file.
    """
    if encoding := _wide_encoding(data):
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError as error:
            if not legacy:
                line = data.count(b"\n", 0, error.start) + 1
                raise FormatError(f"Line {line} is not UTF-8 text.") from error
            text = "".join(
                each.decode("utf-8" if _is_utf8(each) else code_page, errors="replace")
                for each in data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
            )
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").replace("\xa0", " ").rstrip("\x1a")


def legacy_lines(data: bytes) -> bytes:
    """The lines that are in some code page, and not in Unicode."""
    if _wide_encoding(data) or _is_utf8(data):
        return b""
    return b"\n".join(line for line in data.splitlines() if not _is_utf8(line))


def _wide_encoding(data: bytes) -> str | None:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:200]
    if encoding is None and head.count(0) > 0.4 * len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return encoding


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True
