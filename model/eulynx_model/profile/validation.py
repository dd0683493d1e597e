"""Turns what a person wrote into a pydantic model, or into errors that each name the file, the key and a remedy.

Keys and fixed choices may be in any letter case, with `-`, `_` or a space between their words.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from eulynx_model.errors import UsageError
from eulynx_model.profile.spelling import folded, nearest, quoted, spelt_as, suggestion

M = TypeVar("M", bound=BaseModel)
Place = tuple[str | int, ...]

MAX_PROBLEMS = 20
SECRET_KEY = re.compile(r"pass|secret|token|credential|auth|(^|_)key$", re.IGNORECASE)

_WANTED = {
    "string": "must be text in quotes",
    "path": "must be a file's name in quotes",
    "int": "must be a whole number, with no unit",
    "float": "must be a number with no unit, such as 0.5",
    "finite": "must be a finite number",
    "bool": "must be true or false",
    "tuple": 'must be a list, such as ["a", "b"], or a section in double brackets',
    "list": 'must be a list, such as ["a", "b"], or a section in double brackets',
    "dict": "must be a table: a section in single brackets, or { key = value }",
    "model": "must be a table: a section in single brackets, or { key = value }",
}
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def key_of(place: Place) -> str:
    """Words a place as a key, such as `rasta.channels[0].local`. Positions count from 0."""
    parts = (f"[{part}]" if isinstance(part, int) else f".{part[:60]}" for part in place)
    return "".join(parts).removeprefix(".")


def validated(
    model: type[M],
    document: object,
    source: object = None,
    *,
    context: dict[str, Any] | None = None,
    describe: Callable[[Place], str] = key_of,
) -> M:
    """Validates a document against the model.

    Raises UsageError, with one line for each problem: `source`, the place as `describe` gives it, and a remedy.
    """
    validator = _Validator(model)
    try:
        result = model.model_validate(validator.tidy(model, document, ()), context=context)
    except ValidationError as error:
        validator.explain(error.errors(include_url=False))
    if not validator.problems:
        return result
    lines = [
        ": ".join(filter(None, (str(source or ""), describe(place), problem)))
        for place, problem in list(validator.problems.items())[:MAX_PROBLEMS]
    ]
    raise UsageError("\n".join(lines + ["and more; mend these first"] * (len(validator.problems) > MAX_PROBLEMS)))


def with_known_spelling(model: type[BaseModel], document: object) -> Any:
    """Returns the document with the model's spelling of its keys. What is wrong with it is left for `validated`."""
    return _Validator(model, keep_unknown=True).tidy(model, document, ())


