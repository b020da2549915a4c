"""XML from a device, read with suspicion."""

import io
from xml.etree.ElementTree import Element, TreeBuilder
from xml.sax import ContentHandler, SAXException
from xml.sax.xmlreader import AttributesImpl

import defusedxml.sax

from anaconda_ros.ptz.driver import DeviceError

DEEPEST = 32
_MOST_ELEMENTS = 50_000


class _Handler(ContentHandler):
    def __init__(self) -> None:
        super().__init__()
        self.tree = TreeBuilder()
        self._depth = self._count = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self._depth += 1
        self._count += 1
        if self._depth > DEEPEST or self._count > _MOST_ELEMENTS:
            raise DeviceError("the reply's XML is nested too deeply, or has too many elements")
        self.tree.start(local(name), {local(key): value for key, value in attrs.items() if key[:5] != "xmlns"})

    def endElement(self, name: str) -> None:
        self._depth -= 1
        self.tree.end(local(name))

    def characters(self, content: str) -> None:
        self.tree.data(content)


def local(name: str) -> str:
    """A name without its prefix."""
    return name.rpartition(":")[2]


def parse_xml(data: bytes) -> Element:
    """Prefixes are dropped, not resolved, because some devices fail to declare theirs. A DTD is refused."""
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
