"""Makes the mutants, and puts one into the running process. No file is changed."""

import ast
import importlib
import inspect
import mmap
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, reduce
from itertools import count
from types import CodeType, FunctionType

from cosmic_ray.mutating import mutate_code

from mutation.operators import operators

MODULES = (
    "logic.aspects",
    "logic.luminosity",
    "logic.reporting",
    "logic.light_signal",
    "commands",
    "receiver",
    "pdi",
    "essential",
    "smi.machine",
    "smi.installer",
)
"""Of `eulynx_reference`."""
Line = tuple[str, int]
_LINES_IN_A_MODULE = 1000


@dataclass(frozen=True)
class Mutant:
    name: str
    """Says where and what, and outlasts edits elsewhere in the module."""
    module: str
    function: str
    line: int
    """Where the mutated statement begins."""
    source: str

    def apply(self) -> None:
        _replace(self.module, self.function, compile(self.source, self.module, "exec"))


def mutants() -> list[Mutant]:
    return [mutant for module in MODULES for mutant in _mutants_of(module)]


def _mutants_of(module: str) -> Iterator[Mutant]:
    original = _source_of(module)
    statements = list(_statements(ast.parse(original)))
    known, names = {ast.dump(ast.parse(original))}, Counter[str]()
    for operator in operators():
        for occurrence in count():
            if (source := mutate_code(original, operator, occurrence)) is None:
                break
            try:
                tree = ast.parse(source)
            except SyntaxError:  # `if not taken := ...`
                continue
            pairs = zip(statements, _statements(tree), strict=True)
            changed = [(function, old, new) for (function, old), (_, new) in pairs if _head(old) != _head(new)]
            if changed and ast.dump(tree) not in known and not _negates_a_comparison(changed[0][2]):
                known.add(ast.dump(tree))
                function, old, new = changed[0]
                change = f"without {_head(old)}" if isinstance(new, ast.Pass) else _head(new)
                name = f"{module} {function.rpartition('.')[2]}: {change}"
                names[name] += 1
                yield Mutant(name + f" #{names[name]}" * (names[name] > 1), module, function, old.lineno, source)


def _negates_a_comparison(statement: ast.stmt) -> bool:
    """Says whether it is `if not a is b`, which another operator makes as `if a is not b`."""
    test = statement.test if isinstance(statement, ast.If) else None
    inner = test.operand if isinstance(test, ast.UnaryOp) else None
    return isinstance(inner, ast.Compare) and not isinstance(inner.ops[0], ast.In | ast.NotIn)


def _functions(tree: ast.Module) -> Iterator[tuple[str, ast.FunctionDef]]:
    for node in tree.body:
        owner, members = (f"{node.name}.", node.body) if isinstance(node, ast.ClassDef) else ("", [node])
        yield from ((owner + member.name, member) for member in members if isinstance(member, ast.FunctionDef))


def _statements(tree: ast.Module) -> Iterator[tuple[str, ast.stmt]]:
    """Yields the statements of all functions but the constructors, without which nothing runs."""
    for name, function in _functions(tree):
        if function.name != "__init__":
            yield from ((name, node) for node in ast.walk(function) if isinstance(node, ast.stmt) and node != function)


def _head(statement: ast.stmt) -> str:
    """Returns a statement without the blocks under it, but with the guards of its cases."""
    lines = ast.unparse(statement).splitlines()
    guards = [line.strip() for line in lines if line.startswith("    case") and " if " in line]
    return " ".join([lines[0], *guards]).removesuffix(":")


@cache
def _source_of(module: str) -> str:
    return inspect.getsource(importlib.import_module(f"eulynx_reference.{module}"))


def _function(module: str, name: str) -> FunctionType:
    found = reduce(getattr, name.split("."), importlib.import_module(f"eulynx_reference.{module}"))
    return found.fget if isinstance(found, property) else found


def _replace(module: str, function: str, code: CodeType) -> None:
    for name in function.split("."):
        code = next(inner for inner in code.co_consts if isinstance(inner, CodeType) and inner.co_name == name)
    _function(module, function).__code__ = code


class Tracer:
    """Notes which statements run, also in a device that is forked afterwards."""

    def __init__(self) -> None:
        self._reached = mmap.mmap(-1, _LINES_IN_A_MODULE * len(MODULES))
        for number, module in enumerate(MODULES):
            tree = _Marking(number * _LINES_IN_A_MODULE).visit(ast.parse(_source_of(module)))
            code = compile(ast.fix_missing_locations(tree), module, "exec")
            vars(importlib.import_module(f"eulynx_reference.{module}"))["REACHED"] = self._reached
            for function in {name for name, _ in _statements(ast.parse(_source_of(module)))}:
                _replace(module, function, code)

    def take(self) -> frozenset[Line]:
        """Returns the lines reached since the last call."""
        marks, self._reached[:] = self._reached[:], bytes(len(self._reached))
        places = (divmod(position, _LINES_IN_A_MODULE) for position, mark in enumerate(marks) if mark)
        return frozenset((MODULES[number], line) for number, line in places)


class _Marking(ast.NodeTransformer):
    def __init__(self, offset: int) -> None:
        self._offset = offset

    def visit(self, node: ast.AST) -> ast.AST | list[ast.AST]:
        node = self.generic_visit(node)
        if not isinstance(node, ast.stmt):
            return node
        return [*ast.parse(f"REACHED[{self._offset + node.lineno}] = 1").body, node]
