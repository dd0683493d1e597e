"""Gives a plain pytest run with `--alluredir` the scenario and requirement results that a bundle has."""

from collections.abc import Iterable
from contextlib import suppress

import allure
import allure_commons
import pytest

from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Manifest, Scenario
from eulynx_model.verdicts import Verdict
from eulynx_reports.views.allure.parts import AllureStep, Attached, drawn, labels, parts, summary
from eulynx_reports.views.allure.results import requirement_results
from eulynx_reports.views.escaping import visible
from eulynx_reports.views.evidence import Evidence, IndexedAttempt
from eulynx_reports.views.html.chart import Chart


class InconclusiveError(Exception):
    """Allure shows a step that raised it as broken."""


def decorate(scenario: Scenario, attempt: Attempt, profile: Profile) -> None:
    """Adds a scenario's steps and findings to the running test.

    Call it from the test's own thread. There is no capture, so nothing cites a frame number.
    """
    allure.dynamic.title(visible(f"{scenario.id} {scenario.title}"))
    allure.dynamic.description(summary(scenario))
    allure.dynamic.parameter("configuration", visible(attempt.configuration))
    for name, value in labels(scenario, scenario.requirements):
        allure.dynamic.label(name, value)
    chart = Chart(IndexedAttempt(attempt, scenario, profile, {}))
    _attach(drawn(chart))
    for part in parts(chart):
        # allure-pytest takes a step's status from the exception that ends it.
        with suppress(AssertionError, InconclusiveError, pytest.skip.Exception), allure.step(part.title):
            for attached in part.attached:
                _attach(attached)
            _end(part)


def report_requirements(manifest: Manifest, attempts: Iterable[Attempt]) -> None:
    """Hands a result for each requirement to the logger that allure-pytest writes its own with."""
    results, attachments = requirement_results(Evidence(manifest, attempts, with_capture=False))
    for name, contents in attachments.items():
        allure_commons.plugin_manager.hook.report_attached_data(body=contents, file_name=name)
    for result in results:
        allure_commons.plugin_manager.hook.report_result(result=result)


def _attach(attached: Attached) -> None:
    allure.attach(attached.text, attached.name, attached.type)


def _end(part: AllureStep) -> None:
    if part.verdict is Verdict.FAIL:
        raise AssertionError(part.message)
    if part.verdict is Verdict.INCONCLUSIVE:
        raise InconclusiveError(part.message)
    if part.verdict is not Verdict.PASS:
        pytest.skip(part.message or "")
