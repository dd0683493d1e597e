"""Finds nodes by their browse names, and learns what their values and arguments mean.

Only the enumerations in hand are read: loading all of a server's data types fails on some controllers.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from asyncua import ua

from eulynx_transport.opcua.client import OBJECTS, Child, NodeId, Session

Path = tuple[str, ...]

STANDARD_NAMESPACE = "http://opcfoundation.org/UA/"
_MOST_NAMED = 30
_LAST_BUILT_IN = ua.VariantType.LocalizedText.value


@dataclass(frozen=True)
class Found:
    node: NodeId
    parent: NodeId


@dataclass(frozen=True)
class Missing:
    problem: str
    """Names the step that failed, and what is there in its place."""


class Browser:
    """Asks for each level of the tree once, since the device's timers run meanwhile."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._children: dict[NodeId, list[Child]] = {}

    async def children(self, nodes: Iterable[NodeId]) -> dict[NodeId, list[Child]]:
        nodes = list(dict.fromkeys(nodes))
        if unknown := [node for node in nodes if node not in self._children]:
            self._children.update(zip(unknown, await self.session.browse(unknown), strict=False))
        return {node: self._children.get(node, []) for node in nodes}

    async def find(self, paths: Iterable[Path], namespace: str | None = None) -> dict[Path, Found | Missing]:
        """Resolves browse paths.

        Paths count from Objects. With a `namespace`, only its names and those of OPC UA itself match.
        """
        paths = set(paths)
        known: dict[Path, Found | Missing] = {(): Found(OBJECTS, OBJECTS)}
        for depth in range(1, max(map(len, paths), default=0) + 1):
            level = {path[:depth] for path in paths if len(path) >= depth}
            children = await self.children(up.node for path in level if isinstance(up := known[path[:-1]], Found))
            for path in level:
                up = known[path[:-1]]
                known[path] = _pick(path, up.node, children[up.node], namespace) if isinstance(up, Found) else up
        return {path: known[path] for path in paths}

    async def enumerations(self, variables: Sequence[NodeId]) -> list[dict[int, str]]:
        """Returns the names of each variable's values, from its data type or its own properties; empty if it gives
        none.
        """
        types = [reading.value for reading in await self.session.read(variables, "DataType")]
        holders = [
            kind if isinstance(kind, NodeId) and kind.NamespaceIndex else variable
            for variable, kind in zip(variables, types, strict=True)
        ]
        names = await self._properties(holders, "EnumStrings", "EnumValues")
        tables = {holder: _numbered(values) for holder, values in names.items()}
        if bare := [holder for holder in dict.fromkeys(holders) if holder not in tables and holder not in variables]:
            for holder, reading in zip(bare, await self.session.read(bare, "DataTypeDefinition"), strict=True):
                tables[holder] = _numbered(getattr(reading.value, "Fields", None) or [])
        return [tables.get(holder, {}) for holder in holders]

    async def data_types(self, variables: Sequence[NodeId]) -> list[str]:
        """Returns the type of each variable, as `type_name` gives it; empty where the server does not say."""
        types = [reading.value for reading in await self.session.read(variables, "DataType")]
        return [type_name(kind) if isinstance(kind, NodeId) else "" for kind in types]

    async def signatures(self, methods: Sequence[NodeId]) -> list[list[str] | None]:
        """Returns the types of each method's input arguments; None where the method does not say."""
        declared = await self._properties(methods, "InputArguments")
        return [[type_name(argument.DataType) for argument in declared[m]] if m in declared else None for m in methods]

    async def _properties(self, nodes: Sequence[NodeId], *names: str) -> dict[NodeId, list[ua.Argument]]:
        children = await self.children(nodes)
        held = {node: child.node for node in children for child in children[node] if child.name in names}
        readings = await self.session.read(list(held.values()))
        return {
            node: reading.value for node, reading in zip(held, readings, strict=True) if isinstance(reading.value, list)
        }


def _pick(path: Path, parent: NodeId, children: Sequence[Child], namespace: str | None) -> Found | Missing:
    where = "/".join(("Objects", *path[:-1]))
    named = [child for child in children if child.name == path[-1]]
    nodes = {child.node for child in named if namespace is None or child.namespace in (namespace, STANDARD_NAMESPACE)}
    if len(nodes) == 1:
        return Found(nodes.pop(), parent)
    if named:
        namespaces = " and ".join(sorted({child.namespace for child in named}))
        return Missing(f"{where} has {path[-1]!r} in {namespaces}; set smi.binding.namespace to the one meant")
    names = sorted({child.name for child in children})
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return Missing(f"{where} has no {path[-1]!r}; it has {', '.join(names[:_MOST_NAMED]) or 'no children'}{more}")


def _numbered(values: Sequence[object]) -> dict[int, str]:
    table = {}
    for position, value in enumerate(values):
        if isinstance(value, ua.LocalizedText):
            table[position] = value.Text or ""
        elif isinstance(value, ua.EnumValueType | ua.EnumField):
            table[int(value.Value)] = getattr(value, "Name", None) or value.DisplayName.Text or ""
    return table


def type_name(data_type: NodeId) -> str:
    """Returns the name of a built-in type, or else the ID of the type's node."""
    number = data_type.Identifier
    if data_type.NamespaceIndex == 0 and isinstance(number, int) and number <= _LAST_BUILT_IN:
        return ua.VariantType(number).name
    return data_type.to_string()
