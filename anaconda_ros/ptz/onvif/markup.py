"""Parsing the XML of a device's reply, after repairing the usual mistakes.

Many devices copy a name or a token into their XML byte for byte, in whatever encoding it was typed. We replace each
byte that XML does not allow with a *placeholder*, a character of Unicode's private use area. So a token can be sent
back exactly as it came.
"""

import codecs
import contextlib
import re
from xml.etree.ElementTree import Element

from anaconda_ros.ptz.driver import DeviceError
from anaconda_ros.ptz.text import short_line
from anaconda_ros.xml_tree import DoctypeError, XmlError, XmlLimitError, parse_tree

_MAX_DEPTH = 32
_MAX_ELEMENTS = 50_000
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)")
_CHARACTER_REFERENCE = re.compile(r"&#(?:(?P<decimal>[0-9]{1,10})|x(?P<hexadecimal>[0-9a-fA-F]{1,10}));")
_DECLARATION = re.compile(r"<\?xml\s[^>]{0,200}>")
_DECLARED_ENCODING = re.compile(rb"""<\?xml\s[^>]{0,100}encoding=["']([\w-]{1,20})""")
_ENVELOPE_END = re.compile(r"</(?:[\w.-]{1,50}:)?Envelope>")

_PLACEHOLDER = 0xF700  # plus the byte
_SURROGATE = 0xDC00  # plus the byte, which is how Python's `surrogateescape` keeps one
_CONTROL_BYTES = [byte for byte in range(0x20) if chr(byte) not in "\t\n\r"]
_HIGH_BYTES = range(0x80, 0x100)
_TO_PLACEHOLDERS = {
    **{byte: _PLACEHOLDER + byte for byte in _CONTROL_BYTES},
    **{_SURROGATE + byte: _PLACEHOLDER + byte for byte in _HIGH_BYTES},
}
_UNKNOWN = "\N{REPLACEMENT CHARACTER}"
_NOT_CHARACTERS = dict.fromkeys((0xFFFE, 0xFFFF), ord(_UNKNOWN))
_FROM_PLACEHOLDERS = {placeholder: original for original, placeholder in _TO_PLACEHOLDERS.items()}
# Latin-1, with an escape for what cannot be printed, so that different names stay different.
_SPELLINGS = {_PLACEHOLDER + byte: chr(byte) if chr(byte).isprintable() else f"%{byte:02X}" for byte in _HIGH_BYTES}


def parse_xml(data: bytes) -> Element:
    """Return the root element, with no namespace prefixes, or raise DeviceError."""
    document = _without_padding(_decoded(data)).translate(_TO_PLACEHOLDERS | _NOT_CHARACTERS)
    if "<![CDATA[" not in document:  # some devices put a preset's name, or a URL, into their XML as it is
        document = _BARE_AMPERSAND.sub("&amp;", document)
        document = _CHARACTER_REFERENCE.sub(_allowed_reference, document)
    try:
        return parse_tree(document.encode(errors="replace"), max_depth=_MAX_DEPTH, max_elements=_MAX_ELEMENTS)
    except DoctypeError:
        raise DeviceError("the reply's XML has a DTD, which SOAP forbids") from None
    except XmlLimitError:
        raise DeviceError("the reply's XML is nested too deeply, or has too many elements") from None
    except XmlError:
        raise DeviceError("the reply is not well-formed XML") from None


def text(element: Element, path: str) -> str:
    """Return the text at a path, or an empty string."""
    return element.findtext(path, "")


def has_unknown_encoding(parsed: str) -> bool:
    """Return whether a parsed text had bytes that are not valid in the reply's encoding."""
    return any(ord(character) in _SPELLINGS for character in parsed)


def with_latin1(parsed: str) -> str:
    """Return a parsed text with its bytes of unknown encoding read as Latin-1."""
    return parsed.translate(_SPELLINGS)


def display_name(parsed: str) -> str:
    """Return a parsed name as one printable line, which a user can type."""
    return short_line(with_latin1(parsed))


def original_bytes(parsed: str) -> bytes:
    """Encode a text as UTF-8, with the device's own byte for each placeholder."""
    return parsed.translate(_FROM_PLACEHOLDERS).encode(errors="surrogateescape")


def _allowed_reference(reference: re.Match[str]) -> str:
    """Return a reference such as `&#233;` as it is, or a substitute if XML forbids its character."""
    code = int(reference["decimal"]) if reference["decimal"] else int(reference["hexadecimal"], 16)
    if code in _CONTROL_BYTES:
        return chr(_PLACEHOLDER + code)
    is_allowed = code < 0xD800 or 0xE000 <= code <= 0xFFFD or 0x10000 <= code <= 0x10FFFF
    return reference.group() if is_allowed else _UNKNOWN


def _decoded(data: bytes) -> str:
    """Decode a reply. UTF-8 comes before the declared encoding, since other text is hardly ever valid UTF-8."""
    encodings = ["utf-8"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings.append("utf-16")
    elif declared := _DECLARED_ENCODING.search(data):
        encodings.append(declared[1].decode())
    for encoding in encodings:
        with contextlib.suppress(ValueError, LookupError):
            return data.decode(encoding)
    return data.decode(errors="surrogateescape")


def _without_padding(document: str) -> str:
    """Drop the XML declaration, and whatever a device sends before or after its envelope, such as null bytes."""
    declaration = _DECLARATION.search(document)
    start = declaration.end() if declaration else max(document.find("<"), 0)
    end = _ENVELOPE_END.search(document, start)
    return document[start : end.end() if end else None]
