"""The suite `rasta` against the reference device, in simulated time unless stated."""

import pytest

from eulynx_model.verdicts import Verdict
from eulynx_oracle.conditions import skip_reason_for
from eulynx_reference.deviation import DEFAULT_CONFIGURATION
from eulynx_reference.deviations import FAULTS, VARIATIONS
from eulynx_reference.profiles import reference_profile
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.features.reading import suite_scenarios
from eulynx_transport.rasta.safety import SafetyLayer
from support.playing import attempt_of, written
from support.program import reference, run_program, selected_verdicts

SCENARIOS = {
    suite_scenario.id.removeprefix("RASTA "): suite_scenario
    for suite_scenario in suite_scenarios()
    if suite_scenario.suite == "rasta"
}

CAUGHT_BY = {
    "slow-heartbeat": "1.1",
    "fast-heartbeat": "1.1",
    "misses-heartbeats": "1.1",
    "delivers-before-checking": "2.1/command",
    "data-on-one-channel": "3.2/first",
    "late-timeout": "1.2 1.4 1.10",
    "early-timeout": "1.2",
    "refuses-reconnection": "1.2",
    "accepts-stale-cts": "1.3",
    "redials-early": "1.2 1.5",
    "redials-late": "1.2 1.5",
    "hangs-after-discreq": "1.5",
    "hangs-in-set-up": "1.6",
    "intolerant-of-delay": "1.7",
    "misses-shortest-telegrams": "1.8",
    "ignores-safety-code": "2.1/command 2.1/heartbeat 2.4 2.5/oversize",
    "checks-half-the-code": "2.1/command",
    "trusts-deferred-pdus": "2.6",
    "trusts-retransmissions": "2.7",
    "accepts-earlier-cts": "2.8/command 2.8/heartbeat",
    "hangs-after-lower-version": "1.9",
    "ignores-sender": "2.2/sender 2.2/sender-lowest",
    "ignores-receiver": "2.2/receiver 2.2/receiver-lowest",
    "compares-16-bits-of-ids": "2.2/sender-highest 2.2/receiver-highest",
    "checks-code-on-first-channel": "2.9",
    "refused-pdus-keep-it-up": "1.11/corrupt 1.11/foreign 1.11/repeated",
    "delivers-resent-in-reverse": "4.8",
    "delivers-repeats": "2.3",
    "reads-past-the-end": "2.5/short",
    "sends-on-one-channel": "3.1 3.2/first",
    "needs-second-channel": "3.2/second",
    "upset-by-copies": "3.3/twice 3.3/late",
    "short-defer-queue": "3.4",
    "no-deferring": "3.4 4.1",
    "loses-split-frames": "3.5/split",
    "reads-one-frame-a-segment": "3.5/joined",
    "gives-up-channel": "3.6",
    "long-tseq": "4.1 4.7",
    "no-defer-timer": "4.1",
    "skips-gaps": "4.1",
    "no-wrap": "4.2",
    "resends-nothing": "4.3/once 4.3/twice",
    "resends-confirmed": "4.3/once",
    "resends-only-once": "4.3/twice",
    "late-confirmation": "4.4",
    "small-receive-buffer": "4.5",
    "ignores-window": "4.6",
    "drops-when-window-full": "4.6",
    "packs-telegrams": "4.6",
    "accepts-stale-cts-tls": "1.3",
    "accepts-stale-cts-tls-reduced": "1.3",
    "accepts-stale-cts-tls-fast": "1.3",
    "slow-heartbeat-tls": "1.1",
    "slow-heartbeat-tls-reduced": "1.1",
    "slow-heartbeat-tls-fast": "1.1",
    "long-tseq-tls": "4.1",
    "long-tseq-tls-reduced": "4.1",
    "long-tseq-tls-fast": "4.1",
    "ignores-safety-code-tls": "2.1/command",
    "ignores-window-tls": "4.6",
    "late-confirmation-tls": "4.4",
    "packs-telegrams-tls": "4.6",
    "sends-on-one-channel-tls": "3.1",
    "short-defer-queue-tls": "3.4",
}
CAUGHT_BY_AN_INVARIANT = {
    "spoils-some-heartbeats": "1.1",
    "resends-double": "4.3/once",
    "adds-check-code": "1.1",
    "adds-check-code-tls": "1.1",
}
CAUGHT_BY_ENDURANCE = ("drops-ninth-retransmission",)


