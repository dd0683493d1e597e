"""`allure-results/`: one tree of scenarios and one of requirements, in allure-pytest's own model.

Its file logger names files at random. Here a name follows from the run and the contents, so that `verify` can make the
same files again.
"""

import hashlib
import json
import uuid
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from allure_commons import model2 as model
from attrs import asdict

from eulynx_model.text import some
from eulynx_model.verdicts import RequirementVerdict, Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_reports.views.allure.parts import STATUS, AllureStep, Attached, labels, parts, summary
from eulynx_reports.views.escaping import markdown, visible
from eulynx_reports.views.evidence import Case, Citation, Evidence, IndexedAttempt
from eulynx_reports.views.transcript import events_text, findings_text
from eulynx_reports.views.wording import device_in_words

FOLDER = "allure-results"
_MOST_CITATIONS = 12
_CATEGORIES = (
    ("The device breaks a requirement", "failed", "(?s).*"),
    ("Inconclusive", "broken", "(?s).*"),
    ("Not run", "skipped", "(?s)not-run.*"),
    ("Not applicable", "skipped", "(?s)not-applicable.*"),
)


def results(evidence: Evidence) -> Iterator[tuple[str, bytes]]:
    """Returns each file's path in the bundle, and its contents."""
    writer = _Writer(evidence)
    for case in evidence.cases:
        writer.keep(writer.scenario(case))
    for requirement in evidence.verdicts.requirements:
        writer.keep(writer.requirement(requirement))
    categories = [
        {"name": name, "matchedStatuses": [status], "messageRegex": pattern} for name, status, pattern in _CATEGORIES
    ]
    writer.files["categories.json"] = json.dumps(categories, indent=1).encode()
    writer.files["environment.properties"] = _environment(evidence).encode()
    return ((f"{FOLDER}/{name}", contents) for name, contents in writer.files.items())


def requirement_results(evidence: Evidence) -> tuple[list[Any], dict[str, bytes]]:
    """Returns a result for each requirement, and their attachments by file name."""
    writer = _Writer(evidence)
    return [writer.requirement(verdict) for verdict in evidence.verdicts.requirements], writer.files


