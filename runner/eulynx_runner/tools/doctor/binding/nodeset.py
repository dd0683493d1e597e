"""Reads a NodeSet file (OPC 10000-6, annex F). It needs none of the models that the file builds on."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from asyncua import ua

from eulynx_model.errors import UsageError
from eulynx_runner.tools.doctor.binding.tree import METHOD, MOST_LEVELS, MOST_NODES, OBJECT, VARIABLE, WRITABLE, Node
from eulynx_transport.opcua.client_nodes import STANDARD_NAMESPACE, type_name

MAX_FILE_BYTES = 64 << 20
_OBJECTS, _FILE_TYPE, _HAS_TYPE, _HAS_SUBTYPE = "i=85", "i=11575", "i=40", "i=45"
_HIERARCHICAL = ("i=33", "i=34", "i=35", "i=44", "i=46", "i=47", "i=49")
_KINDS = {"UAObject": OBJECT, "UAVariable": VARIABLE, "UAMethod": METHOD}


def read_nodeset(path: Path) -> tuple[Node, Node]:
    """Returns Objects, and a node that has each of the file's object types as a child. Raises UsageError."""
    document = _parse(path)
    try:
        model = _NodeSet(document)
        return model.tree(model.children(_OBJECTS)), model.tree(model.object_types)
    except (ValueError, ua.UaError) as error:
        raise UsageError(f"{path} is not a valid NodeSet: {error}") from None


class _NoEntities(TreeBuilder):
    def doctype(self, name: str, pubid: str | None, system: str | None) -> None:
        raise ParseError("it has a DOCTYPE")


def _parse(path: Path) -> Element:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
        if len(data) > MAX_FILE_BYTES:
            raise UsageError(f"{path} is larger than {MAX_FILE_BYTES >> 20} MiB, which is too much for a NodeSet")
        parser = XMLParser(target=_NoEntities())
        parser.feed(data)
        document: Element = parser.close()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    except (ParseError, LookupError, ValueError) as error:
        raise UsageError(f"{path} is not a NodeSet in XML: {error}") from None
    if _tag(document) != "UANodeSet":
        raise UsageError(f"{path} is not a NodeSet: its root element is {_tag(document)}, not UANodeSet")
    return document


class _NodeSet:
    def __init__(self, document: Element) -> None:
        self._namespaces = [STANDARD_NAMESPACE, *(_text(uri) for uri in document.iterfind("{*}NamespaceUris/{*}Uri"))]
        self._aliases = {alias.get("Alias"): _text(alias) for alias in document.iterfind("{*}Aliases/{*}Alias")}
        self._nodes = {self._id(node.get("NodeId")): node for node in document if node.get("NodeId")}
        self._references: dict[str, list[tuple[str, str]]] = defaultdict(list)
        self._supertypes: dict[str, str] = {}
        self._count = 0
        for node, element in self._nodes.items():
            for reference in element.iterfind("{*}References/{*}Reference"):
                kind, other = self._id(reference.get("ReferenceType")), self._id(_text(reference))
                source, target = (other, node) if reference.get("IsForward") in ("false", "0") else (node, other)
                self._references[source].append((kind, target))
                if kind == _HAS_SUBTYPE:
                    self._supertypes[target] = source

    @property
    def object_types(self) -> list[str]:
        return [node for node, element in self._nodes.items() if _tag(element) == "UAObjectType"]

    def children(self, node: str) -> list[str]:
        """Returns a node's children. A file may leave out those that its type and supertypes declare."""
        named: dict[str | None, str] = {}
        for holder in self._holders(node):
            for kind, target in self._references[holder]:
                element = self._nodes.get(target)
                if element is not None and _tag(element) in _KINDS and set(self._lineage(kind)) & {*_HIERARCHICAL}:
                    named.setdefault(element.get("BrowseName"), target)
        return list(named.values())

    def tree(self, tops: list[str]) -> Node:
        self._count = 0
        return Node((), children=[self._node(top, (), ()) for top in tops])

    def _node(self, known: str, above: tuple[str, ...], ancestors: tuple[str, ...]) -> Node:
        element = self._nodes[known]
        index, name = _browse_name(element)
        namespace = self._namespaces[index] if index < len(self._namespaces) else str(index)
        node = Node((*above, name), _KINDS.get(_tag(element), OBJECT), namespace)
        self._count += 1
        if node.kind == VARIABLE:
            data_type = self._id(element.get("DataType", "i=24"))
            node.data_type, node.states = self._type_name(data_type), self._states(data_type) or self._states(known)
            node.writable = bool(int(element.get("AccessLevel", "1")) & WRITABLE)
        elif node.kind == METHOD:
            arguments = self._values(known, "InputArguments", "{*}Argument/{*}DataType/{*}Identifier")
            node.inputs = [self._type_name(self._id(_text(argument))) for argument in arguments]
        elif _FILE_TYPE in self._holders(known):
            node.children = [Node((*node.path, method), METHOD) for method in ("Open", "Write", "Close")]
        elif len(above) < MOST_LEVELS and self._count < MOST_NODES:
            children = (child for child in self.children(known) if child not in ancestors)
            node.children = [self._node(child, node.path, (*ancestors, known)) for child in children]
        return node

    def _states(self, node: str) -> dict[int, str]:
        if (element := self._nodes.get(node)) is None:
            return {}
        if fields := [field for field in element.iterfind("{*}Definition/{*}Field") if field.get("Value")]:
            return {int(field.get("Value", "")): field.get("Name", "") for field in fields}
        if values := self._values(node, "EnumValues", "{*}EnumValueType"):
            return {int(value.findtext("{*}Value", "")): value.findtext(".//{*}Text", "") for value in values}
        return dict(enumerate(map(_text, self._values(node, "EnumStrings", "{*}LocalizedText/{*}Text"))))

    def _values(self, node: str, name: str, pattern: str) -> list[Element]:
        """Returns parts of the value of one of a node's properties."""
        held = (self._nodes[child] for child in self.children(node))
        return next((each.findall(f"{{*}}Value//{pattern}") for each in held if _browse_name(each)[1] == name), [])

    def _holders(self, node: str) -> list[str]:
        types = [target for kind, target in self._references[node] if kind == _HAS_TYPE]
        return [holder for start in (node, *types) for holder in self._lineage(start)]

    def _lineage(self, node: str | None) -> Iterator[str]:
        for _ in range(2 * MOST_LEVELS):
            if node:
                yield node
                node = self._supertypes.get(node)

    def _type_name(self, data_type: str) -> str:
        return type_name(ua.NodeId.from_string(data_type))

    def _id(self, text: str | None) -> str:
        text = self._aliases.get(text, text or "")
        return f"i={getattr(ua.ObjectIds, text)}" if text in vars(ua.ObjectIds) else text.removeprefix("ns=0;")


def _browse_name(element: Element) -> tuple[int, str]:
    whole = element.get("BrowseName", "")
    index, colon, name = whole.partition(":")
    return (int(index), name) if colon and index.isdecimal() else (0, whole)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _text(element: Element) -> str:
    return (element.text or "").strip()