def judge_all(profile, deviations=(), **options):
    with simulated_bench(profile, deviations, **options) as bench:
        applying = {
            name: each for name, each in SCENARIOS.items() if not skip_reason_for(each.conditions, bench.profile)
        }
        return {name: play(bench, each).judgement for name, each in applying.items()}


def unpassed(judgements):
    return {name: each.reason for name, each in judgements.items() if each.verdict is not Verdict.PASS}


def rows_with(verdict, *judgements):
    findings = (finding for judgement in judgements for finding in judgement.findings if finding.check is not None)
    return {row for finding in findings if finding.verdict is verdict for row in finding.requirements}


def with_rasta(configuration, **keys):
    profile = reference_profile(configuration)
    return profile.model_copy(update={"rasta": profile.rasta.model_copy(update=keys)})


@pytest.mark.parametrize(
    ("suffix", "numbers"),
    [
        ("", [50, 53, 56, 59, 62, 65, 72, 78, 84]),
        ("-dials", [44, 50, 53, 56, 59, 62, 65, 72, 78, 84]),
        ("-tls", [228, 230, 161, 164, 167, 170, 177, 232, 188]),
        ("-tcp-dials", [44]),
    ],
)
def test_the_reference_passes_and_shows_the_rows_of_its_transport_alone(suffix, numbers):
    judgements = judge_all(DEFAULT_CONFIGURATION + suffix)
    assert not unpassed(judgements)
    shown = {row for row in rows_with(Verdict.PASS, *judgements.values()) if row.startswith("Eu.SCI.")}
    assert shown == {f"Eu.SCI.{number}" for number in (38, *numbers)}


@pytest.mark.parametrize(
    ("suffix", "keys", "unshown"),
    [
        ("-tls", {"t_h_ms": 600, "t_seq_ms": 50}, "Eu.SCI.230"),
        ("-tls", {"t_max_ms": 1000, "t_seq_ms": 50}, "Eu.SCI.228"),
        ("", {"safety_code": "full", "check_code": "C", "n_send_max": 10, "mwa": 5}, "Eu.SCI.56"),
        ("", {"safety_code": "none", "t_max_ms": 3000, "t_h_ms": 500, "n_defer": 8}, "Eu.SCI.50"),
    ],
)
def test_other_parameters_pass_without_passing_the_rows_that_they_replace(suffix, keys, unshown):
    judgements = judge_all(with_rasta(DEFAULT_CONFIGURATION + suffix, **keys))
    assert not unpassed(judgements)
    assert unshown not in rows_with(Verdict.PASS, *judgements.values())


def test_a_projects_key_changes_no_verdict():
    assert not unpassed(judge_all(with_rasta(DEFAULT_CONFIGURATION, md4_key="afb16782 304c59de 98badcfe 10325476")))


@pytest.mark.parametrize(("name", "scenario"), CAUGHT_BY_AN_INVARIANT.items())
def test_an_invariant_catches_what_no_step_asks_about(name, scenario):
    fault = FAULTS[f"rasta-{name}"]
    with simulated_bench(fault.configuration, [fault.name]) as bench:
        assert play(bench, SCENARIOS[scenario]).judgement.primary in fault.breaks


def test_every_fault_and_every_scenario_is_in_the_table():
    assert {f"rasta-{name}" for name in (*CAUGHT_BY, *CAUGHT_BY_AN_INVARIANT, *CAUGHT_BY_ENDURANCE)} == {
        name for name in FAULTS if name.startswith("rasta-")
    }
    assert {name for names in CAUGHT_BY.values() for name in names.split()} == set(SCENARIOS)


@pytest.mark.parametrize(("name", "scenario"), [(name, each) for name in CAUGHT_BY for each in CAUGHT_BY[name].split()])
def test_a_fault_fails_a_row_that_it_breaks_by_the_scenarios_own_check(name, scenario):
    fault = FAULTS[f"rasta-{name}"]
    with simulated_bench(fault.configuration, [fault.name]) as bench:
        assert rows_with(Verdict.FAIL, play(bench, SCENARIOS[scenario]).judgement) & set(fault.breaks)


@pytest.mark.parametrize("name", [name for name in VARIATIONS if name.startswith("rasta-")])
def test_a_variation_passes(name):
    assert not unpassed(judge_all(VARIATIONS[name].configuration, [name]))


