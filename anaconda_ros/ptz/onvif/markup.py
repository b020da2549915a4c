"""Parsing the XML of a device's reply."""

import re
from xml.etree.ElementTree import Element

from anaconda_ros.ptz.driver import DeviceError
from anaconda_ros.xml_tree import DoctypeError, XmlError, XmlLimitError, parse_tree

_MAX_DEPTH = 32
_MAX_ELEMENTS = 50_000
_BARE_AMPERSAND = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)")


def parse_xml(data: bytes) -> Element:
    """Return the root element, with no namespace prefixes, or raise DeviceError."""
    if b"<![CDATA[" not in data:  # some devices put a preset's name, or a URL, into their XML as it is
        data = _BARE_AMPERSAND.sub(b"&amp;", data)
    try:
        return parse_tree(data.strip(), max_depth=_MAX_DEPTH, max_elements=_MAX_ELEMENTS)
    except DoctypeError:
        raise DeviceError("the reply's XML has a DTD, which SOAP forbids") from None
    except XmlLimitError:
        raise DeviceError("the reply's XML is nested too deeply, or has too many elements") from None
    except XmlError:
        raise DeviceError("the reply is not well-formed XML") from None


def text(element: Element, path: str) -> str:
    """Return the text at a path, or an empty string."""
    return element.findtext(path, "")
