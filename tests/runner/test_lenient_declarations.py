"""No declaration in the profile or by the rig hides a fault without a word on the first page."""

import pytest

from eulynx_fixtures.rigs.imperfect import RigFlaws
from eulynx_model.errors import UsageError
from eulynx_model.rig import Capability
from eulynx_reference.profiles import reference_profile
from eulynx_reference.rig import ReferenceRig
from eulynx_runner.campaign.plan import make_plan
from support.playing import DEFAULT, changed, outcome_of


def declare(monkeypatch, **changes):
    honest = ReferenceRig.info
    monkeypatch.setattr(ReferenceRig, "info", lambda rig: honest(rig).model_copy(update=changes))


@pytest.mark.parametrize(("resolution_s", "verdict"), [(0, "fail"), (0.5, "inconclusive")])
def test_a_coarse_resolution_is_no_settling_time(monkeypatch, resolution_s, verdict):
    declare(monkeypatch, resolution_s=resolution_s)
    verdicts, _, _ = outcome_of("LS SD 1.4.1", "lamp-test-at-power-on", rig_flaws=RigFlaws())
    assert set(verdicts) == {verdict}


def test_what_a_rig_cannot_provoke_is_a_warning(monkeypatch):
    declare(monkeypatch, capabilities=tuple(set(Capability) - {Capability.OVERVOLTAGE}))
    assert outcome_of("LS SD 2.3.4/high", "ignores-overvoltage") == (["not-applicable"], None, ["left-out"])


def test_one_random_telegram_makes_one_scenario(tmp_path):
    plan = make_plan([changed(reference_profile(DEFAULT), options={"random_telegrams": 1})], tmp_path)
    assert [entry.scenario.id for entry in plan.due if "RB random" in entry.scenario.id] == ["LS RB random/1"]


def test_national_bytes_that_cannot_be_sent_are_refused(tmp_path):
    with pytest.raises(UsageError, match="national_bytes may not hold 00"):
        make_plan([changed(reference_profile(DEFAULT), signal={"national_bytes": bytes(9)})], tmp_path)
