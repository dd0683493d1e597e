"""Binds the standard's model, which knows three aspects and their faults, to the aspects and lamps of a profile."""

from collections.abc import Collection, Iterable

from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import View
from eulynx_oracle.light_signal.aspects import degraded
from eulynx_oracle.light_signal.machines.light_signal import FALLBACK, NOTHING, UNPOWERED, Shown
from eulynx_oracle.light_signal.machines.stimuli import Configuration

FAULT_PORTS = {"MR": "fault_mr", "A1": "fault_1", "A2": "fault_2"}


def configuration_of(profile: Profile) -> Configuration:
    """With no aspect 2, aspect 1 can degrade only directly."""
    signal = profile.signal
    return Configuration(
        default_day=signal.default_luminosity == "day",
        fixed=not signal.luminosity_changeable,
        direct=signal.degradation == "direct" or not signal.roles.aspect_2,
        switchable=signal.switchable_dark,
        mdm_used=profile.mdm_used,
    )


class RoleBinding:
    def __init__(self, profile: Profile) -> None:
        signal = self._signal = profile.signal
        names = {"MR": signal.roles.most_restrictive, "A1": signal.roles.aspect_1, "A2": signal.roles.aspect_2}
        self.aspects: dict[str, Aspect] = {role: signal.aspect(name) for role, name in names.items() if name}
        self.of_vector = {aspect.vector: role for role, aspect in self.aspects.items()}
        self._lamps = {role: aspect.needs for role, aspect in self.aspects.items()}
        for shown, lamps in ((FALLBACK, signal.fallback_lamps), (UNPOWERED, signal.unpowered_lamps)):
            if lamps is not None:
                self._lamps[shown.aspect] = frozenset(lamps)

    def fault_ports(self, broken: Collection[str]) -> set[str]:
        """Returns the model's lamp faults while these lamps are broken."""
        return {FAULT_PORTS[role] for role, aspect in self.aspects.items() if not aspect.needs.isdisjoint(broken)}

    def degrade_as_modelled(self, broken: Collection[str]) -> bool:
        """Says whether the profile's aspect table and the model agree on what these broken lamps lead to (L16)."""
        faults = self.fault_ports(broken)
        stepwise = self._signal.degradation == "stepwise" and "A2" in self.aspects
        for role, aspect in self.aspects.items():
            chain = (role, "A2", "MR") if role == "A1" and stepwise else (role, "MR")
            modelled = next((step for step in chain if FAULT_PORTS[step] not in faults), None)
            if degraded(self._signal, aspect, broken) != (self.aspects[modelled] if modelled else None):
                return False
        return True

    def is_declared(self, aspect: str) -> bool:
        """Says whether the profile gives the aspect's lamps. It may leave a national aspect open."""
        return aspect in self._lamps or aspect not in (FALLBACK.aspect, UNPOWERED.aspect)

    def lamps(self, aspects: Iterable[str]) -> frozenset[str]:
        return frozenset().union(*(self._lamps.get(aspect, ()) for aspect in aspects))

    def is_shown(self, shown: Shown, view: View) -> bool:
        """Says whether the view is that aspect. A luminosity that was not measured counts as right."""
        if shown.aspect not in self.aspects:
            return self.lamps([shown.aspect]) == {*view.lamps, *view.flashing}
        aspect = self.aspects[shown.aspect]
        same_lamps = set(aspect.lamps) == set(view.lamps) and set(aspect.flashing) == set(view.flashing)
        return same_lamps and view.luminosity in (None, shown.luminosity.lower())

    def in_words(self, shown: Shown) -> str:
        if shown.aspect in self.aspects:
            return f"{self.aspects[shown.aspect].name!r} at {shown.luminosity.lower()}"
        if shown == NOTHING:
            return "all lamps dark"
        return f"the national aspect for {'fallback' if shown == FALLBACK else 'no voltage'}"
