"""Gives a test that runs under plain pytest with `--alluredir` the title, labels, steps and attachments of a bundle."""

from contextlib import suppress

import allure
import pytest

from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Scenario
from eulynx_model.verdicts import Verdict
from eulynx_reports.allure_parts import Part, labels, parts, summary
from eulynx_reports.escaping import visible
from eulynx_reports.evidence import Trial


class InconclusiveError(Exception):
    """Allure shows a step that raised it as broken."""


def decorate(scenario: Scenario, attempt: Attempt, profile: Profile) -> None:
    """Call it from the test's own thread. There is no capture, so nothing cites a frame number."""
    allure.dynamic.title(visible(f"{scenario.id} {scenario.title}"))
    allure.dynamic.description(summary(scenario))
    allure.dynamic.parameter("configuration", visible(attempt.configuration))
    for name, value in labels(scenario, scenario.requirements):
        allure.dynamic.label(name, value)
    for part in parts(Trial(attempt, scenario, profile, {})):
        # allure-pytest takes a step's status from the exception that ends it.
        with suppress(AssertionError, InconclusiveError, pytest.skip.Exception), allure.step(part.title):
            for attached in part.attached:
                allure.attach(attached.text, attached.name, allure.attachment_type.TEXT)
            _end(part)


def _end(part: Part) -> None:
    if part.verdict is Verdict.FAIL:
        raise AssertionError(part.message)
    if part.verdict is Verdict.INCONCLUSIVE:
        raise InconclusiveError(part.message)
    if part.verdict is not Verdict.PASS:
        pytest.skip(part.message or "")
