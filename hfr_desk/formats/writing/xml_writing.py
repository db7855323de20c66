"""XML in which people's text stays text."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from hfr_desk.formats.writing.account import legible


def add(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    child = SubElement(parent, tag, attributes)
    child.text = None if text is None else legible(text)
    return child


def add_texts(parent: Element, **texts: str) -> Element:
    """Give the parent a child for each text that is not empty, in order."""
    for tag, text in texts.items():
        if text:
            add(parent, tag, text)
    return parent


def xml_bytes(root: Element) -> bytes:
    indent(root, "")
    # A parser would turn a bare carriage return into a line feed.
    text = tostring(root, encoding="unicode").replace("\r", "&#13;")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()
