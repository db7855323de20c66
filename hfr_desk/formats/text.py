"""Text as people and their programs really save it."""

import codecs

from hfr_desk.core.errors import FormatError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes, legacy: bool = True) -> str:
    """The text with '\\n' line ends, whatever its encoding.

    Bytes that are not UTF-8 are taken as Windows-1252 if `legacy`, and are otherwise an error.
    Numbers and keywords are the same in every code page, so a wrong guess can only garble a name.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:200]
    if encoding is None and head.count(0) > 0.4 * len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding:
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError as error:
            if not legacy:
                line = data.count(b"\n", 0, error.start) + 1
                raise FormatError(f"Line {line} is not UTF-8 text.") from error
            text = data.decode("cp1252", errors="replace")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").replace("\xa0", " ").rstrip("\x1a")
