"""Field elements that are no light signals, alone and on a mixed controller."""

import json
import re
import tomllib
from dataclasses import replace

import pytest

from eulynx_codecs import sci
from eulynx_model.errors import UsageError
from eulynx_model.kinds import GENERIC_KINDS, PROTOCOL_TYPES
from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_reference.any_element import AnyElement
from eulynx_reference.deviations import FAULTS
from eulynx_reference.profiles import reference_profile
from eulynx_reference.receiver import Receiver
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.profiles import unlike
from eulynx_runner.cli import main
from eulynx_selftest import trials
from support.playing import DEFAULT, applicable, attempt_of, changed, failed_rows, not_passed, written

POINT = reference_profile("point")


def test_a_sound_point_passes_and_is_sent_nothing_that_could_move_it():
    with simulated_bench(POINT) as bench:
        attempts = [play(bench, scenario) for scenario in applicable(POINT)]
    assert len(attempts) > 120
    assert {attempt.scenario: attempt.judgement.reason for attempt in attempts if attempt.judgement.reason} == {}
    sent = [
        (attempt.scenario, int.from_bytes(event.data[1:3], "little"))
        for attempt in attempts
        for event in attempt.events
        if event.type == "telegram" and not event.from_device
    ]
    own = {(scenario, code) for scenario, code in sent if not 0x21 <= code <= 0x2B}
    assert own == {*((f"EL OT {number}", 0x0003) for number in (1, 2, 3)), ("PDI ER 2/undefined", 0x7E7E)}
    cited = {name for attempt in attempts for finding in attempt.judgement.findings for name in finding.requirements}
    assert not [name for name in cited if "LS" in name]


def test_no_scenario_speaks_of_a_light_signal():
    scenarios = applicable("point-mdm-mixed")
    texts = [text for scenario in scenarios for text in (scenario.title, *scenario.steps, *scenario.requirements)]
    assert not [text for text in texts if re.search(r"signal|aspect|lamp|luminos|Eu\.LS|<", text)]
    assert len({scenario.id.partition("/")[0] for scenario in scenarios if scenario.id.startswith("SMI SD ")}) == 7


@pytest.mark.parametrize("kind", GENERIC_KINDS)
def test_each_kind_has_its_own_protocol_type(kind):
    attempt = attempt_of(applicable(kind, "PDI SD 1.1.1")[0], configuration=kind)
    assert attempt.judgement.verdict == "pass"
    assert {event.data[0] for event in attempt.events if event.type == "telegram"} == {PROTOCOL_TYPES[kind]}


@pytest.mark.parametrize(
    ("fault", "scenario", "broken"),
    [
        ("rasta-ignores-safety-code", "RASTA 2.4", "Eu.SCI.56"),
        ("accepts-any-version", "PDI SD 1.1.2", "Eu.Gen-SCI.257"),
        ("boots-without-basic-data", "EL ES 3", "Eu.Gen.3294"),
        ("element-status-incomplete", "PDI SD 1.1.1", "Eu.Gen-SCI.267"),
        ("element-status-too-long", "PDI SD 1.1.1", "Eu.SCI-XX.PDI.48"),
    ],
)
def test_a_fault_in_each_layer_is_caught(fault, scenario, broken):
    assert broken in failed_rows(attempt_of(applicable(POINT, scenario)[0], fault, configuration="point"))


LISTED = [name for name, each in FAULTS.items() if each.is_listed_for("point") and each.suite != "smi"]


@pytest.mark.parametrize("name", [name for name in LISTED if not name.endswith(("-reduced", "-fast"))])
def test_each_fault_that_is_listed_for_a_point_fails_one(name):
    fault = FAULTS[name]
    suffixes = [word for word in fault.configuration.split("-") if word in ("dials", "tls", "tcp", "patient")]
    configuration = "-".join(["point", *suffixes])
    scenarios = sorted(
        (scenario for scenario in trials.applicable(configuration) if scenario.suite != "smi"),
        key=lambda scenario: (scenario.suite != fault.suite, -len(set(scenario.requirements) & set(fault.breaks))),
    )
    assert any(attempt.judgement.verdict == "fail" for attempt in trials.simulate(configuration, name, scenarios))


@pytest.mark.parametrize("kind", ["point", "interlocking"])
@pytest.mark.parametrize(
    ("fault", "scenario"),
    [("delivers-before-checking", "2.1/telegram"), ("delivers-repeats", "2.3"), ("resends-confirmed", "4.9")],
)
def test_what_rasta_hands_on_is_seen_with_no_lamps(kind, fault, scenario):
    [scenario] = applicable(kind, f"RASTA {scenario}")
    attempt = attempt_of(scenario, f"rasta-{fault}", configuration=kind)
    assert attempt.judgement.primary in FAULTS[f"rasta-{fault}"].breaks


@pytest.mark.parametrize("configuration", [f"{DEFAULT}-mixed", "point-mixed"])
def test_a_mixed_controller_keeps_its_connections_apart(configuration):
    scenarios = applicable(configuration, "PDI MX")
    assert len(scenarios) == 9
    assert not not_passed(scenarios, configuration)


@pytest.mark.parametrize("fault", ["close-reaches-other-kinds", "element-poses-as-signal"])
def test_a_mixed_controller_that_mixes_them_up_fails(fault):
    scenario = applicable(f"{DEFAULT}-mixed", "PDI MX 2/close")[0]
    assert attempt_of(scenario, fault, configuration=f"{DEFAULT}-mixed").judgement.verdict == "fail"


class UnderAnotherName(AnyElement):
    def message(self, own):
        return replace(super().message(own), sender="SECTION-2")


