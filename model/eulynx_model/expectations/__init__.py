"""One frozen class for each kind of check, filed by the standard that it serves.

A record stores an expectation as its `KIND` and its arguments. `expectation_of` reads it back.
"""

from collections.abc import Mapping

from pydantic import ValidationError

from eulynx_model.errors import UsageError
from eulynx_model.expectations import interlocking, light_signal, national, pdi, rasta, smi
from eulynx_model.expectations.base import KINDS, Expectation
from eulynx_model.profile.spelling import suggestion

__all__ = ["KINDS", "Expectation", "expectation_of", "interlocking", "light_signal", "national", "pdi", "rasta", "smi"]


def expectation_of(kind: str, arguments: Mapping[str, object]) -> Expectation:
    """Makes the expectation of that kind. Raises UsageError for an unknown kind, key or value."""
    if kind not in KINDS:
        raise UsageError(f"there is no check of the kind {kind!r}; {suggestion(kind, list(KINDS))}")
    keys = list(KINDS[kind].model_fields)
    takes_any_key = KINDS[kind].model_config.get("extra") == "allow"
    if unknown := [key for key in arguments if key not in keys and not takes_any_key]:
        raise UsageError(f"a check of the kind {kind!r} has no key {unknown[0]!r}; {suggestion(unknown[0], keys)}")
    try:
        return KINDS[kind].model_validate(arguments)
    except ValidationError as error:
        first = error.errors()[0]
        problem = ": ".join([*map(str, first["loc"][:2]), first["msg"].removeprefix("Value error, ")])
        raise UsageError(f"a check of the kind {kind!r} is wrong in {problem}") from None
