"""The views are true of an interlocking, of another field element, and of a capture."""

from datetime import UTC, datetime
from functools import cache

from eulynx_model.events import Frame
from eulynx_model.record import Entry
from eulynx_reference.profiles import reference_profile
from eulynx_reports.views.allure.results import results
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.html.fields import Opened
from eulynx_runner.identity import new_manifest
from support.playing import applicable, attempt_of

SCENARIOS = {
    "point": ("PDI SD 1.1.1", "PDI TR 264"),
    "point-mixed": ("PDI MX 2/close",),
    "interlocking": ("IL SD 1.1.1", "IL LS 2.1.4"),
}


@cache
def run_of(configuration):
    scenarios = applicable(configuration, *SCENARIOS[configuration])
    manifest = new_manifest(
        ["run"],
        profiles={configuration: reference_profile(configuration)},
        entries=tuple(Entry(scenario=scenario, configuration=configuration, selected=True) for scenario in scenarios),
        finished=datetime.now(UTC),
    )
    return manifest, [attempt_of(scenario, configuration=configuration) for scenario in scenarios]


def evidence_of(configuration):
    return Evidence(*run_of(configuration))


def attachments(configuration):
    return "".join(data.decode() for name, data in results(evidence_of(configuration)) if name.endswith(".txt"))


def test_attachments_decode_each_element_by_its_own_protocol():
    for configuration in ("point", "point-mixed"):
        text = attachments(configuration)
        assert "Msg_Status" in text
        assert "INVALID" not in text
        assert "Signal_Aspect" not in text


def test_a_frame_opens_to_the_telegram_that_the_profile_names():
    indexed = evidence_of("point").attempts[0]
    frames = [Opened.of(event, indexed, None) for event in indexed.attempt.events if type(event) is Frame]
    assert any("Msg_Status" in span.meaning for frame in frames for span in frame.spans)


def test_attachments_give_an_interlockings_commands_as_its_own():
    lines = [
        line for line in attachments("interlocking").splitlines() if "Cd_PDI_Version_Check(" in line and "->" in line
    ]
    assert lines
    assert all("interlocking -> signal" in line for line in lines)
