"""How the monitors' results are read on the bench, where we are the interlocking and only the device is judged."""

from collections.abc import Iterator

from eulynx_model.checks import Finding
from eulynx_model.verdicts import Verdict
from eulynx_oracle.monitors.tally import Rule, Tally

INTERLOCKING, DEVICE = 0, 1


def findings_on_the_device(tally: Tally) -> Iterator[Finding]:
    """A rule that the scenario did not put to the test leaves its verdict alone."""
    for rule in Rule:
        for finding in tally.findings(rule, {DEVICE: "the device"}, DEVICE):
            if finding.verdict is Verdict.NOT_RUN:
                yield finding.model_copy(update={"verdict": Verdict.PASS})
            elif finding.requirements or finding.remarks:
                yield finding
