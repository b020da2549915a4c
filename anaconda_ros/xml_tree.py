"""Parsing XML from a file or a device, which may be malformed or built to exhaust memory."""

from collections.abc import Iterable, Iterator
from typing import cast
from xml.etree.ElementTree import Element
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

_ATTRIBUTES_PER_ELEMENT = 4  # on average, in a document with the most elements that are allowed


class XmlError(ValueError):
    """XML that is not well-formed, or is rejected. `line` is 0 if the cause is in no one line."""

    def __init__(self, cause: str, line: int | None = 0) -> None:
        super().__init__(cause)
        self.line = line or 0


class XmlLimitError(XmlError):
    """XML that is nested too deeply, or has too many elements or attributes."""


class DoctypeError(XmlError):
    """XML with a DTD."""


class XmlElement(Element):
    """An element that knows its line. Its `text` is all the text directly within it, trimmed."""

    __slots__ = ("line",)
    line: int
    text: str

    def children(self, tag: str) -> list["XmlElement"]:
        """Return the children with this tag, or all of them for "*"."""
        return cast(list[XmlElement], self.findall(tag))

    def outermost(self, *tags: str) -> Iterator["XmlElement"]:
        """Yield the elements at any depth that have one of these tags, but not those within them."""
        for child in cast(Iterable[XmlElement], self):
            if child.tag in tags:
                yield child
            elif len(child):
                yield from child.outermost(*tags)


def parse_tree(data: bytes, *, max_depth: int, max_elements: int) -> XmlElement:
    """Return the root element, or raise XmlError.

    Namespace prefixes are dropped and not resolved, because programs and devices often declare them wrongly.
    """
    # Each tag has a "<" and each attribute a "=", so too many of either are rejected before any parsing.
    max_attributes = _ATTRIBUTES_PER_ELEMENT * max_elements
    if data.count(b"<") - data.count(b"</") > max_elements or data.count(b"=") > max_attributes:
        raise XmlLimitError(f"more than the limit of {max_elements:,} XML elements or {max_attributes:,} attributes")

    parser = create_parser(forbid_dtd=True)
    builder = _TreeBuilder(parser, max_depth)
    parser.setContentHandler(builder)
    try:
        parser.feed(data)
        parser.close()
    except XmlError:
        raise
    except DefusedXmlException:
        cause = "has a DOCTYPE, which is not read since it can name other files; remove it"
        raise DoctypeError(cause, parser.getLineNumber()) from None
    except SAXParseException as error:
        raise XmlError(f"not valid XML: {error.getMessage()}", error.getLineNumber()) from None
    except (ValueError, LookupError):
        raise XmlError("not valid XML: it declares an encoding that cannot be read", 1) from None
    return builder.root


def without_prefix(name: str) -> str:
    """Return `Name` for `tt:Name`."""
    return name.rpartition(":")[2]


class _TreeBuilder(ContentHandler):
    """A handler of the parser's events that builds a tree of limited depth."""

    root: XmlElement

    def __init__(self, locator: Locator, max_depth: int) -> None:
        super().__init__()
        self._position = locator
        self._max_depth = max_depth
        self._open: list[XmlElement] = []  # from the root down to the current element
        self._texts: list[list[str]] = []  # the pieces of text of each

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        line = self._position.getLineNumber() or 0
        if len(self._open) >= self._max_depth:
            raise XmlLimitError(f"nested deeper than the limit of {self._max_depth} levels", line)
        attributes = {without_prefix(key): value for key, value in attrs.items() if not key.startswith("xmlns")}
        element = XmlElement(without_prefix(name), attributes)
        element.line = line
        if self._open:
            self._open[-1].append(element)
        else:
            self.root = element
        self._open.append(element)
        self._texts.append([])

    def characters(self, content: str) -> None:
        self._texts[-1].append(content)

    def endElement(self, name: str) -> None:
        self._open.pop().text = "".join(self._texts.pop()).strip()
