"""`allure-results/`: the overall result, a tree of scenarios and one of requirements, in allure-pytest's own model.

Its file logger names files at random. Here a name follows from the run and the result, so that `verify` can make the
same files again. No two places share an attachment, since Allure 3 shows a file only at the first.
"""

import hashlib
import json
import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any
from urllib.parse import quote

from allure_commons import model2 as model
from allure_commons.types import AttachmentType
from attrs import asdict

from eulynx_model.verdicts import RequirementVerdict, Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_reports.views.allure.parts import (
    OVERALL,
    OVERALL_STATUS,
    STATUS,
    AllureStep,
    Attached,
    drawn,
    labels,
    parts,
    summary,
)
from eulynx_reports.views.escaping import markdown, visible
from eulynx_reports.views.evidence import Case, Citation, Evidence, IndexedAttempt
from eulynx_reports.views.html.chart import Chart
from eulynx_reports.views.overview import LABELS, UNTESTABLE, Overview, listed_verdict, type_of
from eulynx_reports.views.tables import findings_csv
from eulynx_reports.views.transcript import events_text, findings_text
from eulynx_reports.views.wording import measurement_in_words

FOLDER = "allure-results"
CATEGORIES = (
    ("The device breaks a requirement", "failed", "fail:"),
    ("Inconclusive", "broken", "inconclusive:"),
    ("Not run", "skipped", "not-run:"),
    ("Not testable", "skipped", "not testable:"),
    ("Not applicable", "skipped", "not-applicable:"),
    ("The run has failed", "failed", "failed:"),
    ("The run is incomplete", "broken", "incomplete:"),
)
"""Each with its status, and the beginning of its messages."""
_MOST_STEPS = 12
"""Of a requirement's unmet findings. Its table has them all."""
_TREES = {"Req": "Requirements", "Info": "Info rows", "Own": "Own requirements"}


def results(evidence: Evidence) -> Iterator[tuple[str, bytes]]:
    """Yields each file's path in the bundle, and its contents. It holds only one result at a time."""
    writer, overview = _Writer(evidence), Overview(evidence)
    yield from writer.files_of(writer.overall(overview))
    for case in evidence.cases:
        yield from writer.files_of(writer.scenario(case))
    for requirement in evidence.verdicts.requirements:
        yield from writer.files_of(writer.requirement(requirement))
    categories = [
        {"name": name, "matchedStatuses": [status], "messageRegex": f"(?s){start}.*"}
        for name, status, start in CATEGORIES
    ]
    yield f"{FOLDER}/categories.json", json.dumps(categories, indent=1).encode()
    yield f"{FOLDER}/environment.properties", _environment(evidence, overview).encode()


def requirement_results(evidence: Evidence) -> tuple[list[Any], dict[str, bytes]]:
    """Returns a result for each requirement, and their attachments by file name.

    They link to no scenario, since allure-pytest gives those random names.
    """
    writer = _Writer(evidence)
    made = [writer.requirement(verdict, with_scenarios=False) for verdict in evidence.verdicts.requirements]
    return made, writer.attachments


