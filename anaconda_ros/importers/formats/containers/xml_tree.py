"""Reading an XML file, in whichever encoding it is."""

import re

from anaconda_ros.files import marked_encoding
from anaconda_ros.importers.formats.source import Source
from anaconda_ros.xml_tree import XmlElement, XmlError, parse_tree

MAX_DEPTH = 64
MAX_ELEMENTS = 1_000_000

_DECLARATION = re.compile(r"\A\s*<\?xml[^>]{0,200}>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})["']""")


def read_xml(source: Source) -> XmlElement:
    """The root element."""
    try:
        return parse_tree(_text_of(source).encode(), max_depth=MAX_DEPTH, max_elements=MAX_ELEMENTS)
    except XmlError as error:
        raise source.error(error.line or "", str(error)) from None


def _text_of(source: Source) -> str:
    """Decoded here, since the parser knows no code page of East Asia, and no --encoding."""
    declared = _DECLARED_ENCODING.match(source.data)
    encoding = marked_encoding(source.data) or source.encoding
    # With no mark, it is not UTF-16 whatever it says; and what claims to be UTF-8 may be Windows-1252.
    if not encoding and declared and not declared[1].lower().startswith(b"utf"):
        encoding = declared[1].decode()
    text = source.decoded(encoding)
    text = _DECLARATION.sub(lambda match: "\n" * match.group().count("\n"), text)  # it may stand below blank lines
    return source.readable_lines(text) + "\n"