class _Validator:
    def __init__(self, model: type[BaseModel], *, keep_unknown: bool = False) -> None:
        self.problems: dict[Place, str] = {}
        self._model, self._keep_unknown = model, keep_unknown
        self._meant: set[Place] = set()
        self._descriptions: dict[Place, str | None] = {}

    def tidy(self, annotation: Any, value: object, place: Place) -> object:
        kinds = list(alternatives(annotation))
        for kind in kinds:
            origin, arguments = get_origin(kind), get_args(kind)
            if isinstance(value, dict) and _is_model(kind):
                return self._section(kind, value, place)
            if isinstance(value, dict) and origin is dict:
                names = self._names(value, _choices(arguments[0]), place, closed=bool(_choices(arguments[0])))
                return {name: self.tidy(arguments[1], value[given], (*place, name)) for name, given in names.items()}
            if isinstance(value, list) and origin in (tuple, list) and arguments:
                return [self.tidy(arguments[0], item, (*place, number)) for number, item in enumerate(value)]
        if isinstance(value, bool) and bool not in kinds and (int in kinds or float in kinds):
            self.problems[place] = "must be a number, not true or false"  # pydantic would take it for 1 or 0
        if isinstance(value, str) and str not in kinds:
            if choices := _choices(annotation):
                if (choice := spelt_as(value, choices)) is None:
                    self.problems[place] = f"there is no choice {quoted(value)}; {suggestion(value, choices)}"
                return choice or value
            if int in kinds and value.lower().startswith("0x"):
                with suppress(ValueError):
                    return int(value, 16)
        return value

    def _section(self, model: type[BaseModel], section: dict[str, object], place: Place) -> dict[str, object]:
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        self._descriptions |= {(*place, name): field.description for name, field in fields.items()}
        names = self._names(section, list(fields), place, closed=model.model_config.get("extra") == "forbid")
        return {
            name: self.tidy(fields[name].annotation if name in fields else Any, section[given], (*place, name))
            for name, given in names.items()
        }

    def _names(self, table: dict[str, object], known: list[str], place: Place, *, closed: bool) -> dict[str, str]:
        """Returns the spelling that was given for each key."""
        names: dict[str, str] = {}
        for given in table:
            name = spelt_as(given, known)
            if name in names:
                self.problems[*place, given.strip()] = f"this repeats the key {names[str(name)]}; keep one"
                name = given + " " if self._keep_unknown else None  # kept apart, for `validated` to report
            elif name is None and closed and not self._keep_unknown:
                if len(self.problems) <= MAX_PROBLEMS:
                    self.problems[*place, given] = f"there is no such key; {self._remedy(given, known, place)}"
            else:
                name = given if name is None else name
            if name is not None:
                names[name] = given
        return names

    def _remedy(self, given: str, known: list[str], place: Place) -> str:
        if close := nearest(given, known):
            self._meant.add((*place, close))
        homes = [home for home, name in _keys(self._model) if folded(name) == folded(given)]
        if not homes:
            return suggestion(given, known)
        self._meant.update((*home, folded(given)) for home in homes)
        where = " or ".join(f"under [{'.'.join(home)}]" if home else "above the first section" for home in homes[:3])
        return f"it belongs {where}" + (f"; or did you mean {close}?" if close else "")

    def explain(self, errors: Sequence[ErrorDetails]) -> None:
        found: dict[Place, str] = {}
        for error in errors:
            place = tuple(part for part in error["loc"] if part != "[key]")
            # What a misspelling leaves missing, or a bad entry leaves too short, is no problem of its own.
            follows = error["type"] == "too_short" and any(earlier[: len(place)] == place for earlier in found)
            if not follows and not (error["type"] == "missing" and place in self._meant):
                found.setdefault(place, self._in_words(error, place))
            if len(found) > MAX_PROBLEMS:
                break
        self.problems |= {place: problem for place, problem in found.items() if place not in self.problems}

    def _in_words(self, error: ErrorDetails, place: Place) -> str:
        kind, facts, description = error["type"], error.get("ctx", {}), self._descriptions.get(place)
        secret = any(isinstance(part, str) and SECRET_KEY.search(part) for part in place)
        given = "" if secret or isinstance(error["input"], dict | list) else f", not {quoted(error['input'])}"
        if kind == "missing":
            return "this is missing; add it" + (f" ({description})" if description else "")
        if kind in ("value_error", "assertion_error"):
            return str(facts["error"])[:500]
        if bound := next((name for name in _BOUNDS if name in facts), None):
            return f"must be {_BOUNDS[bound]} {facts[bound]:.10g}{given}"
        if "min_length" in facts or "max_length" in facts:
            limit = f"at least {facts['min_length']}" if "min_length" in facts else f"at most {facts['max_length']}"
            unit = {"string": "characters", "bytes": "bytes"}.get(kind.split("_")[0], "entries")
            return f"the number of its {unit} must be {limit}"
        if kind == "string_pattern_mismatch":
            return f"has the wrong form: {description or 'it must match ' + facts['pattern']}"
        if "expected" in facts:
            return f"must be {facts['expected']}{given}"
        return _WANTED.get(kind.split("_")[0], error["msg"]) + given


def _is_model(kind: object) -> bool:
    return isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, BaseModel)


def alternatives(annotation: Any) -> Iterator[Any]:
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from alternatives(get_args(annotation)[0])
    elif origin in (Union, UnionType):
        for member in get_args(annotation):
            yield from alternatives(member)
    elif annotation is not NoneType:
        yield annotation


def _choices(annotation: Any) -> list[str]:
    values: list[object] = []
    for kind in alternatives(annotation):
        if get_origin(kind) is Literal:
            values += get_args(kind)
        elif isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, Enum):
            values += [member.value for member in kind]
    return [str(value) for value in values if isinstance(value, str)]


def _keys(annotation: Any, home: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], str]]:
    """Yields every key of a model, with the section that it belongs in."""
    for kind in alternatives(annotation):
        if get_origin(kind) in (tuple, list):
            yield from _keys(get_args(kind)[0], home)
        elif _is_model(kind) and len(home) < 4:
            for name, field in kind.model_fields.items():
                yield home, field.alias or name
                yield from _keys(field.annotation, (*home, name))
