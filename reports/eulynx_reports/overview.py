"""What a reader must know first: the result, what limits it, and what was not tested."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from eulynx_model.text import counted, some
from eulynx_model.verdicts import RequirementVerdict, Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_reports.basis import devices, unfinished_configurations
from eulynx_reports.evidence import Evidence
from eulynx_reports.wording import device_in_words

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


def standing(row: RequirementVerdict) -> str:
    """Its verdict, with the rows that no black-box test can show counted apart."""
    return UNTESTABLE if not row.testable and row.verdict is Verdict.NOT_RUN else row.verdict.value


def tally(standings: Iterable[str]) -> dict[str, int]:
    counts = Counter(standings)
    return {each: counts[each] for each in LABELS if counts[each]}


class Overview:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        verdicts, capture = evidence.verdicts, evidence.manifest.capture
        self.devices = devices(evidence)
        names = ", ".join(dict.fromkeys(map(device_in_words, self.devices)))
        self.subject = names or (f"Traffic in {capture.name}" if capture else "Unnamed device")
        self.result = verdicts.result
        self.requirements = tally(map(standing, verdicts.requirements))
        self.scenarios = tally(each.verdict.value for each in verdicts.scenarios)
        self.notices = list(self._notices())
        self.gaps = [each for each in self._gaps() if each.count]
        self.sentence = self._sentence()

    def _sentence(self) -> str:
        rows, scenarios = Counter(self.requirements), Counter(self.scenarios)
        if self.result == "failed":
            return f"{counted(rows['fail'], 'requirement')} failed, in {counted(scenarios['fail'], 'scenario')}."
        if self.result == "passed":
            return f"All {rows['pass']} requirements that apply and that a black-box test can show were seen to hold."
        if undecided := rows["inconclusive"] + rows["not-run"]:
            return f"Nothing failed, but {counted(undecided, 'requirement')} that a test could show remained open."
        undecided = scenarios["inconclusive"] + scenarios["not-run"]
        return (
            f"Nothing failed, but {counted(undecided, 'scenario')} gave no verdict."
            if undecided
            else "Nothing was tested."
        )

    def _notices(self) -> Iterator[tuple[str, str]]:
        evidence, manifest = self._evidence, self._evidence.manifest
        if any(each.reference for each in self.devices):
            yield (
                "Reference device",
                "This run tested the suite's own software device. It is no evidence about a product.",
            )
        elif any(rig.info.hosts_device for trial in evidence.trials for rig in trial.attempt.rigs):
            yield (
                "Software device",
                "A rig of this run says that the device is software inside it. It is no evidence about a product.",
            )
        if any(trial.attempt.clock == "simulated" for trial in evidence.trials):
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
        missed = [case for case in due if not case.trials or case.outcome.verdict is Verdict.NOT_RUN]
        causes = [
            manifest.selection and f"The selection was: {some(manifest.selection)}.",
            manifest.shard and f"This is shard {manifest.shard[0]} of {manifest.shard[1]}.",
            manifest.stopped and "It was stopped before its end.",
        ]
        if missed:
            ran = f"{len(due) - len(missed)} of the {len(due)} scenarios that apply were run in full."
            yield "Partial run", " ".join([ran, *(each for each in causes if isinstance(each, str))])

    def _gaps(self) -> Iterator[Gap]:
        evidence, rows = self._evidence, Counter(self.requirements)
        apart = [row.id for row in evidence.verdicts.requirements if standing(row) == UNTESTABLE]
        resting = sum(not requirements()[row].untestable for row in apart)
        unfinished, listed = len(unfinished_configurations(evidence)), f"requirements/{UNTESTABLE}"
        yield Gap(rows["not-run"], "requirement", "not run, or not in full", "requirements/not-run")
        yield Gap(rows["inconclusive"], "requirement", "left undecided", "requirements/inconclusive")
        yield Gap(len(apart) - resting, "requirement", "beyond any black-box test", listed)
        yield Gap(resting, "requirement", "resting on documents that we do not hold", listed)
        yield Gap(rows["not-applicable"], "requirement", "not applicable to this device", "requirements/not-applicable")
        yield Gap(unfinished, "configuration", "declared but not run to the end", "configurations")
