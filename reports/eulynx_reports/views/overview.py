"""What a reader must know first: the result, what limits it, and what was not tested."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from eulynx_model.text import counted, some
from eulynx_model.verdicts import RequirementVerdict, Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_reports.views.basis import devices, unfinished_configurations
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.wording import device_in_words

UNTESTABLE = "untestable"
LABELS = {
    Verdict.PASS.value: "Pass",
    Verdict.FAIL.value: "Fail",
    Verdict.INCONCLUSIVE.value: "Inconclusive",
    Verdict.NOT_RUN.value: "Not run",
    UNTESTABLE: "Not testable",
    Verdict.NOT_APPLICABLE.value: "Not applicable",
}


@dataclass(frozen=True)
class Gap:
    count: int
    noun: str
    state: str
    place: str
    """The anchor in report.html that lists them."""

    @property
    def text(self) -> str:
        return f"{counted(self.count, self.noun)} {self.state}"


def listed_verdict(requirement: RequirementVerdict) -> str:
    """Returns a requirement's verdict, or `untestable` if no black-box test can show it."""
    return (
        UNTESTABLE if not requirement.testable and requirement.verdict is Verdict.NOT_RUN else requirement.verdict.value
    )


def tally(listed_verdicts: Iterable[str]) -> dict[str, int]:
    counts = Counter(listed_verdicts)
    return {label: counts[label] for label in LABELS if counts[label]}


class Overview:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        verdicts, capture = evidence.verdicts, evidence.manifest.capture
        self.devices = devices(evidence)
        names = ", ".join(dict.fromkeys(map(device_in_words, self.devices)))
        self.subject = names or (f"Traffic in {capture.name}" if capture else "Unnamed device")
        self.result = verdicts.result
        self.requirements = tally(map(listed_verdict, verdicts.requirements))
        self.scenarios = tally(scenario.verdict.value for scenario in verdicts.scenarios)
        self.notices = list(self._notices())
        self.gaps = [gap for gap in self._gaps() if gap.count]
        self.sentence = self._sentence()

    def _sentence(self) -> str:
        counts, scenarios = Counter(self.requirements), Counter(self.scenarios)
        if self.result == "failed":
            return f"{counted(counts['fail'], 'requirement')} failed, in {counted(scenarios['fail'], 'scenario')}."
        if self.result == "passed":
            return f"All {counts['pass']} requirements that apply and that a black-box test can show were seen to hold."
        if undecided := counts["inconclusive"] + counts["not-run"]:
            return f"Nothing failed, but {counted(undecided, 'requirement')} that a test could show remained open."
        undecided = scenarios["inconclusive"] + scenarios["not-run"]
        return (
            f"Nothing failed, but {counted(undecided, 'scenario')} gave no verdict."
            if undecided
            else "Nothing was tested."
        )

    def _notices(self) -> Iterator[tuple[str, str]]:
        evidence, manifest = self._evidence, self._evidence.manifest
        if any(device.reference for device in self.devices):
            yield (
                "Reference device",
                "This run tested the suite's own software device. It is no evidence about a product.",
            )
        elif any(rig.info.hosts_device for indexed in evidence.attempts for rig in indexed.attempt.rigs):
            yield (
                "Software device",
                "A rig of this run says that the device is software inside it. It is no evidence about a product.",
            )
        if any(indexed.attempt.clock == "simulated" for indexed in evidence.attempts):
            yield "Simulated clock", "No real time passed and no real network was used."
        if manifest.capture:
            yield "Capture only", "Recorded traffic was checked. Nothing was stimulated, and no lamp was seen."
        else:
            yield from self._partial()
        yield from (("Warning", warning.text) for warning in evidence.verdicts.warnings)
        if manifest.selftest and not manifest.selftest.passed:
            yield "Self-test failed", "The enclosed self-test of this tool did not pass."
        if manifest.selftest and manifest.selftest.tool_hash != manifest.tool_hash:
            yield "Self-test of other code", "The enclosed self-test was not made by the code that made this run."
        if manifest.waivers:
            yield (
                "Waivers",
                f"The run was given {counted(len(manifest.waivers), 'waiver')}. A waiver changes no verdict.",
            )

    def _partial(self) -> Iterator[tuple[str, str]]:
        manifest = self._evidence.manifest
        due = [case for case in self._evidence.cases if case.outcome.verdict is not Verdict.NOT_APPLICABLE]
        missed = [case for case in due if not case.attempts or case.outcome.verdict is Verdict.NOT_RUN]
        causes = [
            manifest.selection and f"The selection was: {some(manifest.selection)}.",
            manifest.shard and f"This is shard {manifest.shard[0]} of {manifest.shard[1]}.",
            manifest.stopped and "It was stopped before its end.",
        ]
        if missed:
            ran = f"{len(due) - len(missed)} of the {len(due)} scenarios that apply were run in full."
            yield "Partial run", " ".join([ran, *(cause for cause in causes if isinstance(cause, str))])

    def _gaps(self) -> Iterator[Gap]:
        evidence, counts = self._evidence, Counter(self.requirements)
        apart = [
            requirement.id
            for requirement in evidence.verdicts.requirements
            if listed_verdict(requirement) == UNTESTABLE
        ]
        resting = sum(not requirements()[requirement].untestable for requirement in apart)
        unfinished, listed = len(unfinished_configurations(evidence)), f"requirements/{UNTESTABLE}"
        yield Gap(counts["not-run"], "requirement", "not run, or not in full", "requirements/not-run")
        yield Gap(counts["inconclusive"], "requirement", "left undecided", "requirements/inconclusive")
        yield Gap(len(apart) - resting, "requirement", "beyond any black-box test", listed)
        yield Gap(resting, "requirement", "resting on documents that we do not hold", listed)
        yield Gap(
            counts["not-applicable"],
            "requirement",
            "not applicable to this device",
            "requirements/not-applicable",
        )
        yield Gap(unfinished, "configuration", "declared but not run to the end", "configurations")
