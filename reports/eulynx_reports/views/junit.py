"""`junit.xml`: a test case for each scenario. Inconclusive is an error, and what did not run or apply is skipped.

It keeps to junit-10.xsd of Jenkins' xUnit plug-in, which allows no `properties` in a case and no `skipped` on the root.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from eulynx_model.verdicts import Verdict
from eulynx_reports.views.escaping import visible
from eulynx_reports.views.evidence import Case, Evidence
from eulynx_reports.views.transcript import findings_text


def junit(evidence: Evidence) -> bytes:
    suites = defaultdict(list)
    for case in evidence.cases:
        suites[f"{case.outcome.suite}.{case.outcome.configuration}"].append(case)
    root = Element("testsuites", name="eulynx-conformance", attrib=_totals(evidence.cases))
    del root.attrib["skipped"]
    timestamp = evidence.manifest.started.strftime("%Y-%m-%dT%H:%M:%S")
    for name, cases in suites.items():
        suite = SubElement(root, "testsuite", name=visible(name), timestamp=timestamp, attrib=_totals(cases))
        notes = [("scope", evidence.verdicts.scope)] * bool(evidence.verdicts.scope)
        notes += [("warning", warning.text) for warning in evidence.verdicts.warnings if len(root) == 1]
        if notes:
            properties = SubElement(suite, "properties")
            properties.extend([Element("property", name=key, value=visible(text)) for key, text in notes])
        suite.extend([_test_case(case, name) for case in cases])
    indent(root, " ")
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _totals(cases: Sequence[Case]) -> dict[str, str]:
    counts = Counter(case.outcome.verdict for case in cases)
    return {
        "tests": str(len(cases)),
        "failures": str(counts[Verdict.FAIL]),
        "errors": str(counts[Verdict.INCONCLUSIVE]),
        "skipped": str(counts[Verdict.NOT_RUN] + counts[Verdict.NOT_APPLICABLE]),
        "time": f"{sum(map(_seconds, cases)):.3f}",
    }


def _seconds(case: Case) -> float:
    return sum(indexed.attempt.end - indexed.attempt.start for indexed in case.attempts)


def _test_case(case: Case, suite: str) -> Element:
    outcome = case.outcome
    element = Element("testcase", classname=visible(suite), name=visible(case.name), time=f"{_seconds(case):.3f}")
    if outcome.verdict is not Verdict.PASS:
        tag = {Verdict.FAIL: "failure", Verdict.INCONCLUSIVE: "error"}.get(outcome.verdict, "skipped")
        message = visible(f"{outcome.verdict}: {outcome.reason}")
        detail = SubElement(element, tag, type=outcome.verdict.value, message=message)
        if indexed := case.decisive:
            unmet = [finding for finding in indexed.judgement.findings if finding.verdict is not Verdict.PASS]
            detail.text = findings_text(indexed, unmet)
    facts = (f"verdict: {outcome.verdict}", f"requirements: {', '.join(outcome.requirements) or 'none'}")
    SubElement(element, "system-out").text = "\n".join(map(visible, facts))
    return element
