"""`[signal]`: the aspects, their lamps and degradations, and the configuration values of Eu.Doc.32."""

from collections import Counter
from collections.abc import Collection, Iterator
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from eulynx_model.base import Hex, Record
from eulynx_model.errors import LacksMeansError
from eulynx_model.profile.spelling import suggestion
from eulynx_model.profile.values import AnyCase, Vector
from eulynx_model.rig import Luminosity

MAX_ASPECTS = 1000

NameOrNone = Annotated[str | None, AfterValidator(lambda name: name or None)]
"""An empty name is none."""


class DegradationRule(Record):
    """An exception to `degrades_to`. It holds if all that it names holds; the first such rule wins."""

    lamp: str | None = Field(None, description="This lamp, or what this output channel drives, is broken")
    information: int | None = Field(None, ge=1, le=0x7F, description="The command carried this value in byte 49")
    to: str


class RouteRule(Record):
    route: int = Field(ge=1, le=0xFD, description="The command carried this value in byte 50")
    outputs: dict[str, str] = Field(description="Replace the aspect's values for these channels")


class Aspect(Record):
    name: str = Field(pattern=r'^[^"\x00-\x1f|<>]+$', description="One line without quotes, bars or angle brackets")
    vector: Vector
    lamps: tuple[str, ...] = Field((), description="Steadily lit")
    flashing: tuple[str, ...] = ()
    degrades_to: NameOrNone = Field(None, description="The next aspect to try; by default the most restrictive one")
    degradation_rules: tuple[DegradationRule, ...] = ()
    outputs: dict[str, str] = Field({}, description="Output channels that are not off, with their values")
    route_rules: tuple[RouteRule, ...] = ()
    no_more_permissive_than: tuple[str, ...] = Field(
        (), description="On the way to or from these aspects, showing this one gives a warning and no fail"
    )

    @property
    def needs(self) -> frozenset[str]:
        return frozenset(self.lamps + self.flashing)

    @property
    def depends_on(self) -> frozenset[str]:
        """The lamps, and the output channels that a rule names. If one fails, the aspect degrades."""
        return self.needs.union(rule.lamp for rule in self.degradation_rules if rule.lamp)

    def successors(self) -> Iterator[str]:
        yield from (rule.to for rule in self.degradation_rules)
        if self.degrades_to:
            yield self.degrades_to


class Roles(Record):
    """The three aspects that the standard's model speaks of. Aspect 1 degrades to aspect 2."""

    most_restrictive: str = Field(min_length=1)
    aspect_1: NameOrNone = None
    aspect_2: NameOrNone = None


