"""Reads back the verdicts that each view states, whichever release wrote it.

Another release words and lays out its views differently, so they cannot be compared byte for byte.
"""

import html
import json
import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import fromstring

from eulynx_model.verdicts import Verdict, Verdicts
from eulynx_reports.bundle import JUNIT, REPORT
from eulynx_reports.record.intake import Intake
from eulynx_reports.views.allure import results as allure_results
from eulynx_reports.views.allure.parts import OVERALL, OVERALL_STATUS, STATUS
from eulynx_reports.views.escaping import visible
from eulynx_reports.views.overview import LABELS, listed_verdict

RESULT = "the overall result"
_ROW = re.compile(r'<details class="row" data-key="([^"<]*+)"[^<>]*+><summary><span class="v ([a-z-]++)">([^<]*+)<')
_JUNIT = {"failure": "failed", "error": "broken", "skipped": "skipped"}


def stated(verdicts: Verdicts) -> dict[str, str]:
    """Returns each verdict, by what it is about."""
    scenarios = {f"{scenario.id} ({scenario.configuration})": scenario.verdict.value for scenario in verdicts.scenarios}
    return (
        {RESULT: verdicts.result}
        | scenarios
        | {requirement.id: requirement.verdict.value for requirement in verdicts.requirements}
    )


def disagreements(bundle: Intake, verdicts: Verdicts) -> Iterator[str]:
    """Says where report.html, junit.xml or the Allure results say something other than `verdicts`."""
    scenarios = [(scenario, STATUS[scenario.verdict]) for scenario in verdicts.scenarios]
    in_report = {key: LABELS.get(word, word.capitalize()) for key, word in stated(verdicts).items()}
    in_report |= {requirement.id: LABELS[listed_verdict(requirement)] for requirement in verdicts.requirements}
    in_junit = {
        f"{scenario.id} {scenario.title} in {scenario.suite}.{scenario.configuration}": status
        for scenario, status in scenarios
    }
    in_allure = {f"Scenarios / {scenario.id} / {scenario.configuration}": status for scenario, status in scenarios}
    in_allure |= {
        f"Requirements / {requirement.id}": STATUS[requirement.verdict] for requirement in verdicts.requirements
    }
    views = ((REPORT, _report, in_report), (JUNIT, _junit, in_junit), (allure_results.FOLDER, _allure, in_allure))
    for name, read, due in views:
        try:
            pairs = list(read(bundle))
        except (ValueError, SyntaxError, LookupError, TypeError, RecursionError):
            yield f"{name} cannot be read"
            continue
        if OVERALL in dict(pairs):  # the first release has no such result in Allure
            due[OVERALL] = OVERALL_STATUS[verdicts.result]
        if len(dict(pairs)) < len(pairs):
            yield f"{name} gives a verdict twice"
        for key, given, right in differences(dict(pairs), {visible(key): word for key, word in due.items()}):
            yield f"{name} says {given} for {key}, where the verdict is {right}"


def differences(one: Mapping[str, str], other: Mapping[str, str]) -> Iterator[tuple[str, str, str]]:
    for key in dict.fromkeys([*one, *other]):
        if one.get(key) != other.get(key):
            yield key, one.get(key, "nothing"), other.get(key, "nothing")


def _report(bundle: Intake) -> Iterator[tuple[str, str]]:
    text = (bundle.read(REPORT) or b"").decode()
    yield from ((RESULT, word) for word in re.findall(r'<strong id="result">([^<]*+)<', text))
    for key, colour, word in _ROW.findall(text):
        yield html.unescape(key), word if LABELS[colour] == word else f"{word} in the colour of {colour}"


def _junit(bundle: Intake) -> Iterator[tuple[str, str]]:
    text = (bundle.read(JUNIT) or b"").decode()
    if "<!DOCTYPE" in text or "\0" in text:
        raise ValueError("entities could expand without end")
    for case in fromstring(text).iter("testcase"):
        status = next((_JUNIT[child.tag] for child in case if child.tag in _JUNIT), STATUS[Verdict.PASS])
        yield f"{case.get('name')} in {case.get('classname')}", status


def _allure(bundle: Intake) -> Iterator[tuple[str, str]]:
    for name in sorted(bundle.sizes):
        if name.startswith(f"{allure_results.FOLDER}/") and name.endswith("-result.json"):
            result = json.loads(bundle.read(name) or b"")
            yield str(result["fullName"]), str(result["status"])
