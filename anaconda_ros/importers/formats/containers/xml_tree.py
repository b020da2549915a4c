"""XML as a tree whose elements know their lines, within limits and with no DTD or entities."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from anaconda_ros.files import marked_encoding
from anaconda_ros.importers.formats.source import Source

MAX_DEPTH = 64
MAX_ELEMENTS = 1_000_000
MAX_ATTRIBUTES = 4_000_000

_DECLARATION = re.compile(r"\A\s*<\?xml[^>]{0,200}>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})["']""")


@dataclass(slots=True)
class Element:
    tag: str  # without its namespace, which programs often get wrong
    line: int
    attributes: dict[str, str]
    children: list["Element"] = field(default_factory=list)
    text: str = ""  # trimmed

    def each(self, tag: str) -> list["Element"]:
        """The children with this tag."""
        return [child for child in self.children if child.tag == tag]

    def below(self, *tags: str) -> Iterator["Element"]:
        """The elements at any depth with one of these tags, but not those within them."""
        for child in self.children:
            if child.tag in tags:
                yield child
            elif child.children:
                yield from child.below(*tags)

    def text_of(self, tag: str) -> str:
        """The text of the first child with this tag, or nothing."""
        return next((child.text for child in self.children if child.tag == tag), "")


def read_xml(source: Source) -> Element:
    """The root element."""
    text = _text_of(source)
    # Each tag has a "<" and each attribute a "=", so a flood of either is refused before any parsing.
    if text.count("<") - text.count("</") > MAX_ELEMENTS or text.count("=") > MAX_ATTRIBUTES:
        raise source.error("", f"more than the limit of {MAX_ELEMENTS:,} XML elements or {MAX_ATTRIBUTES:,} attributes")
    parser = create_parser(forbid_dtd=True)
    builder = _Builder(source, parser)
    parser.setContentHandler(builder)
    try:
        parser.feed(text)
        parser.close()
    except DefusedXmlException:
        cause = "has a DOCTYPE, which is not read since it can name other files; remove it"
        raise source.error(parser.getLineNumber() or "", cause) from None
    except SAXParseException as error:
        raise source.error(error.getLineNumber() or "", f"not valid XML: {error.getMessage()}") from None
    return builder.root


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


class _Builder(ContentHandler):
    def __init__(self, source: Source, locator: Locator) -> None:
        super().__init__()
        self._source = source
        self._position = locator
        self._open = [Element("", 0, {})]  # from the document down to the current element
        self._texts: list[list[str]] = [[]]  # the pieces of text of each

    @property
    def root(self) -> Element:
        return self._open[0].children[0]

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        line = self._position.getLineNumber() or 0
        if len(self._open) > MAX_DEPTH:
            raise self._source.error(line, f"nested deeper than the limit of {MAX_DEPTH} levels")
        element = Element(name.rpartition(":")[2], line, dict(attrs.items()))
        self._open[-1].children.append(element)
        self._open.append(element)
        self._texts.append([])

    def characters(self, content: str) -> None:
        self._texts[-1].append(content)

    def endElement(self, name: str) -> None:
        self._open.pop().text = "".join(self._texts.pop()).strip()
