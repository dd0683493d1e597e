"""A waiver for a gap of the bench opens the gate for what was not run, and for nothing else."""

from datetime import date

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.record import Entry, SkipReason
from eulynx_model.rig import Capability
from eulynx_model.verdicts import Verdict
from eulynx_model.waivers import Waiver
from eulynx_oracle.conditions import skip_reason_for
from eulynx_oracle.gaps import gaps_of
from eulynx_oracle.roll_up import conclude
from eulynx_reports.gate.status import Gate
from eulynx_reports.gate.waiver_file import resolved
from eulynx_runner.campaign.gating import gate_status
from eulynx_runner.features.reading import suite_scenarios
from support.records import CONFIGURATION

TODAY = date(2030, 6, 30)


def waiver(gap="smi", expires=TODAY, **named):
    return Waiver(gap=gap, reason="on order", owner="us", expires=expires, **named)


def without_smi(manifest, attempts, entries=None):
    profile = manifest.profiles[CONFIGURATION]
    smi = [
        Entry(scenario=scenario, configuration=CONFIGURATION, selected=True, ruling=ruling)
        for scenario in suite_scenarios()
        if "smi" in scenario.conditions and (ruling := skip_reason_for(scenario.conditions, profile))
    ]
    entries = manifest.entries if entries is None else entries
    return conclude(manifest.model_copy(update={"entries": (*entries, *smi)}), attempts)


def standing(verdicts, *waivers):
    gate = Gate(verdicts, waivers, TODAY)
    return gate.status, *(status.state for status in gate.waiver_statuses)


def test_it_opens_the_gate_for_that_gap_alone(good):
    verdicts = without_smi(*good)
    assert standing(verdicts) == (3,)
    assert standing(verdicts, waiver()) == (0, "in force")
    assert standing(verdicts, waiver(expires=date(2030, 6, 29))) == (1, "expired")
    assert standing(verdicts, waiver(configuration="other")) == (3, "not tested")
    assert standing(verdicts, waiver("undervoltage")) == (1, "no longer lacking")
    assert standing(conclude(*good), waiver()) == (1, "no longer lacking")


def test_a_closed_gate_names_the_gaps_that_no_waiver_accepts(good, capsys):
    verdicts = without_smi(*good)
    stopped = sum(row.gaps == ("smi",) for row in verdicts.scenarios)
    assert gate_status(Gate(verdicts, [waiver(scenario="SMI TR 75")], TODAY)) == 3
    assert f'Not waived    gap = "smi", for {stopped - 1} scenarios' in capsys.readouterr().out
    assert gate_status(Gate(verdicts, [waiver()], TODAY)) == 0
    assert "Not waived" not in capsys.readouterr().out


def test_it_hides_no_fail_no_inconclusive_no_unfinished_run_and_no_empty_one(good, bad):
    manifest, attempts = good
    assert standing(without_smi(*bad), waiver())[0] == 1
    assert standing(without_smi(*bad), waiver(), waiver(scenario="LS SD 2.1.4"))[0] == 1
    undecided = attempts[0].judgement.model_copy(update={"verdict": Verdict.INCONCLUSIVE})
    troubled = [attempts[0].model_copy(update={"judgement": undecided}), *attempts[1:]]
    assert standing(without_smi(manifest, troubled), waiver())[0] == 3
    assert standing(without_smi(manifest, attempts[1:]), waiver())[0] == 3
    assert standing(without_smi(manifest, [], entries=()), waiver())[0] == 3


def test_a_rigs_lack_is_a_gap_and_an_interruption_is_none(good):
    entry, attempt = good[0].entries[2], good[1][2].model_copy(update={"rigs": ()})

    def gaps(reason):
        ruling = SkipReason(verdict=Verdict.NOT_RUN, reason=reason)
        return gaps_of(entry, None, attempt.model_copy(update={"ruling": ruling}))

    assert Capability.LAMP_FAULT in gaps("needs a rig that can break a lamp")
    assert gaps("interrupted; go on with `run --resume`") == ()


def test_an_unknown_gap_is_refused_with_the_known_ones():
    with pytest.raises(UsageError, match=r"the gap 'opc'; choose from .*smi"):
        resolved([waiver("opc")], scenario=(), requirement=(), configuration=())
