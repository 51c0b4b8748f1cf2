"""XML in and out. Entities are never expanded, and nothing is fetched."""

import re
from collections.abc import Collection
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import defusedxml
import defusedxml.ElementTree

from oomsym.errors import OomsymError, brief
from oomsym.files import decode, read_bytes

_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,200}?encoding\s*=\s*[\"']\s*([\w.:-]+)")
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def parse(path: Path) -> Element:
    """The root, with tags and attribute names in lower case and without namespaces."""
    data = read_bytes(path)
    declared = _DECLARED.match(data)
    text = decode(data, declared[1].decode() if declared else None)
    # The text is decoded, so its declaration goes. Line numbers stay as they were.
    text = re.sub(r"\A\s*<\?xml[^>]*>", lambda m: "\n" * m[0].count("\n"), text)
    try:
        root = _parsed(text)
    except OomsymError:
        spaced = re.sub("[\u00a0\u2009\u202f]", " ", text)
        root = _parsed(
            re.sub(r"=\s*[“”„]([^\"“”<>]*)[“”]|=\s*[‘’]([^\"‘’<>]*)[‘’]", _requoted, spaced)
        )
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
        element.attrib = {key.lower(): value.strip() for key, value in element.attrib.items()}
    return root


def only(element: Element, known: Collection[str]) -> None:
    for child in element:
        if child.tag not in known:
            name = f" ({brief(child.get('id'))})" if child.get("id") else ""
            raise OomsymError(f"<{child.tag}>{name} is not supported")


def text_of(element: Element, tag: str) -> str | None:
    """The text of the one child with this tag, if there is one."""
    found = texts_of(element, tag)
    if len(found) > 1:
        raise OomsymError(f"<{tag}> is given {len(found)} times")
    return found[0] if found else None


def texts_of(element: Element, tag: str) -> list[str]:
    for child in element.findall(tag):
        only(child, ())
    return [(child.text or "").strip() for child in element.findall(tag)]


def add(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    for piece in (text or "", *attributes.values()):
        if _NOT_XML.search(piece):
            raise OomsymError(f"XML cannot hold the control character in {brief(piece)}")
    child = ElementTree.SubElement(parent, tag, attributes)
    child.text = text
    return child


def document(root: Element) -> str:
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _parsed(text: str) -> Element:
    try:
        root: Element = defusedxml.ElementTree.fromstring(text)
    except defusedxml.DefusedXmlException:
        raise OomsymError("it declares an XML entity, and entities are never expanded") from None
    except (ElementTree.ParseError, UnicodeError) as error:
        raise OomsymError(f"this is not well-formed XML: {error}") from None
    return root


def _requoted(match: re.Match[str]) -> str:
    return f'="{match[1] or match[2] or ""}"'
