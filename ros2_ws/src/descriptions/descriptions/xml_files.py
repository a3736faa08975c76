"""The one place that parses XML, for URDF and xacro alike. It never expands an entity."""

import re
from pathlib import Path
from xml.dom.minidom import Document
from xml.parsers import expat

from defusedxml import DefusedXmlException, expatbuilder

from descriptions.text_files import read_text
from motion_core.errors import InputError

MAX_XML_BYTES = 2_000_000
MAX_XML_DEPTH = 50
MAX_XML_ELEMENTS = 50_000

_DECLARATION = re.compile(r"<\?xml\s[^<>]*\?>")


def read_xml(path: Path) -> Document:
    """Prefixes stay part of a name, so that one which nobody declared does no harm."""
    # The text is decoded already, and XML would forbid anything before the declaration.
    text = _DECLARATION.sub(
        lambda found: "\n" * found[0].count("\n"), read_text(path, MAX_XML_BYTES)
    )
    try:
        _check_size(text, path)
        document: Document = expatbuilder.parseString(text, namespaces=False)
    except DefusedXmlException:
        raise _entity_error(path) from None
    except expat.ExpatError as error:
        raise InputError(
            f"{path}, line {error.lineno}: {expat.ErrorString(error.code)}; "
            "mend the XML there, or check that this is the robot's URDF"
        ) from None
    return document


def _entity_error(path: Path) -> InputError:
    return InputError(
        f"{path} declares an XML entity, and those are never expanded; "
        "remove the <!DOCTYPE>, and use a xacro property instead"
    )


def _check_size(text: str, path: Path) -> None:
    """A first pass that builds nothing, so that a hostile file costs little."""
    depth = count = 0

    def enter(_tag: str, _attributes: object) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > MAX_XML_DEPTH or count > MAX_XML_ELEMENTS:
            raise InputError(
                f"{path} is past the limit of {MAX_XML_ELEMENTS} XML elements, {MAX_XML_DEPTH} "
                "deep; check that this is the robot's URDF, or simplify it"
            )

    def leave(_tag: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_entity(*_declaration: object) -> None:
        raise _entity_error(path)

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.EntityDeclHandler = refuse_entity
    parser.Parse(text, True)
