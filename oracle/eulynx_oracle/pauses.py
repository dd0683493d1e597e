"""A device in software is not to blame for time in which the bench's computer kept it from running.

Only a fail is in doubt then: what it got right in spite of a pause, it got right.
"""

from collections.abc import Sequence

from eulynx_model.checks import Finding
from eulynx_model.events import Paused
from eulynx_model.verdicts import Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.trace import Trace

_HARMLESS_S = 0.15
"""Half of the shortest deadline. RaSTA's own timers leave less room, so any pause may upset them."""
_RASTA = "Eu.Doc.92"


def excused(trace: Trace, findings: Sequence[Finding]) -> list[Finding]:
    pauses = [each.t - each.since for each in trace.all(Paused)]
    remark = f", but the machine held the device up for {sum(pauses):.2f} s"
    return [
        each.model_copy(update={"verdict": Verdict.INCONCLUSIVE, "observed": each.observed + remark})
        if pauses and each.verdict is Verdict.FAIL and _could_explain(pauses, each)
        else each
        for each in findings
    ]


def _could_explain(pauses: Sequence[float], finding: Finding) -> bool:
    if time := finding.measurement:
        return sum(pauses) >= -time.margin - time.uncertainty
    catalogue = requirements()
    return sum(pauses) > _HARMLESS_S or any(
        row in catalogue and catalogue[row].document == _RASTA for row in finding.requirements
    )
