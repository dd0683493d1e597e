"""The pdi suite on the simulated clock. `selftest` holds the whole matrix of faults and variations."""

import pytest

from eulynx_codecs import sci
from eulynx_fixtures.bad_telegrams import BAD_TELEGRAMS
from eulynx_fixtures.signal_head import SignalHead
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.conditions import skip_reason_for
from eulynx_reference.deviations.pace import paced
from eulynx_reference.pdi import Pdi
from eulynx_reference.profiles import reference_profile
from eulynx_reference.receiver import Receiver
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.features.reading import suite_scenarios
from support.playing import applicable

ONE = "day-changeable-stepwise-dark"
TWO = f"{ONE}-two"


def suite():
    return {suite_scenario.id: suite_scenario for suite_scenario in suite_scenarios() if suite_scenario.suite == "pdi"}


def judged(scenario, *deviations, configuration=TWO, **options):
    with simulated_bench(configuration, deviations, **options) as bench:
        return play(bench, suite()[scenario]).judgement


def rows_with(verdict, *judgements):
    findings = [finding for judgement in judgements for finding in judgement.findings]
    return {row for finding in findings if finding.verdict == verdict for row in finding.requirements}


def remarks(judgement):
    return " ".join(remark for finding in judgement.findings for remark in finding.remarks)


def test_the_reference_passes_and_shows_every_row_of_the_pdi_documents():
    with simulated_bench(TWO) as bench:
        due = [each for each in suite().values() if not skip_reason_for(each.conditions, bench.profile)]
        judgements = {each.id: play(bench, each).judgement for each in due}
    assert {name: each.reason for name, each in judgements.items() if each.verdict != "pass"} == {}
    shown, catalogue = rows_with("pass", *judgements.values()), requirements()

    def is_shown(row):
        return row.id in shown or (row.follows and all(is_shown(catalogue[follow]) for follow in row.follows))

    rows = [row for row in catalogue.values() if row.document in ("Eu.Doc.119", "Eu.Doc.93", "Eu.Doc.20")]
    testable = [row for row in rows if row.binds == "device" and not (row.untestable or row.rests_on)]
    assert [row.id for row in testable if not is_shown(row)] == []


def test_each_bad_telegram_breaks_a_rule_and_is_used():
    steps = " ".join(step for each in (*suite().values(), *applicable("point")) for step in each.steps)
    with simulated_bench(ONE) as bench:
        head, profile = SignalHead(bench), bench.profile
        names = {profile.sci.interlocking_id, profile.sci.technical_id, profile.sci.operational_id}
        for words, bad in BAD_TELEGRAMS.items():
            assert words in steps
            try:
                telegram = sci.decode(bytes(bad.make(head)))
            except sci.TelegramError:
                continue
            if "protocol type of SCI-LS" in words:  # it is meant for another element
                continue
            misdirected = not (telegram.FROM_INTERLOCKING and {telegram.sender, telegram.receiver} <= names)
            assert misdirected or bytes(telegram.vector) not in {aspect.vector for aspect in profile.signal.aspects}, (
                words
            )


@pytest.mark.parametrize(
    ("scenario", "fault", "row"),
    [
        ("PDI SD 1.1.1", "rejects-own-version", "Eu.Gen-SCI.254"),
        ("PDI SD 1.2.3", "gives-up-establishing", "Eu.Gen-SCI.254"),
        ("PDI TR 264", "no-start-initialisation", "Eu.Gen-SCI.264"),
        ("PDI TR 267", "no-initialisation-completed", "Eu.Gen-SCI.267"),
        ("PDI TR 507/establishing", "ignores-close-timeout", "Eu.Gen-SCI.507"),
        ("PDI TR 276", "carries-on-after-reset-pdi", "Eu.Gen-SCI.276"),
        ("PDI TR 289", "silent-when-not-ready", "Eu.Gen-SCI.289"),
        ("PDI TR 290", "available-unasked", "Eu.Gen-SCI.290"),
        ("PDI TR 557", "starts-ready", "Eu.Gen-SCI.557"),
        ("PDI TR 568", "link-loss-ends-suspension", "Eu.Gen-SCI.568"),
        ("PDI TR 556/silence-lamps", "ignores-link-loss", "Eu.Gen-SCI.556"),
        ("PDI ER 4/receiver", "accepts-any-receiver", "Eu.Gen-SCI.277"),
        ("PDI ER 12/route", "refuses-not-applicable", "Eu.LS.6635"),
        ("PDI ER 12/darkness", "dark-at-not-applicable", "Eu.LS.6510"),
        ("PDI CF 2", "serves-any-interlocking", "Eu.Gen.3929"),
        ("PDI MS 1", "checksum-of-first-signal", "Eu.Gen-SCI.254"),
        ("PDI MS 6/neighbour", "error-resets-neighbour", "Eu.Gen-SCI.278"),
    ],
)
def test_a_fault_fails_the_row_that_it_breaks(scenario, fault, row):
    assert row in rows_with("fail", judged(scenario, fault))


