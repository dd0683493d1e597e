"""As much of an address space as a binding needs, and how to get it from a server."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from eulynx_transport.opcua.client import OBJECTS, NodeId
from eulynx_transport.opcua.client_nodes import Browser, Path

OBJECT, VARIABLE, METHOD = "Object", "Variable", "Method"
MOST_NODES, MOST_LEVELS = 50_000, 10
WRITABLE = 0b10
"""In an AccessLevel (OPC 10000-3, 8.57)."""


@dataclass(eq=False)
class Node:
    path: Path
    """From Objects."""
    kind: str = OBJECT
    namespace: str = ""
    data_type: str = ""
    """A variable's: the name of a built-in type, or else its node's ID."""
    writable: bool = False
    states: dict[int, str] = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    """The types of a method's arguments."""
    children: list["Node"] = field(default_factory=list)

    @property
    def is_file(self) -> bool:
        return {"Open", "Write", "Close"} <= {child.path[-1] for child in self.children if child.kind == METHOD}

    def below(self, without: Collection["Node"] = ()) -> Iterator["Node"]:
        """Yields all nodes under this one, but for the parts of files."""
        for child in self.children:
            if child not in without:
                yield child
                if not child.is_file:
                    yield from child.below(without)


async def browse_tree(browser: Browser) -> Node:
    """Returns Objects, with all under it but OPC UA's own objects. Raises LostError or ServiceError."""
    root, seen = Node(()), {OBJECTS}
    level = [(OBJECTS, root)]
    found: list[tuple[NodeId, Node]] = []
    for _ in range(MOST_LEVELS):
        children, parents, level = await browser.children(known for known, _ in level), level, []
        for parent, child in ((parent, child) for known, parent in parents for child in children[known]):
            if len(found) == MOST_NODES or (child.is_object and (child.node in seen or not child.node.NamespaceIndex)):
                continue
            parent.children.append(node := Node((*parent.path, child.name), child.kind, child.namespace))
            found.append((child.node, node))
            if child.is_object:
                seen.add(child.node)
                level.append((child.node, node))
    await _describe(browser, found)
    return root


async def _describe(browser: Browser, found: list[tuple[NodeId, Node]]) -> None:
    methods = [(known, node) for known, node in found if node.kind == METHOD]
    for (_, node), inputs in zip(methods, await browser.signatures([known for known, _ in methods]), strict=True):
        node.inputs = inputs or []
    variables = [(known, node) for known, node in found if node.kind == VARIABLE]
    ids = [known for known, _ in variables]
    levels = await browser.session.read(ids, "AccessLevel")
    details = zip(variables, await browser.data_types(ids), await browser.enumerations(ids), levels, strict=True)
    for (_, node), data_type, states, level in details:
        node.data_type, node.states, node.writable = data_type, states, bool((level.value or 0) & WRITABLE)
