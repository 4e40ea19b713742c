"""XML as a light tree, read within limits and without entities."""

from dataclasses import dataclass, field

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from engine.errors import Fault, InputError
from engine.formats.values.limits import MOST_XML_ELEMENTS, check_count, too_large

_DEEPEST = 40
_MOST_BRANCHES = 700_000
_UNUSED = {"TimephasedData", "Baseline"}


@dataclass(slots=True)
class Node:
    """Elements that hold only text are `fields`. Namespaces and attributes are dropped."""

    tag: str
    fields: dict[str, str] = field(default_factory=dict)
    children: list["Node"] = field(default_factory=list)

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, "")

    def flag(self, name: str) -> bool:
        return self[name].lower() in ("1", "true")

    def all(self, *path: str) -> list["Node"]:
        nodes = [self]
        for tag in path:
            nodes = [child for node in nodes for child in node.children if child.tag == tag]
        return nodes


class _Builder:
    def __init__(self) -> None:
        self._open = [Node("")]
        self._text: list[str] = []
        self._branches = 0

    def start(self, tag: str, _attributes: object) -> None:
        if len(self._open) > _DEEPEST:
            raise too_large(f"The XML is nested more than {_DEEPEST} levels deep.")
        self._open.append(Node(tag.rpartition("}")[2]))
        self._text.clear()

    def data(self, text: str) -> None:
        self._text.append(text)

    def end(self, _tag: str) -> None:
        node = self._open.pop()
        if not (node.fields or node.children or len(self._open) == 1):
            self._open[-1].fields[node.tag] = "".join(self._text).strip()
        elif node.tag not in _UNUSED:
            self._branches += 1
            check_count(self._branches, _MOST_BRANCHES, "XML records or more")
            self._open[-1].children.append(node)

    def close(self) -> Node:
        return self._open[0].children[0]


def parse(text: str) -> Node:
    check_count(text.count("<") - text.count("</"), MOST_XML_ELEMENTS, "XML elements")
    builder = _Builder()
    parser = DefusedXMLParser(target=builder, forbid_dtd=True)
    try:
        parser.feed(text.lstrip())
        parser.close()
    except ParseError as error:
        raise InputError(Fault(f"The XML is damaged or cut short ({error}).", "Save it again.")) from None
    except DefusedXmlException:
        problem = "The XML has a document type or entities, which can expand without limit."
        raise InputError(Fault(problem, "Save it again from MS Project, which writes neither.")) from None
    return builder.close()