def test_a_close_that_is_ignored_shows_with_no_rig():
    judgement = judged("PDI TR 247/established", "ignores-close-normal-close", with_rig=False)
    assert "Eu.Gen-SCI.247" in rows_with("fail", judgement)


@pytest.mark.parametrize(("wait_s", "verdict"), [(0.9, "fail"), (0.96, "pass"), (1.39, "pass"), (1.44, "fail")])
def test_the_wait_for_maintenance_is_neither_early_nor_late(wait_s, verdict):
    judgement = judged("PDI CF 1/established", parts=[paced(no_maintenance_s=wait_s)])
    assert judgement.verdict == verdict
    assert ("Eu.Gen.4261" in rows_with("fail", judgement)) == (verdict == "fail")


def test_a_probe_that_misses_the_wait_for_maintenance_is_inconclusive():
    profile = reference_profile(ONE)
    hasty = profile.model_copy(update={"timers": profile.timers.model_copy(update={"no_maintenance_s": 0.052})})
    judgement = judged("PDI TR 289", configuration=hasty)
    assert judgement.verdict == "inconclusive"
    assert "configure a longer one" in judgement.reason


def test_an_unexpected_reset_reason_is_a_remark():
    judgement = judged("PDI TR 278", "one-reset-reason")
    assert judgement.verdict == "pass"
    assert "the reason 'protocol error'" in remarks(judgement)


def test_a_command_obeyed_with_no_connection_is_a_warning():
    judgement = judged("PDI ER 9", "obeys-without-connection")
    assert judgement.verdict == "pass"
    [warning] = [warning for finding in judgement.findings for warning in finding.warnings]
    assert "no established PDI connection" in warning.text


def test_a_telegram_that_may_be_dropped_credits_no_transition():
    class Drops(Receiver):
        def misdirected(self, telegram): ...

    judgement = judged("PDI ER 4/receiver", parts=[Drops])
    assert judgement.verdict == "pass"
    assert "Eu.Gen-SCI.277" not in rows_with("pass", judgement)
    assert judged("PDI ER 3/command", parts=[Drops]).verdict == "fail"


def test_not_applicable_may_be_refused_only_in_a_field_that_is_used():
    assert judged("PDI ER 12/darkness", "refuses-not-applicable").verdict == "pass"
    nodark = "day-changeable-stepwise-nodark"
    assert judged("PDI ER 12/darkness", "refuses-not-applicable", configuration=nodark).verdict == "fail"


@pytest.mark.parametrize("scenario", ["PDI TR 247/established", "PDI TR 506/unequal", "PDI TR 277", "PDI SD 1.1.3"])
def test_a_device_may_end_the_link_along_with_the_pdi_connection(scenario):
    class HangsUp(Pdi):
        def end(self, state):
            super().end(state)
            controller = self.element.controller
            if controller.connection.link.is_up:
                controller.connection.close()
                controller.sequencer.post(controller.update_connection)

    judgement = judged(scenario, parts=[HangsUp], configuration=ONE)
    assert (judgement.verdict, judgement.reason) == ("pass", None)
