"""Parsing XML from a device, which may be malformed or built to exhaust memory."""

import io
import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.sax import ContentHandler, SAXException
from xml.sax.xmlreader import AttributesImpl

import defusedxml.sax

from anaconda_ros.ptz.driver import DeviceError

_DEEPEST = 32
_MOST_ELEMENTS = 50_000
_BARE_AMPERSAND = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)")


class _Handler(ContentHandler):
    """Builds a tree of bounded size, whose names have no prefixes."""

    def __init__(self) -> None:
        super().__init__()
        self.tree = TreeBuilder()
        self._depth = 0
        self._count = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self._depth += 1
        self._count += 1
        if self._depth > _DEEPEST or self._count > _MOST_ELEMENTS:
            raise DeviceError("the reply's XML is nested too deeply, or has too many elements")
        attributes = {without_prefix(key): value for key, value in attrs.items() if not key.startswith("xmlns")}
        self.tree.start(without_prefix(name), attributes)

    def endElement(self, name: str) -> None:
        self._depth -= 1
        self.tree.end(without_prefix(name))

    def characters(self, content: str) -> None:
        self.tree.data(content)


def without_prefix(name: str) -> str:
    """`Name` for `tt:Name`."""
    return name.rpartition(":")[2]


def parse_xml(data: bytes) -> Element:
    """Prefixes are dropped, not resolved, because some devices fail to declare theirs. A DTD is refused."""
    if b"<![CDATA[" not in data:  # some devices put a preset's name, or a URL, into their XML as it is
        data = _BARE_AMPERSAND.sub(b"&amp;", data)
    handler = _Handler()
    try:
        defusedxml.sax.parse(io.BytesIO(data.strip()), handler, forbid_dtd=True)
    except defusedxml.DefusedXmlException:
        raise DeviceError("the reply's XML has a DTD, which SOAP forbids") from None
    except (SAXException, ValueError, LookupError):
        raise DeviceError("the reply is not well-formed XML") from None
    return handler.tree.close()


def text(element: Element, path: str) -> str:
    """The text at a path, or nothing."""
    return element.findtext(path, "").strip()
