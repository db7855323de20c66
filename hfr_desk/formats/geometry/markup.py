"""XML from outside, read without expanding entities."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from hfr_desk.core.errors import FormatError
from hfr_desk.formats.text import decode

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def parse_xml(data: bytes) -> Element:
    """The document, with no namespaces on its tags."""
    text = _text(data)
    if "<!ENTITY" in text:
        raise FormatError("It defines XML entities, which are not read. Export it again.")
    body = text.lstrip()
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", body))
    except ElementTree.ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(body))
        raise FormatError(f"Its XML breaks at line {line}. Export it again.") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _text(data: bytes) -> str:
    """Editors save a file as UTF-8 and leave its old declaration, so UTF-8 is tried first."""
    try:
        return decode(data, legacy=False)
    except FormatError:
        declared = _DECLARED.match(data)
    try:
        return data.decode(declared[1].decode()) if declared else decode(data)
    except (LookupError, ValueError):
        return decode(data)
