"""Finds the subsystem, an item, and the node for each key of the binding.

The shape of the tree finds the first two, since an item has a file. Names and data types find the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from eulynx_model.base import Record
from eulynx_model.profile.binding import Call, ItemBinding, SubsystemBinding
from eulynx_runner.tools.doctor.binding.roles import ITEM, SUBSYSTEM, SURE, Role, is_method, is_state
from eulynx_runner.tools.doctor.binding.tree import Node

_LEAST_METHODS = 3
"""Every subsystem needs Registrations_Ready, Maintaining_finished and Update_process_aborted."""


@dataclass
class Match:
    role: Role
    node: Node | None = None
    sure: bool = False
    """Whether the node has the standard's name, or the default one."""
    others: list[Node] = field(default_factory=list)
    """If there is no node, those of the right kind that no key has taken."""


@dataclass(frozen=True)
class Layout:
    subsystem: Node
    item: Node
    """The one whose nodes were matched."""
    items: list[Node]
    of_subsystem: list[Match]
    of_item: list[Match]


def find_layout(root: Node, technical_id: str, item_names: Sequence[str]) -> Layout | None:
    """Returns None if the tree has nothing like a configuration item."""
    nodes = {node.path: node for node in root.below()}

    def above(node: Node) -> list[Node]:
        return [nodes[node.path[:depth]] for depth in range(len(node.path) - 1, 0, -1)]

    def item_of(file: Node) -> Node | None:
        return next((node for node in above(file)[:-1] if sum(map(is_state, node.below())) >= 2), None)

    def likelihood(item: Node) -> tuple[bool, bool, int]:
        path = "/".join(item.path)
        known = technical_id.rstrip("_") in path, any(name in path for name in item_names)
        return *known, sum(match.node is not None for match in _match(ITEM, ItemBinding(), list(item.below())))

    items = [item for item in dict.fromkeys(item_of(node) for node in root.below() if node.is_file) if item]
    if not items:
        return None
    item = max(items, key=likelihood)
    holders = [node for node in above(item) if sum(map(is_method, node.below(items))) >= _LEAST_METHODS]
    named = [node for node in above(item) if technical_id.rstrip("_") in node.path[-1]]
    subsystem = min(holders[:1] + named[:1] or above(item), key=lambda node: len(node.path))
    return Layout(
        subsystem,
        item,
        [other for other in items if other.path[:-1] == item.path[:-1]],
        _match(SUBSYSTEM, SubsystemBinding(), list(subsystem.below(items))),
        _match(ITEM, ItemBinding(), list(item.below())),
    )


def _match(roles: Sequence[Role], defaults: Record, nodes: list[Node]) -> list[Match]:
    """Gives out the nodes, the best fit first. Where two fit a key equally well, it gets neither."""
    nodes = [node for node in nodes if all(step and not {*step} & {*"/{}"} for step in node.path)]
    matches = [Match(role) for role in roles]
    scores = [
        (match.role.score(node, _names(getattr(defaults, match.role.key))), match, node)
        for match in matches
        for node in filter(match.role.fits, nodes)
    ]
    scores = [entry for entry in scores if entry[0]]
    while scores:
        best, match, node = max(scores, key=lambda entry: entry[0])
        if sum(score == best and rival is match for score, rival, _ in scores) == 1:
            match.node, match.sure = node, best == SURE
            nodes.remove(node)
        scores = [entry for entry in scores if entry[1] is not match and entry[2] is not match.node]
    for match in matches:
        match.others = [] if match.node else list(filter(match.role.fits, nodes))
    return matches


def _names(default: Call | str | tuple[str, ...] | None) -> tuple[str, ...]:
    if isinstance(default, Call):
        return (default.path,)
    return (default,) if isinstance(default, str) else default or ()