class Signal(Record):
    default_luminosity: Annotated[Luminosity, AnyCase] = "day"
    luminosity_changeable: bool = True
    degradation: Annotated[Literal["stepwise", "direct"], AnyCase] = Field(
        "stepwise", description="`direct` goes to the most restrictive aspect on any lamp failure (Eu.LS.6496)"
    )
    switchable_dark: bool = False
    optics: bool = Field(True, description="False if only a Eurobalise is controlled (Eu.LS.6852)")
    lamp_break_noticed: Annotated[Literal["always", "when-energised"], AnyCase] = "always"
    filaments: dict[str, Annotated[int, Field(ge=2, le=4)]] = Field(
        {}, description="The lamps with several filaments, and how many. Such a lamp lights while one is whole"
    )
    no_aspect_vector: Vector = Field(b"\xff" * 6, description="Reported when no aspect can be shown")
    national_bytes: Hex = Field(b"\xfe" * 9, min_length=9, max_length=9, description="Bytes 52 to 60 of our commands")
    fallback_lamps: tuple[str, ...] | None = Field(None, description="The national aspect in FALLBACK_MODE")
    unpowered_lamps: tuple[str, ...] | None = Field(None, description="The national aspect in NO_OPERATING_VOLTAGE")
    outputs: dict[str, Annotated[Literal["indicator", "eurobalise", "legacy"], AnyCase]] = Field(
        {}, description="The output channels, and what each one drives"
    )
    roles: Roles
    aspects: tuple[Aspect, ...] = Field(min_length=1, max_length=MAX_ASPECTS)

    def aspect(self, name: str) -> Aspect:
        if self._index[0] is not self.aspects:  # a copy with other aspects brings the original's index
            del self.__dict__["_index"]
        return self._index[1][name]

    @cached_property
    def _index(self) -> tuple[tuple[Aspect, ...], dict[str, Aspect]]:
        return self.aspects, {aspect.name: aspect for aspect in self.aspects}

    def role(self, role: str) -> Aspect:
        """Raises LacksMeansError if no aspect is bound to the role."""
        if (name := getattr(self.roles, role)) is None:
            raise LacksMeansError(f"needs an aspect for the role {role} in [signal.roles]")
        return self.aspect(name)

    @property
    def most_restrictive(self) -> Aspect:
        return self.aspect(self.roles.most_restrictive)

    @property
    def other_luminosity(self) -> Luminosity:
        return "night" if self.default_luminosity == "day" else "day"

    @property
    def lamps(self) -> tuple[str, ...]:
        return tuple(sorted({lamp for aspect in self.aspects for lamp in aspect.needs}))

    @property
    def lamps_with_national(self) -> tuple[str, ...]:
        """All that a rig must see: a national aspect may have a lamp of its own."""
        return tuple(sorted({*self.lamps, *(self.fallback_lamps or ()), *(self.unpowered_lamps or ())}))

    def values_of(self, channel: str) -> list[str]:
        """Returns all that an output channel can give, besides off."""
        tables = [aspect.outputs for aspect in self.aspects]
        tables += [rule.outputs for aspect in self.aspects for rule in aspect.route_rules]
        return sorted({table.get(channel, "off") for table in tables} - {"off"})

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        names = Counter(aspect.name for aspect in self.aspects)
        vectors = Counter([*(aspect.vector for aspect in self.aspects), self.no_aspect_vector])
        roles = [name for _, name in self.roles if name]
        if len(set(roles)) < len(roles):
            raise ValueError("each of the roles needs an aspect of its own")
        _known("roles", "aspect", roles, names)
        for aspect in self.aspects:
            where = f"aspect {aspect.name!r}"
            if names[aspect.name] > 1 or vectors[aspect.vector] > 1:
                raise ValueError(f"{where} shares its name or vector with another aspect or with no_aspect_vector")
            if both := set(aspect.lamps) & set(aspect.flashing):
                raise ValueError(f"{where} has {min(both)!r} both in lamps and in flashing; keep one")
            if self.optics and not aspect.needs:
                raise ValueError(f"{where} has no lamps; list them, or set optics = false")
            _known(where, "aspect", [*aspect.successors(), *aspect.no_more_permissive_than], names)
            driven = [channel for channel, value in aspect.outputs.items() if value != "off"]
            _known(where, "lamp or output", sorted(aspect.depends_on), [*sorted(aspect.needs), *driven])
            channels = [*aspect.outputs, *(name for rule in aspect.route_rules for name in rule.outputs)]
            if channels and not self.outputs:
                remedy = f'declare it under [signal], as in outputs = {{ "{channels[0]}" = "indicator" }}'
                raise ValueError(f"{where}: there is no output {channels[0]!r}; {remedy}")
            _known(where, "output", channels, list(self.outputs))
        _known("filaments", "lamp", list(self.filaments), list(self.lamps))
        ruled = {rule.lamp for aspect in self.aspects for rule in aspect.degradation_rules if rule.lamp}
        if unclear := ruled.intersection(self.lamps, self.outputs):
            raise ValueError(f"a rule names {min(unclear)!r}, which is both a lamp and an output; rename one")
        if any(self.most_restrictive.successors()):
            raise ValueError("the most restrictive aspect cannot degrade; remove its degradation")
        try:
            TopologicalSorter({aspect.name: aspect.successors() for aspect in self.aspects}).prepare()
        except CycleError as cycle:
            raise ValueError(f"degradation runs in a circle: {' > '.join(reversed(cycle.args[1]))}") from None
        return self


def _known(where: str, noun: str, used: list[str], defined: Collection[str]) -> None:
    for name in used:
        if name not in defined:
            raise ValueError(f"{where}: there is no {noun} {name!r}; {suggestion(name, defined)}")