class _Writer:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.files: dict[str, bytes] = {}
        self._results = 0
        self._citation_steps: dict[Citation, Any] = {}

    def scenario(self, case: Case) -> Any:
        """Makes one result of all attempts at a scenario.

        Allure takes two results with one history ID for retries, and shows the last. But here a fail stands.
        """
        outcome, indexed = case.outcome, case.decisive
        result = self._result(("Scenarios", outcome.id, outcome.configuration), outcome.verdict, outcome.reason)
        result.name = visible(case.name)
        result.titlePath = ["Scenarios", visible(outcome.suite)]
        result.description = summary(case.entry.scenario)
        result.labels += [_label(*label) for label in labels(case.entry.scenario, outcome.requirements)]
        result.parameters = [model.Parameter(name="configuration", value=visible(outcome.configuration))]
        if indexed:
            result.labels.append(_label("thread", f"lane {indexed.attempt.lane}"))
            result.start, result.stop = (
                _ms(indexed.wall_time(t)) for t in (indexed.attempt.start, indexed.attempt.end)
            )
            result.steps = [self._step(indexed, part) for part in parts(indexed)]
        for number, other in enumerate(case.attempts, 1):
            if other is not indexed:
                text = findings_text(other, other.judgement.findings)
                result.attachments.append(self._attach(Attached(f"Attempt {number}: {other.judgement.verdict}", text)))
        return result

    def requirement(self, requirement: RequirementVerdict) -> Any:
        known = requirements().get(requirement.id)
        document = known.document if known else "Own requirements"
        result = self._result(("Requirements", requirement.id), requirement.verdict, requirement.reason)
        result.name = visible(f"{requirement.id} {known.summary}" if known else requirement.id)
        result.titlePath = ["Requirements", document]
        source = f"{known.document}, edition {known.edition}. Only the standard's text is binding." if known else ""
        shown = f"Scenarios: {some(requirement.scenarios, 30)}" if requirement.scenarios else ""
        follows = f"It takes its verdict from {', '.join(known.follows)}." if known and known.follows else ""
        result.description = "\n\n".join(markdown(paragraph) for paragraph in (source, follows, shown) if paragraph)
        named = {"parentSuite": "Requirements", "suite": document, "epic": "Requirements", "feature": document}
        result.labels += [
            _label(*label) for label in (named | {"requirement": requirement.id, "tag": requirement.id}).items()
        ]
        citations = self.evidence.citations.get(requirement.id, [])
        result.steps = [self._citation(citation) for citation in citations[:_MOST_CITATIONS]]
        if len(citations) > _MOST_CITATIONS:
            rest = citations[_MOST_CITATIONS:]
            name = f"{len(rest)} more findings, in the scenarios' own results"
            result.steps.append(model.TestStepResult(name=name, status=STATUS[rest[0].finding.verdict]))
        return result

    def _citation(self, citation: Citation) -> Any:
        if citation not in self._citation_steps:
            indexed, finding = citation.indexed, citation.finding
            text = findings_text(indexed, [finding]) + "\n" + events_text(indexed, indexed.cited(finding)[:8])
            name = f"{citation.case.outcome.id} ({citation.case.outcome.configuration}): {finding.expected}"
            self._citation_steps[citation] = model.TestStepResult(
                name=visible(name),
                status=STATUS[finding.verdict],
                statusDetails=model.StatusDetails(message=visible(f"observed: {finding.observed}")),
                attachments=[self._attach(Attached("Evidence", text))],
            )
        return self._citation_steps[citation]

    def _result(self, identity: Sequence[str], verdict: Verdict, reason: str | None) -> Any:
        manifest, full_name = self.evidence.manifest, visible(" / ".join(identity))
        history = _digest(json.dumps(identity))
        self._results += 1
        moment = _ms(manifest.started) + self._results  # Allure sorts by time, and the order should be the standard's
        return model.TestResult(
            uuid=str(uuid.UUID(_digest(manifest.id + history))),
            historyId=history,
            testCaseId=history,
            fullName=full_name,
            status=STATUS[verdict],
            statusDetails=reason and model.StatusDetails(message=visible(f"{verdict}: {reason}")),
            stage="finished",
            start=moment,
            stop=moment,
            labels=[_label("framework", "eulynx-conformance"), _label("verdict", verdict.value)],
        )

    def _step(self, indexed: IndexedAttempt, part: AllureStep) -> Any:
        return model.TestStepResult(
            name=part.title,
            status=STATUS[part.verdict],
            statusDetails=part.message and model.StatusDetails(message=part.message),
            stage="finished",
            start=_ms(indexed.wall_time(part.start)),
            stop=_ms(indexed.wall_time(part.end)),
            attachments=[self._attach(attached) for attached in part.attached],
        )

    def _attach(self, attached: Attached) -> Any:
        source = model.ATTACHMENT_PATTERN.format(prefix=_digest(attached.text), ext="txt")
        self.files[source] = attached.text.encode()
        return model.Attachment(name=attached.name, source=source, type="text/plain")

    def keep(self, result: Any) -> None:
        contents = asdict(result, filter=lambda _, value: bool(value))
        self.files[result.file_pattern.format(prefix=result.uuid)] = json.dumps(contents, sort_keys=True).encode()


def _label(name: str, value: str) -> Any:
    return model.Label(name=name, value=visible(value))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _ms(when: datetime) -> int:
    return round(when.timestamp() * 1000)


def _environment(evidence: Evidence) -> str:
    manifest = evidence.manifest
    devices = [profile.device for profile in manifest.profiles.values()]
    values = {
        "Result": evidence.verdicts.result,
        **{f"Warning.{number}": warning.text for number, warning in enumerate(evidence.verdicts.warnings, 1)},
        "Device": ", ".join(dict.fromkeys(map(device_in_words, devices))),
        "Firmware": ", ".join(dict.fromkeys(device.firmware for device in devices)),
        "Configurations": ", ".join(manifest.profiles),
        "Clock": ", ".join(dict.fromkeys(indexed.attempt.clock for indexed in evidence.attempts)),
        "Selection": ", ".join(manifest.selection) or "everything",
        "Tool": f"eulynx-conformance {manifest.tool_version}",
        "Tool.hash": manifest.tool_hash,
        "Run": manifest.id,
    }
    return "".join(f"{key}={visible(value).replace(chr(92), chr(92) * 2)}\n" for key, value in values.items() if value)
