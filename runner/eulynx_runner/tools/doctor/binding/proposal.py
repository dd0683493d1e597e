"""Writes a binding to paste into a profile.

A verdict rests on the binding, so each guess is marked. The numbers of states and the values of arguments are never
guessed: their lines are comments to fill in.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

from eulynx_model.profile import Profile
from eulynx_model.text import printable
from eulynx_oracle.smi import terms as t
from eulynx_runner.tools.doctor.binding.matching import Layout, Match, find_layout
from eulynx_runner.tools.doctor.binding.tree import Node

NOTHING = "no configuration item is found: an object with a file of FileType and two states, below a subsystem's object"
_GUESS = "a guess"
_MOST_NAMED = 12


@dataclass
class Proposal:
    technical_id: str
    lines: list[str] = field(default_factory=list)
    guesses: int = 0
    gaps: int = 0
    """How many lines the user must fill in."""

    @classmethod
    def of(cls, profile: Profile, objects: Node, types: Node | None = None) -> Self | None:
        """Proposes a binding for the instances under Objects, or else for the types. Returns None if neither fit."""
        proposal = cls(profile.sci.technical_id)
        names = [item.name for item in profile.smi.items] if profile.smi else []
        if layout := find_layout(objects, proposal.technical_id, names):
            proposal._write(layout, names, of_types=False)
        elif types and (layout := find_layout(types, proposal.technical_id, names)):
            proposal._write(layout, names, of_types=True)
        return proposal if layout else None

    @property
    def text(self) -> str:
        head = [f"# Proposed, with {self.guesses} guessed and {self.gaps} to fill in (marked ?)."]
        if self.guesses:
            head += ["# Check each guess against the supplier's manual: a run calls these methods."]
        return "\n".join([*head, *self.lines])

    def _write(self, layout: Layout, names: Sequence[str], *, of_types: bool) -> None:
        self.lines += ["[smi.binding]"]
        self._settings(layout)
        self.lines += ["", "[smi.binding.subsystem]"]
        if of_types:
            self._line("path", '"{technical_id}"', f"{_GUESS}, for an instance of {layout.subsystem.path[-1]}")
        else:
            path = "/".join(layout.subsystem.path)
            self._line("path", _quoted(path.replace(self.technical_id, "{technical_id}")))
        self._entries(layout.of_subsystem, layout.subsystem, None)
        self.lines += ["", "[smi.binding.item]"]
        name = self._item_path(layout, names)
        self._entries(layout.of_item, layout.item, name if _names_its_nodes(layout) else None)
        self._numbers(match for match in layout.of_subsystem + layout.of_item if match.role.flow in t.STATES)

    def _settings(self, layout: Layout) -> None:
        matches = {match.role.key: match.node for match in layout.of_subsystem + layout.of_item if match.node}
        everything = [node.path for node in layout.subsystem.below()]
        if twin := next((node for node in matches.values() if everything.count(node.path) > 1), None):
            self._line("namespace", _quoted(twin.namespace), f"{_GUESS}: two namespaces have {twin.path[-1]}")
        if checksum := matches.get("checksum_value"):
            text = checksum.data_type == "String"
            self._line("checksum_encoding", '"hex"' if text else '"raw"', f'{_GUESS}, or "base64"' if text else "")
        self._comment("checksum_algorithm does not show in an address space; the default is sha256")

    def _item_path(self, layout: Layout, names: Sequence[str]) -> str | None:
        """Writes the path to an item, and returns the name of the one that was matched."""
        path = "/".join(layout.item.path[len(layout.subsystem.path) :])
        if name := max((name for name in names if name in path), key=len, default=None):
            before, _, after = path.rpartition(name)
            self._line("path", _quoted(f"{before}{{item}}{after}"))
            return name
        self._line("path", _quoted(path.removesuffix(layout.item.path[-1]) + "{item}"))
        if real := [item.path[-1] for item in layout.items if not item.path[-1].startswith("<")]:
            self.gaps += bool(names)
            self._comment(f"{'? ' if names else ''}the names for [[smi.items]] are {_listed(real)}")
        return layout.item.path[-1]

    def _entries(self, matches: list[Match], base: Node, item: str | None) -> None:
        def path(node: Node) -> str:
            text = "/".join(node.path[len(base.path) :]).replace(self.technical_id, "{technical_id}")
            return text.replace(item, "{item}") if item else text

        for match in matches:
            key, node, remark = match.role.key, match.node, "" if match.sure else _GUESS
            if node and node.inputs:
                arguments = ", ".join(f"{{ type = {_quoted(kind)}, value = ? }}" for kind in node.inputs)
                self._gap(f"{key} = {{ path = {_quoted(path(node))}, arguments = [{arguments}] }}", remark)
            elif node:
                self._line(key, _quoted(path(node)), remark)
            elif not match.role.optional:
                others = f"one of {_listed([path(other) for other in match.others])}" if match.others else "none fits"
                self._gap(f"{key} = ?", f"{match.role.flow}: {others}")

    def _numbers(self, matches: Iterable[Match]) -> None:
        heading = ["", "[smi.binding.numbers]"]
        for match in matches:
            if match.node and match.node.data_type != "String" and not match.role.names_its_states(match.node):
                states = ("NotMaintenance",) * (match.role.flow == t.OPERATION_STATE) + t.STATES[match.role.flow]
                has = _listed([f"{number} {name}" for number, name in match.node.states.items()])
                self.lines, heading = self.lines + heading, []
                blanks = ", ".join(f"{state} = ?" for state in states)
                self._gap(f"{match.role.key} = {{ {blanks} }}", f"it has {has or 'no enumeration'}")

    def _line(self, key: str, value: str, remark: str = "") -> None:
        self.guesses += remark.startswith(_GUESS)
        self.lines.append(f"{key} = {value}" + (f"  # {printable(remark)}" if remark else ""))

    def _gap(self, line: str, remark: str) -> None:
        self.gaps += 1
        self._comment(line + (f"  # {remark}" if remark else ""))

    def _comment(self, text: str) -> None:
        self.lines.append(f"# {printable(text)}")


def _names_its_nodes(layout: Layout) -> bool:
    """Tells whether the items' nodes differ in their names, as `FirmwareState` does from `DataState`."""
    return len({frozenset(node.path[len(item.path) :] for node in item.below()) for item in layout.items}) > 1


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else json.dumps(text)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED))
