"""For each key of the binding: what kind of node it needs, and the words by which suppliers tend to name it."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from eulynx_fixtures.mdm.address_space import INTEGERS, standard_spelling
from eulynx_oracle.smi import terms as t
from eulynx_runner.tools.doctor.binding.tree import METHOD, Node

SURE = 100
_MAINTENANCE, _LOAD = "maint|service", "preload|load|download|transfer|upload"
_START, _END, _ACTIVATE = "start|begin", "finish|end|done|complete|leave|exit", "activat|install|apply"
_VERSION = "version|release|revision"


@dataclass(frozen=True)
class Role:
    key: str
    flow: str
    """Its name in Eu.Doc.120."""
    fits: Callable[[Node], bool]
    words: str
    """The beginnings of words, of which its name must have one."""
    hints: str = ""
    """Those that make it likelier."""
    optional: bool = False
    """Whether most devices have no such node."""

    def score(self, node: Node, defaults: tuple[str, ...]) -> int:
        """Says how likely the node is this one: zero if nothing speaks for it, up to `SURE`."""
        name = node.path[-1]
        if _bare(name) in map(_bare, (self.flow, self.key, *defaults)):
            return SURE
        if self.flow in t.STATES and self.names_its_states(node):
            return SURE - 1
        words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)]
        found = [any(re.match(pattern, word) for word in words) for pattern in (self.words, self.hints or "$")]
        return found[0] * (1 + found[1])

    def names_its_states(self, node: Node) -> bool:
        return {standard_spelling(self.flow, state) for state in node.states.values()} >= set(t.STATES[self.flow])


def is_state(node: Node) -> bool:
    return bool(node.states) or node.data_type in INTEGERS


def is_method(node: Node) -> bool:
    return node.kind == METHOD


def _state(node: Node) -> bool:
    return is_state(node) or node.data_type == "String"


def _of_type(*types: str) -> Callable[[Node], bool]:
    return lambda node: node.data_type in types


def _input(*types: str) -> Callable[[Node], bool]:
    return lambda node: node.data_type in types and node.writable


def _version(node: Node) -> bool:
    return node.data_type in ("String", "LocalizedText", *INTEGERS) and not node.states


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


SUBSYSTEM = (
    Role("registrations_ready", t.REGISTRATIONS_READY, is_method, "regist|subscri", "ready"),
    Role("start_async_preload", t.START_ASYNC_PRELOAD, is_method, "async|background", _LOAD),
    Role("maintaining_finished", t.MAINTAINING_FINISHED, is_method, _END, _MAINTENANCE),
    Role("update_process_aborted", t.UPDATE_ABORTED, is_method, "abort|cancel", "update"),
    Role("mdm_request_reset", t.REQUEST_RESET, is_method, "reset|restart|reboot", "mdm|request"),
    Role("mdm_safe_maintenance", t.SAFE_MAINTENANCE, is_method, "safe|enter", _MAINTENANCE),
    Role("operation_state", t.OPERATION_STATE, _state, "operati|mode", "state"),
    Role("initialisation_done", t.INITIALISATION_DONE, _of_type("Boolean"), "ini|prepared", "update|done"),
)
ITEM = (
    Role("preload_state", t.PRELOAD_STATE, _state, _LOAD, "stat"),
    Role("activation_state", t.ACTIVATION_STATE, _state, _ACTIVATE, "stat"),
    Role("current_version", t.CURRENT_VERSION, _version, "current|running|active|installed", _VERSION),
    Role("preloaded_version", t.PRELOADED_VERSION, _version, "preloaded|loaded|staged|pending|next", _VERSION),
    Role("configuration_item_id", "ConfigurationItemId", _input("String"), f"id|{_VERSION}", "item"),
    Role("is_safety_relevant", "IsSafetyRelevant", _input("Boolean"), "safe|vital", "relevant"),
    Role("checksum_value", t.CHECKSUM_VALUE, _input("ByteString", "String"), "check|digest|hash|crc|sha|md", "value"),
    Role("file", "PreloadFile", lambda node: node.is_file, "[a-z]", _LOAD),
    Role("preload_started", t.PRELOAD_STARTED, is_method, _START, _LOAD, optional=True),
    Role("preload_finished", t.PRELOAD_FINISHED, is_method, _END, _LOAD, optional=True),
    Role("activate", t.ACTIVATE, is_method, _ACTIVATE, _START),
)