def test_a_fixed_first_sn_earns_a_remark():
    class FixedFirstSn(SafetyLayer):
        def begin(self, _):
            self.first_sn = 0
            super().begin(None)

    judgements = judge_all(DEFAULT_CONFIGURATION, parts=[FixedFirstSn])
    assert not unpassed(judgements)
    assert any("with SN 0" in remark for finding in judgements["1.5"].findings for remark in finding.remarks)


@pytest.mark.parametrize("suffix", ["", "-dials"])
@pytest.mark.parametrize(("variations", "word"), [([], "refused"), (["rasta-accepts-lower-version"], "accepted")])
def test_the_answer_to_a_lower_version_is_a_remark(suffix, variations, word):
    with simulated_bench(DEFAULT_CONFIGURATION + suffix, variations) as bench:
        judgement = play(bench, SCENARIOS["1.9"]).judgement
    assert judgement.verdict is Verdict.PASS
    assert any(f"{word} the lower" in remark for finding in judgement.findings for remark in finding.remarks)


def test_a_deferred_pdu_that_never_had_its_turn_proves_nothing():
    with simulated_bench(DEFAULT_CONFIGURATION, ["rasta-no-deferring"]) as bench:
        assert play(bench, SCENARIOS["2.6"]).judgement.verdict is not Verdict.PASS


def test_frames_that_might_halt_a_device_are_opt_in():
    profile = reference_profile(DEFAULT_CONFIGURATION)
    careful = profile.model_copy(update={"options": type(profile.options)()})
    rulings = {name: skip_reason_for(each.conditions, careful) for name, each in SCENARIOS.items()}
    withheld = {name for name, ruling in rulings.items() if ruling and ruling.verdict is Verdict.NOT_RUN}
    assert withheld == {"2.4", "2.5/short", "2.5/oversize"}


@pytest.mark.parametrize("suffix", ["-tcp", "-tcp-dials"])
def test_a_device_may_close_tcp_with_each_safe_connection(suffix):
    assert not unpassed(judge_all(DEFAULT_CONFIGURATION + suffix, ["rasta-closes-tcp"]))


@pytest.mark.long
def test_closing_tcp_does_not_spare_a_device_the_unfinished_set_up(tmp_path):
    """On real sockets, since a simulated connection is back at once."""
    device = ["--configuration", f"{DEFAULT_CONFIGURATION}-tcp", "--fault", "rasta-hangs-in-set-up"]
    with reference(profile := tmp_path / "p.toml", *device, "--variation", "rasta-closes-tcp"):
        run_program("run", "--profile", profile, "--select", "RASTA 1.6", "--out", tmp_path / "out")
    assert selected_verdicts(tmp_path / "out") == {"RASTA 1.6": "fail"}


@pytest.mark.parametrize(
    ("fault", "scenario", "primary"),
    [
        ("rasta-ignores-safety-code", "1.11/corrupt", "Eu.SCI.56"),
        ("rasta-ignores-sender", "1.11/foreign", "Eu.SCI.38"),
        ("rasta-refused-pdus-keep-it-up", "1.11/corrupt", "Eu.SCI.50"),
    ],
)
def test_tmax_is_blamed_only_if_the_spoilt_pdus_were_refused(fault, scenario, primary):
    with simulated_bench(DEFAULT_CONFIGURATION, [fault]) as bench:
        assert play(bench, SCENARIOS[scenario]).judgement.primary == primary


@pytest.mark.parametrize(
    "earlier",
    [
        ["When the interlocking sends a short frame"],
        ["When the interlocking connects anew with a wrong safety code"],
        ["When the interlocking's next heartbeat has a CTS that goes back", "And the interlocking sends a heartbeat"],
    ],
)
def test_a_refusal_inherits_nothing_from_the_one_before(earlier):
    given, then = "Given the signal is operational", "Then the device does not accept that PDU"
    foreign = [
        "When the interlocking's next heartbeat has its sender changed on the way",
        "And the interlocking sends a heartbeat",
        then,
    ]
    alone = attempt_of(written(given, *foreign))
    second = attempt_of(written(given, *earlier, then, "Given RaSTA is up again", *foreign))
    assert second.judgement.verdict is Verdict.PASS
    assert second.checks[-1].arguments == alone.checks[-1].arguments