class _Writer:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.attachments: dict[str, bytes] = {}
        self._results = self._attached = 0
        self._requirements = {requirement.id: requirement for requirement in evidence.verdicts.requirements}
        self._cases_about: dict[str, list[Case]] = defaultdict(list)
        for case in sorted(evidence.cases, key=lambda case: case.outcome.verdict.rank):
            for requirement in case.outcome.requirements:
                self._cases_about[requirement].append(case)

    def overall(self, overview: Overview) -> Any:
        result = self._result((OVERALL,), OVERALL_STATUS[overview.result], overview.result, overview.sentence)
        result.name = f"{OVERALL}: {overview.result}"
        result.labels += [_label(name, OVERALL) for name in ("parentSuite", "epic")]
        result.description = "\n\n".join(f"**{key}:** {markdown(text)}" for key, text in _first_page(overview).items())
        return result

    def scenario(self, case: Case) -> Any:
        """Makes one result of all attempts at a scenario.

        Allure takes two results with one history ID for retries, and shows the last. But here a fail stands.
        """
        outcome, indexed = case.outcome, case.decisive
        result = self._result(_identity(case), STATUS[outcome.verdict], outcome.verdict.value, outcome.reason)
        result.name = visible(case.name)
        result.titlePath = ["Scenarios", visible(outcome.suite)]
        result.description = summary(case.entry.scenario)
        result.labels += [_label(*label) for label in labels(case.entry.scenario, outcome.requirements)]
        result.parameters = [model.Parameter(name="configuration", value=visible(outcome.configuration))]
        result.links = self._requirement_links(outcome.requirements)
        if indexed:
            chart = Chart(indexed)
            result.labels.append(_label("thread", f"lane {indexed.attempt.lane}"))
            result.start, result.stop = (
                _ms(indexed.wall_time(t)) for t in (indexed.attempt.start, indexed.attempt.end)
            )
            result.steps = [self._step(indexed, part) for part in parts(chart)]
            result.attachments.append(self._attach(drawn(chart)))
        for number, other in enumerate(case.attempts, 1):
            if other is not indexed:
                text = findings_text(other, other.judgement.findings)
                result.attachments.append(self._attach(Attached(f"Attempt {number}: {other.judgement.verdict}", text)))
        return result

    def requirement(self, requirement: RequirementVerdict, *, with_scenarios: bool = True) -> Any:
        known, tree = requirements().get(requirement.id), _TREES[type_of(requirement.id)]
        own = self.evidence.own_requirements.get(requirement.id)
        document = known.document if known else visible(own.document if own else "") or "Added features"
        title = known.summary if known else own and own.title
        untestable = listed_verdict(requirement) == UNTESTABLE
        word = "not testable" if untestable else requirement.verdict.value
        result = self._result(("Requirements", requirement.id), STATUS[requirement.verdict], word, requirement.reason)
        result.name = visible(f"{requirement.id} {title}" if title else requirement.id)
        result.titlePath = [tree, document]
        source = f"{known.document}, edition {known.edition}. Only the standard's text is binding." if known else ""
        follows = f"It takes its verdict from {', '.join(known.follows)}." if known and known.follows else ""
        result.description = "\n\n".join(markdown(paragraph) for paragraph in (source, follows) if paragraph)
        named = {"parentSuite": tree, "suite": document, "epic": tree, "feature": document}
        if requirement.verdict in (Verdict.NOT_RUN, Verdict.NOT_APPLICABLE):  # Allure calls all three "skipped"
            named["subSuite"] = named["story"] = LABELS[listed_verdict(requirement)]
        result.labels += [
            _label(*label) for label in (named | {"requirement": requirement.id, "tag": requirement.id}).items()
        ]
        result.links = self._requirement_links(known.follows if known else ())
        for case in self._cases_about[requirement.id] if with_scenarios else ():
            result.links.append(self._link(_identity(case), f"{_place(case)}: {case.outcome.verdict}"))
        if citations := self.evidence.citations.get(requirement.id):
            result.steps = self._citation_steps(citations)
            table = Attached(f"All findings ({len(citations)})", findings_csv(citations), AttachmentType.CSV)
            result.attachments.append(self._attach(table))
        return result

    def _citation_steps(self, citations: Sequence[Citation]) -> list[Any]:
        """Shows the unmet findings, or else the first that held, and then the worst measurement."""
        unmet = [citation for citation in citations if citation.finding.verdict is not Verdict.PASS]
        timed = [(citation, time) for citation in citations if (time := citation.finding.measurement)]
        steps = [self._citation(citation) for citation in unmet[:_MOST_STEPS] or citations[: not timed]]
        if rest := unmet[_MOST_STEPS:]:
            name = f"{len(rest)} more that did not pass, in the table of all findings"
            steps.append(model.TestStepResult(name=name, status=STATUS[rest[0].finding.verdict]))
        if timed:
            citation, time = min(timed, key=lambda pair: pair[1].margin - pair[1].uncertainty)
            steps.append(self._citation(citation, f"Worst of {len(timed)} measured: {measurement_in_words(time)}. "))
        return steps

    def _citation(self, citation: Citation, lead: str = "") -> Any:
        indexed, finding = citation.indexed, citation.finding
        text = findings_text(indexed, [finding]) + "\n" + events_text(indexed, indexed.cited(finding)[:8])
        return model.TestStepResult(
            name=visible(f"{lead}{_place(citation.case)}: {finding.expected}"),
            status=STATUS[finding.verdict],
            statusDetails=model.StatusDetails(message=visible(f"observed: {finding.observed}")),
            attachments=[self._attach(Attached("Evidence", text))],
        )

    def _requirement_links(self, requirement_ids: Iterable[str]) -> list[Any]:
        linked = filter(None, map(self._requirements.get, requirement_ids))
        return [
            self._link(("Requirements", outcome.id), f"{outcome.id}: {LABELS[listed_verdict(outcome)].lower()}")
            for outcome in sorted(linked, key=lambda outcome: outcome.verdict.rank)
        ]

    def _link(self, identity: Sequence[str], name: str) -> Any:
        return model.Link(type="link", name=visible(name), url=address_of(_full_name(identity)))

    def _result(self, identity: Sequence[str], status: str, verdict: str, reason: str | None) -> Any:
        self._results += 1
        # Allure sorts by time, and the order should be the standard's.
        moment = _ms(self.evidence.manifest.started) + self._results
        return model.TestResult(
            uuid=str(uuid.UUID(_digest(self.evidence.manifest.id + _history_id(identity)))),
            historyId=_history_id(identity),
            testCaseId=_history_id(identity),
            fullName=_full_name(identity),
            status=status,
            statusDetails=reason and model.StatusDetails(message=visible(f"{verdict}: {reason}")),
            stage="finished",
            start=moment,
            stop=moment,
            labels=[_label("framework", "eulynx-conformance"), _label("verdict", verdict)],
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
        self._attached += 1
        prefix = _digest(f"{self.evidence.manifest.id} {self._attached}")
        source = model.ATTACHMENT_PATTERN.format(prefix=prefix, ext=attached.type.extension)
        self.attachments[source] = attached.text.encode()
        return model.Attachment(name=attached.name, source=source, type=attached.type.mime_type)

    def files_of(self, result: Any) -> Iterator[tuple[str, bytes]]:
        """Yields the file of the result that was made last, and those of its attachments."""
        contents = json.dumps(asdict(result, filter=lambda _, value: bool(value)), sort_keys=True).encode()
        files, self.attachments = self.attachments | {result.file_pattern.format(prefix=result.uuid): contents}, {}
        return ((f"{FOLDER}/{name}", data) for name, data in files.items())


def address_of(full_name: str) -> str:
    """Returns what a link to a result holds. `page.py` turns it into the place that Allure gave the result."""
    return "#" + quote(full_name.replace(" / ", "/"))


def _full_name(identity: Sequence[str]) -> str:
    return visible(" / ".join(identity))


def _identity(case: Case) -> tuple[str, ...]:
    return "Scenarios", case.outcome.id, case.outcome.configuration


def _place(case: Case) -> str:
    return f"{case.outcome.id} ({case.outcome.configuration})"


def _history_id(identity: Sequence[str]) -> str:
    return _digest(json.dumps(identity))


def _label(name: str, value: str) -> Any:
    return model.Label(name=name, value=visible(value))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _ms(when: datetime) -> int:
    return round(when.timestamp() * 1000)


def _first_page(overview: Overview) -> dict[str, str]:
    """Words each topic as one paragraph. Allure's first screen holds only a few, so the weightiest come first."""
    weighty = ("identities", "editions", "failures", "lacks")
    topics = [overview.topics[key] for key in dict.fromkeys([*weighty, *overview.topics]) if key in overview.topics]
    entries = {
        overview.disclaimed.title: overview.disclaimed.sentences,
        "Warnings": [text if title == "Warning" else f"{title}: {text}" for title, text in overview.notices],
        **{topic.title: topic.sentences for topic in topics},
        **{
            tally.name: [f"{count} {LABELS[verdict].lower()}" for verdict, count in tally.counts.items()]
            for tally in overview.tallies
        },
    }
    return {key: " | ".join(sentences) for key, sentences in entries.items() if sentences}


def _environment(evidence: Evidence, overview: Overview) -> str:
    manifest = evidence.manifest
    values = {
        "Result": overview.result,
        **_first_page(overview),
        "Configurations": ", ".join(manifest.profiles),
        "Clock": ", ".join(dict.fromkeys(indexed.attempt.clock for indexed in evidence.attempts)),
        "Selection": ", ".join(manifest.selection) or "everything",
        "Tool": f"eulynx-conformance {manifest.tool_version}",
        "Tool.hash": manifest.tool_hash,
        "Run": manifest.id,
    }
    pairs = ((key.replace(" ", "\\ "), visible(value).replace("\\", "\\\\")) for key, value in values.items() if value)
    return "".join(f"{key}={value}\n" for key, value in pairs)
