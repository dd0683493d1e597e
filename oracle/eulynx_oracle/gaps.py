"""Names what a bench lacked for a scenario that is `not-run`, so that a waiver can accept just that."""

from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Entry
from eulynx_model.rig import Capability
from eulynx_model.verdicts import Verdict
from eulynx_oracle.conditions import CONDITIONS

OTHER_MEANS_OF_THE_RIG = "rig"
"""What a check found the rigs unable to see, or to time."""
_OF_THE_PROFILE = [name for name, condition in CONDITIONS.items() if condition.otherwise is Verdict.NOT_RUN]
GAPS = (*_OF_THE_PROFILE, *(capability.value for capability in Capability), OTHER_MEANS_OF_THE_RIG)


def gaps_of(entry: Entry, profile: Profile | None, attempt: Attempt | None) -> tuple[str, ...]:
    """Returns the gaps that kept a scenario from running; none if anything else had a part, such as an interruption."""
    if attempt is None:
        if profile is None or entry.ruling is None:
            return ()
        asked = [name for name in entry.scenario.conditions if name in _OF_THE_PROFILE]
        unmet = tuple(name for name in asked if not CONDITIONS[name].holds(profile))
        return ("smi",) if "smi" in unmet else unmet  # all else about SMI stands in that section
    findings = attempt.judgement.findings if attempt.judgement else ()
    causes = [finding.observed for finding in findings if finding.verdict is Verdict.NOT_RUN]
    causes += [attempt.ruling.reason] if attempt.ruling else []
    if not causes or not all("needs a rig" in cause for cause in causes):
        return ()
    able = {capability for rig in attempt.rigs for capability in rig.info.capabilities}
    lacking = tuple(need.value for need in entry.scenario.needs if need not in able)
    return lacking or (OTHER_MEANS_OF_THE_RIG,)