@pytest.mark.parametrize(("declared", "verdict"), [(("SECTION-2",), "pass"), ((), "fail")])
def test_a_status_may_come_under_a_further_name_only_if_that_is_declared(declared, verdict):
    profile = changed(POINT, element={"further_operational_ids": declared})
    attempt = attempt_of(applicable(profile, "EL OT 1")[0], configuration=profile, parts=[UnderAnotherName])
    assert attempt.judgement.verdict == verdict


class ReportsUnconnected(AnyElement):
    def pdi_state_changed(self, state):
        if state == "READY_FOR_PDI":
            self.element.sender.send(self.message(self.status()[0]))


@pytest.mark.parametrize("parts", [[], [ReportsUnconnected]])
def test_a_status_with_no_pdi_connection_is_remarked_on(parts):
    attempt = attempt_of(applicable(POINT, "PDI SD 1.2.2")[0], configuration=POINT, parts=parts)
    remarks = [remark for finding in attempt.judgement.findings for remark in finding.remarks]
    assert any("with no PDI connection" in remark for remark in remarks) == bool(parts)


class AnswersTwice(AnyElement):
    def commanded(self, command):
        super().commanded(command)
        super().commanded(command)


@pytest.mark.parametrize("parts", [[], [AnswersTwice]])
def test_a_repeated_status_is_remarked_on(parts):
    steps = (*applicable(POINT, "EL OT 1")[0].steps, "Then the element sends no PDI telegram")
    attempt = attempt_of(written(*steps), configuration=POINT, parts=parts)
    remarks = [remark for finding in attempt.judgement.findings for remark in finding.remarks]
    assert any("unchanged and unasked" in remark for remark in remarks) == bool(parts)


@pytest.mark.parametrize("period_s", [0.13, 0.3, 0.45, 0.6, 0.7, 1.1])
def test_a_status_that_comes_unasked_is_not_taken_for_an_answer(period_s):
    class Restless(AnyElement):
        def __init__(self, element):
            super().__init__(element)
            self.changes = 0
            element.sequencer.after(period_s, self.change)

        def change(self):
            self.changes += 1
            [answer] = [own for own in self.declared.telegrams if own.name == self.declared.harmless.answer]
            if self.element.pdi.state == "ESTABLISHED":
                message = self.message(answer)
                self.element.sender.send(replace(message, payload=bytes([self.changes % 256]) * len(message.payload)))
            self.element.sequencer.after(period_s, self.change)

    class Drops(Receiver):
        def misdirected(self, telegram):
            pass

    attempt = attempt_of(applicable(POINT, "EL OT 3")[0], configuration=POINT, parts=[Restless, Drops])
    assert attempt.judgement.verdict == "pass"
    assert any("cannot be told" in remark for finding in attempt.judgement.findings for remark in finding.remarks)


@pytest.mark.parametrize("kind", GENERIC_KINDS)
def test_the_template_loads(kind, tmp_path):
    assert main(["init", "--kind", kind, str(tmp_path / "p.toml")]) == 0
    profile = load_profile(tmp_path / "p.toml")
    assert (profile.kind, profile.element.harmless) == (kind, None)
    assert "signal" not in tomllib.loads(dump_profile(profile))


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("pdi_version = 4\n", "", "pdi_version is missing"),
        ("type = 11", "type = 37", "is the type of Msg_PDI_Version_Check"),
        ("type = 13", "type = 11", "two telegrams have the type 11"),
        ('payload = "01"', 'payload = "0101"', "45 bytes long, but it has 44"),
        ('answer = "Msg_Status"', 'answer = "Cd_Request_Status"', 'no telegram with sender = "element"'),
        ('kind = "point"', 'kind = "light-signal"', "set kind to one of point"),
        ('kind = "point"\n', "", "set kind to one of point"),
    ],
)
def test_a_slip_in_the_profile_is_named(old, new, complaint, tmp_path):
    text = dump_profile(POINT)
    assert old in text
    (tmp_path / "p.toml").write_text(text.replace(old, new))
    with pytest.raises(UsageError, match=complaint):
        load_profile(tmp_path / "p.toml")


def test_decode_reads_the_generic_telegrams_of_any_protocol_type(capsys):
    close = sci.CdClosePdi("EIL", "W1", sci.CloseReason.TIMEOUT)
    assert main(["decode", "--json", sci.forge(close, protocol_type=0x40).hex()]) == 0
    assert json.loads(capsys.readouterr().out).items() >= {"protocol_type": 0x40, "reason": 6}.items()
    assert main(["decode", sci.forge(close, protocol_type=0x20, reason=9).hex()]) == 1
    assert main(["decode", sci.forge(close, protocol_type=0x40, message_type=0x2700).hex()]) == 1
    assert main(["decode", sci.forge(close, protocol_type=0x40, message_type=0x0001).hex()]) == 0
    assert "not judged" in capsys.readouterr().out


def test_profiles_of_two_kinds_are_never_of_one_device():
    assert "kind 'point' and 'interlocking'" in unlike(POINT, reference_profile("interlocking"))


def test_the_undefined_type_is_none_of_the_elements_own(tmp_path):
    (tmp_path / "p.toml").write_text(dump_profile(POINT).replace("type = 3\n", f"type = {0x7E7E}\n"))
    profile = load_profile(tmp_path / "p.toml")
    assert 0x7E7E in profile.protocol.layouts
    attempt = attempt_of(applicable(profile, "PDI ER 2/undefined")[0], configuration=profile)
    assert [event.data[1:3] for event in attempt.events if getattr(event, "purpose", "") == "invalid"] == [b"\x7f\x7e"]
