"""The mutations: those of Cosmic Ray that give runnable code, and two slips of firmware that it lacks."""

from collections.abc import Iterator
from typing import Any

import parso
from cosmic_ray import plugins
from cosmic_ray.operators.operator import Operator

_OF_COSMIC_RAY = (
    "AddNot",
    "NumberReplacer",
    "ReplaceAndWithOr",
    "ReplaceBinaryOperator_Add_Sub",
    "ReplaceBinaryOperator_BitAnd_BitOr",
    "ReplaceBinaryOperator_Sub_BitAnd",
    "ReplaceComparisonOperator_Eq_NotEq",
    "ReplaceComparisonOperator_Gt_LtE",
    "ReplaceComparisonOperator_IsNot_Is",
    "ReplaceComparisonOperator_Is_IsNot",
    "ReplaceComparisonOperator_NotEq_Eq",
    "ReplaceFalseWithTrue",
    "ReplaceOrWithAnd",
    "ReplaceTrueWithFalse",
    "ReplaceUnaryOperator_Delete_Not",
    "ZeroIterationForLoop",
)
Positions = Iterator[tuple[tuple[int, int], tuple[int, int]]]


def _replacing(node: Any, code: str) -> Any:
    return parso.parse(node.get_first_leaf().prefix + code)


class ForgetStatement(Operator):
    """Leaves out a call or an assignment to an attribute."""

    def mutation_positions(self, node: Any) -> Positions:
        acts = node.type in ("atom_expr", "expr_stmt") and node.parent.type == "simple_stmt"
        if acts and (node.type == "atom_expr" or "." in node.children[0].get_code()):
            yield node.start_pos, node.end_pos

    def mutate(self, node: Any, index: int) -> Any:
        return _replacing(node, "pass")

    @classmethod
    def examples(cls) -> tuple[()]:
        return ()


class ForgetGuard(Operator):
    """Takes a branch whatever its condition says."""

    def mutation_positions(self, node: Any) -> Positions:
        before = node.get_previous_sibling() if node.parent and node.parent.type == "if_stmt" else None
        if before in ("if", "elif"):
            yield node.start_pos, node.end_pos

    def mutate(self, node: Any, index: int) -> Any:
        return _replacing(node, f"({node.get_code(include_prefix=False)}) or True")

    @classmethod
    def examples(cls) -> tuple[()]:
        return ()


def operators() -> list[Operator]:
    return [*(plugins.get_operator(f"core/{name}")() for name in _OF_COSMIC_RAY), ForgetStatement(), ForgetGuard()]
