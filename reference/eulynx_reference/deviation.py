"""A named departure from the plain reference device: a fault, or a variation that the standard allows.

A deviation is a subclass of one of the device's parts, with its summary as the docstring:

    @fault("never-dark", breaks=["Eu.LS.6510"], diagrams=["LS SD 2.1.8"])
    class NeverDark(LightSignal):
        '''Stays lit when commanded dark.'''

The decorator turns the class into a `Deviation`. `along` names the subclasses of further parts that it needs.
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from eulynx_model.errors import UsageError
from eulynx_model.kinds import GENERIC_KINDS, KINDS, Kind
from eulynx_model.profile import Profile

DEFAULT_CONFIGURATION = "day-changeable-stepwise-dark"
INTERLOCKING = "interlocking"
"""The first word of every configuration of an interlocking."""

Need = Callable[[Profile], bool]


@dataclass(frozen=True, slots=True)
class Deviation:
    name: str
    summary: str
    parts: tuple[type, ...]
    """Subclasses that stand in for parts of the device (see `eulynx_reference.parts`)."""
    breaks: tuple[str, ...] = ()
    """The requirements that it violates. A legal variation has none."""
    configuration: str = DEFAULT_CONFIGURATION
    """A name for `reference_profile` in which it shows."""
    diagrams: tuple[str, ...] = ()
    """Sequence diagrams whose precondition can still be reached, but which it does not follow."""
    suite: str = ""
    """The suite that it bears on most: ls, pdi, rasta, smi or interlocking. By default, its configuration and
    first part decide."""
    about_time: bool = False
    """Its point is a time near a limit, on either side of it."""
    absent: bool = False
    """It stands for a device that is not there, against which nothing may pass."""
    like_jitter: bool = False
    """A network that reorders datagrams makes a sound device do the same, so only a steady one can show it."""
    needs: tuple[Need, ...] = ()
    """What a profile must be like for a variation to be legal with it, and to show."""
    decides: tuple[str, ...] = ()
    """The open points that a variation settles. Two that settle the same one do not go together."""

    def __post_init__(self) -> None:
        if not self.suite:
            from eulynx_reference.suites import suite_of  # the parts import this module

            object.__setattr__(self, "suite", suite_of(self.parts, self.configuration))

    @property
    def kind(self) -> Kind:
        """Returns the kind of device that it was written for."""
        return next((kind for kind in KINDS if self.configuration.startswith(kind)), "light-signal")

    def is_listed_for(self, kind: Kind) -> bool:
        """Of a light signal's, another element lists those that need neither lamps nor a neighbour to show."""
        if kind not in GENERIC_KINDS:
            return kind == self.kind
        of_a_signal = any(name.startswith("Eu.LS.") for name in self.breaks) or "two" in self.configuration.split("-")
        return self.applies_to(kind) and not of_a_signal

    def applies_to(self, kind: Kind) -> bool:
        """Tells whether a device of this kind has its parts."""
        from eulynx_reference.suites import are_in_every_device, are_in_every_element

        if kind in GENERIC_KINDS and (self.kind in GENERIC_KINDS or are_in_every_element(self.parts, self.suite)):
            return True
        return kind == self.kind or (
            (self.suite == "rasta" or self.name == "cyclic") and are_in_every_device(self.parts)
        )

    def suits(self, profile: Profile) -> bool:
        if not self.applies_to(profile.kind):
            return False
        return all(need(profile) for need in self.needs) and (self.suite != "smi" or profile.smi is not None)

    def goes_with(self, other: "Deviation") -> bool:
        return set(self.decides).isdisjoint(other.decides)


def fault(
    name: str,
    *,
    breaks: Sequence[str],
    configuration: str = DEFAULT_CONFIGURATION,
    diagrams: Sequence[str] = (),
    along: Sequence[type] = (),
    suite: str = "",
    about_time: bool = False,
    absent: bool = False,
    like_jitter: bool = False,
) -> Callable[[type], Deviation]:
    return lambda part: Deviation(
        name,
        _summary(part),
        (part, *along),
        tuple(breaks),
        configuration,
        tuple(diagrams),
        suite,
        about_time,
        absent,
        like_jitter,
    )


def variation(
    name: str,
    *,
    configuration: str = DEFAULT_CONFIGURATION,
    along: Sequence[type] = (),
    suite: str = "",
    about_time: bool = False,
    needs: Sequence[Need] = (),
    decides: Sequence[str] = (),
) -> Callable[[type], Deviation]:
    return lambda part: Deviation(
        name,
        _summary(part),
        (part, *along),
        configuration=configuration,
        suite=suite,
        about_time=about_time,
        needs=tuple(needs),
        decides=tuple(decides),
    )


def parts_of(names: Sequence[str], kind: Kind) -> list[type]:
    """Returns the parts of these deviations. Raises UsageError for one that a device of this kind cannot have."""
    if not names:
        return []
    from eulynx_reference.deviations import find

    faults_first = sorted(map(find, names), key=lambda deviation: not deviation.breaks)  # so no variation hides one
    for deviation in faults_first:
        if not deviation.applies_to(kind):
            raise UsageError(
                f"{deviation.name!r} is for the kind {deviation.kind}: it changes a part that the reference {kind} "
                f"lacks; see --kind {kind} with --list-faults or --list-variations"
            )
    return [part for deviation in faults_first for part in deviation.parts]


def _summary(part: type) -> str:
    return " ".join((inspect.getdoc(part) or "").split())
