"""Tells what a product claims from what its tested configurations show.

A configuration is a way to test, and leaving a function out of it is no claim about the product. So a requirement is
`not-applicable` only for an option of the standard that the product does not claim. One that no configuration shows
is `not-run`, and so is a mandatory one that the product says it lacks.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import get_args

from eulynx_codecs import sci
from eulynx_model.profile import Profile
from eulynx_model.profile.claims import Option
from eulynx_model.record import Attempt, Entry, Manifest, SkipReason
from eulynx_model.rig import SEEING
from eulynx_model.text import some
from eulynx_model.verdicts import RequirementVerdict, Verdict
from eulynx_oracle.catalogue import Requirement, requirements
from eulynx_oracle.catalogue.kinds import binds, is_of_the_light_signal
from eulynx_oracle.conditions import CONDITIONS


class ProductClaims:
    """Joins the claims of all profiles of a run."""

    def __init__(
        self, profiles: Collection[Profile], *, both_ends: bool = False, protocols: Collection[object] = ()
    ) -> None:
        """A capture shows `both_ends` of the interface, in some `protocols`, and a run only its device's."""
        self._profiles, self._both_ends = profiles, both_ends
        self._has_no_signal = (
            all(profile.is_generic and not profile.other_elements for profile in profiles)
            if profiles
            else bool(protocols) and sci.LIGHT_SIGNAL.name not in protocols
        )
        self.kind = next((profile.kind for profile in profiles), "light-signal")
        listed = {option for profile in profiles for option in profile.claims.options}
        asked = {name for known in requirements().values() if binds(known, self.kind) for name in known.applies}
        self.unclaimed = [
            option
            for option in get_args(Option)
            if profiles and option in asked and option not in listed and not self._is_shown([option])
        ]
        self.lacking = list(dict.fromkeys(name for profile in profiles for name in profile.claims.lacks))

    @property
    def never_exercised(self) -> str:
        """Says why a requirement has no finding at all."""
        if self._both_ends:
            return "nothing in the capture put it to the test"
        lack = "another transport" + " or more outputs" * (self.kind == "light-signal")
        return f"nothing in this run exercised it; it may need a profile with {lack}"

    def is_bound_by(self, requirement: Requirement) -> bool:
        if not self._both_ends:
            return binds(requirement, self.kind)
        return not (self._has_no_signal and is_of_the_light_signal(requirement))

    def lists(self, requirement: Requirement) -> bool:
        """A light signal's evidence lists the interlocking's requirements too, as not applicable."""
        return (self.kind == "light-signal" and not self._has_no_signal) or self.is_bound_by(requirement)

    def skip_reason(self, requirement: Requirement) -> SkipReason | None:
        """Says why the configurations cannot show a requirement; None if one of them can."""
        if option := next((name for name in requirement.applies if name in self.unclaimed), None):
            reason = f"it is an option that the product does not claim: {CONDITIONS[option].subject}"
            return SkipReason(verdict=Verdict.NOT_APPLICABLE, reason=reason)
        if lacking := next((name for name in requirement.applies if name in self.lacking), None):
            reason = f"it is mandatory, but the product does not offer {CONDITIONS[lacking].subject}"
            return SkipReason(verdict=Verdict.NOT_RUN, reason=reason)
        if self._profiles and not self._is_shown(requirement.applies):
            unmet = [name for name in requirement.applies if not self._is_shown([name])] or requirement.applies
            wanted = " and ".join(CONDITIONS[name].subject for name in unmet)
            return SkipReason(verdict=Verdict.NOT_RUN, reason=f"no tested configuration shows it; add one for {wanted}")
        return None

    def disclaimed(self, verdicts: Sequence[RequirementVerdict], entries: Sequence[Entry]) -> tuple[str, ...]:
        """Lists in sentences all that a declaration has taken out of the test."""
        catalogue = requirements()
        replaced = [
            verdict.id
            for verdict in verdicts
            if verdict.verdict is Verdict.NOT_APPLICABLE
            and (requirement := catalogue.get(verdict.id))
            and binds(requirement, self.kind)
            and not self.skip_reason(requirement)
        ]
        options = "; ".join(CONDITIONS[name].subject for name in self.unclaimed)
        absent = "; ".join(self._absent(entries))
        return (
            *(f"Mandatory, but not offered: {CONDITIONS[name].subject}." for name in self.lacking),
            *([f"Replaced by national values (Eu.SCI.46): {some(replaced, 12)}."] if replaced else []),
            *([f"Options that are not claimed: {options}."] if options else []),
            *([f"Not tested, since no configuration has it: {absent}."] if absent else []),
        )

    def _absent(self, entries: Sequence[Entry]) -> Iterator[str]:
        """Yields what scenarios ask for and no configuration has, where no requirement stays open for the lack."""
        asked = {name for entry in entries for name in entry.scenario.conditions}
        asked -= {name for requirement in requirements().values() for name in requirement.applies}
        for name, condition in CONDITIONS.items():
            if name in asked and condition.otherwise is Verdict.NOT_APPLICABLE and not self._is_shown([name]):
                yield condition.subject

    def _is_shown(self, conditions: Sequence[str]) -> bool:
        return any(all(CONDITIONS[name].holds(profile) for name in conditions) for profile in self._profiles)


def certification_lacks(manifest: Manifest, attempts: Sequence[Attempt]) -> Iterator[str]:
    """Yields a sentence for each thing that an assessor would miss in a certification run."""
    if not manifest.certification:
        return
    profiles, selftest = manifest.profiles.values(), manifest.selftest
    rigs = [rig.info for attempt in attempts for rig in attempt.rigs]
    if not all(profile.laboratory.name for profile in profiles):
        yield "No laboratory is named (laboratory.name)."
    if not all(profile.laboratory.operator for profile in profiles):
        yield "No operator is named (laboratory.operator)."
    if not (selftest and selftest.passed and selftest.complete and selftest.tool_hash == manifest.tool_hash):
        yield "No complete, passed self-test of this build of the tool is enclosed (--selftest)."
    seeing = [rig for rig in rigs if not SEEING.isdisjoint(rig.capabilities)]
    has_lamps = any(profile.kind == "light-signal" for profile in profiles)
    if has_lamps and not (seeing and all(rig.independent for rig in seeing)):
        yield "The lamps were not seen by a rig that is independent of the device."
    if any(profile.device.reference for profile in profiles) or any(rig.hosts_device for rig in rigs):
        yield "The device was software on the bench's computer, and no real hardware."
