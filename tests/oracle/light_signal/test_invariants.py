"""The light signal's invariants on scripted traces, where every time is ours to choose."""

import pytest

from eulynx_codecs import sci
from eulynx_codecs.signal_vector import SignalVector
from eulynx_model.events import Frame, Link, OpcUa, Phase, Seen, Stall, Switched, Telegram, Watched
from eulynx_model.record import RigRecord
from eulynx_model.rig import Capability, RigInfo, View
from eulynx_oracle.light_signal.lamp_watch import watch_lamps
from eulynx_oracle.light_signal.report_watch import report_follows_lamps
from eulynx_oracle.light_signal.tracking.verdicts import follows_the_tables
from eulynx_oracle.smi.terms import ACTIVATE
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.troubles import weighed
from eulynx_reference.profiles import reference_profile

MR, A1, A2, OTHER = "stop", "proceed-60", "caution-60", "flashing-clear"
END = 10.0


class Script:
    """A connected signal at stop, to which a test adds what happens from time 1 on.

    It has no frames, so its safe connection loses nothing while it is up.
    """

    def __init__(self, configuration="day-changeable-stepwise-dark"):
        self.profile = reference_profile(configuration)
        self.events = []
        self.capabilities, self.watched = tuple(Capability), [(0.0, END)]
        self.shows(0, MR).add(Link(t=0, up=True)).connects(0.01)
        self.events.append(Phase(t=0.1, name="baseline"))

    def telegram(self, t, kind, *fields, purpose=None, **more):
        ours = self.profile.sci
        names = [ours.interlocking_id, ours.technical_id if kind.GENERIC else ours.operational_id]
        data = sci.encode(kind(*(names if kind.FROM_INTERLOCKING else names[::-1]), *fields, **more))
        direction = "sent" if kind.FROM_INTERLOCKING else "received"
        return self.add(Telegram(t=t, direction=direction, data=data, purpose=purpose))

    def add(self, event):
        self.events.append(event)
        return self

    def connects(self, t):
        self.telegram(t - 0.004, sci.CdPdiVersionCheck, 5)
        self.telegram(t - 0.002, sci.MsgPdiVersionCheck, sci.VersionResult.MATCH, 5, self.profile.sci.checksum)
        self.telegram(t, sci.CdInitialisationRequest).telegram(t + 0.01, sci.MsgStartInitialisation)
        self.reports(t + 0.02, MR).telegram(t + 0.03, sci.MsgSetLuminosity, sci.Luminosity.DAY)
        return self.telegram(t + 0.04, sci.MsgInitialisationCompleted)

    def aspect(self, t, kind, name, dark=False, **more):
        vector = SignalVector(*(self.profile.signal.aspect(name).vector if name else b"\xff" * 6))
        return self.telegram(
            t, kind, vector, intentionally_dark=sci.Darkness.DARK if dark else sci.Darkness.LIT, **more
        )

    def commands(self, t, name, **more):
        return self.aspect(t, sci.CdIndicateSignalAspect, name, **more)

    def reports(self, t, name, **more):
        return self.aspect(t, sci.MsgIndicatedSignalAspect, name, **more)

    def shows(self, t, *names, luminosity="day"):
        aspects = [self.profile.signal.aspect(name) for name in names]
        lamps, flashing = (sum((getattr(aspect, kind) for aspect in aspects), ()) for kind in ("lamps", "flashing"))
        return self.add(Seen(t=t, view=View(lamps=lamps, flashing=flashing, luminosity=luminosity if names else None)))

    def obeys(self, t, name):
        return self.commands(t, name).shows(t + 0.05, name).reports(t + 0.06, name)

    def switches(self, t, action, target=None):
        return self.add(Switched(t=t, action=action, target=target))

    def timeline(self):
        watches = [Watched(since=since, t=until) for since, until in self.watched]
        events = sorted([*self.events, *watches], key=lambda each: each.t)
        rig = RigRecord(kind="test", info=RigInfo(name="test", capabilities=self.capabilities, settling_s=0.1))
        events = [event.model_copy(update={"index": n}) for n, event in enumerate(events)]
        return Timeline(self.profile, [rig]).update(events, (), END)

    def findings(self, invariant):
        timeline = self.timeline()
        return weighed(timeline, list(invariant(timeline)))

    @property
    def fails(self):
        return [finding for finding in self.findings(follows_the_tables) if finding.verdict == "fail"]

    @property
    def late(self):
        return [finding for finding in self.findings(report_follows_lamps) if finding.verdict == "fail"]

    @property
    def unexplained(self):
        return [finding for finding in self.findings(watch_lamps) if finding.verdict == "fail"]

    @property
    def credited(self):
        return {row[6:] for finding in self.findings(follows_the_tables) for row in finding.transitions}


def frame(t, disturbed=None):
    return Frame(t=t, direction="received", channel=0, data=b"", source="", destination="", disturbed=disturbed)


def wrong():
    """It shows aspect 2 on a command for aspect 1, and reports aspect 1."""
    return Script().commands(2, A1).shows(2.05, A2).reports(2.06, A1)


def test_a_degradation_is_credited():
    script = Script().obeys(1, A1).switches(3, "break-lamp", "green").shows(3.1, A2).reports(3.2, A2)
    assert not script.fails + script.late
    assert {"6578", "6863", "7253", "7973"} <= script.credited
    assert "6861" not in script.credited


def test_a_reaction_that_cannot_be_seen_is_only_inferred():
    [finding] = follows_the_tables(Script().switches(1, "break-lamp", "green").timeline())
    assert "Eu.LS.6614" in set(finding.inferred_transitions) - set(finding.transitions)


def test_a_report_alone_earns_no_credit():
    script = Script().commands(END - 0.2, A1).reports(END - 0.1, A1)
    assert not script.fails
    assert "6578" not in script.credited


def test_wrong_lamps_fail_both_invariants():
    [fail], [late] = wrong().fails, wrong().late
    assert "Eu.LS.6510" in fail.requirements
    assert "Eu.LS.7299" not in fail.requirements
    assert "'proceed-60' at day" in fail.expected
    assert "caution-60" in fail.observed
    assert "Eu.LS.734" in late.requirements


@pytest.mark.parametrize(
    "misbehave",
    [
        pytest.param(lambda s: s.commands(1, A1), id="no reaction"),
        pytest.param(lambda s: s.commands(1, A1).shows(1.1, A1), id="no report"),
        pytest.param(lambda s: s.obeys(1, A1).reports(4, A1), id="a report for no reason"),
        pytest.param(lambda s: s.shows(2, A1), id="proceed unasked"),
        pytest.param(lambda s: s.shows(2, MR, luminosity="night"), id="night unasked"),
        pytest.param(lambda s: s.commands(1, MR, dark=True).reports(1.1, MR, dark=True), id="lit though dark"),
        pytest.param(
            lambda s: s.obeys(1, A1).telegram(3, sci.CdClosePdi, sci.CloseReason(4)), id="proceed after close"
        ),
        pytest.param(
            lambda s: (
                s.switches(1, "force-fallback").add(Link(t=1.1, up=False)).add(Link(t=1.15, up=True)).connects(1.2)
            ),
            id="no fallback",
        ),
    ],
)
def test_a_departure_fails(misbehave):
    assert misbehave(Script()).fails


def test_another_aspect_on_the_way_fails():
    [fail] = Script().commands(1, A1).shows(1.1, OTHER).shows(1.5, A1).reports(1.6, A1).unexplained
    assert (fail.requirements, OTHER in fail.observed) == (("Eu.LS.6510",), True)


def test_what_the_commanded_aspect_degrades_to_may_show_on_the_way():
    script = Script().commands(1, A1).shows(1.1, A2).shows(1.5, A1).reports(1.6, A1)
    assert not script.fails + script.late + script.unexplained


@pytest.mark.parametrize(
    "behave",
    [
        pytest.param(lambda s: s.commands(1, A1).shows(2.0, A1).reports(2.8, A1), id="just in time"),
        pytest.param(lambda s: s.commands(1, A1).shows(1.1, MR, A1).shows(1.5, A1).reports(1.6, A1), id="overlap"),
        pytest.param(lambda s: s.shows(2).shows(2.05, MR), id="a flicker within the settling time"),
        pytest.param(lambda s: s.commands(1, A1, dark=True).shows(1.1).reports(1.2, A1, dark=True), id="dark"),
        pytest.param(lambda s: s.commands(1, A1).obeys(1.01, A2), id="a command overtakes another"),
        pytest.param(lambda s: s.obeys(1, OTHER).obeys(3, A1), id="a fourth aspect"),
        pytest.param(
            lambda s: s.obeys(1, A1).switches(3, "break-lamp", "green").switches(3.1, "mend-lamp", "green"),
            id="a fault too short to notice",
        ),
        pytest.param(
            lambda s: s.obeys(1, A1).shows(3, MR).add(Link(t=4.5, up=False, by="transport")), id="a lost link"
        ),
    ],
)
def test_legal_behaviour_does_not_fail(behave):
    script = behave(Script())
    assert not script.fails + script.late + script.unexplained


@pytest.mark.parametrize("order", [[A2], [A1, A2]])
def test_a_command_may_overtake_a_fault_and_then_neither_way_is_credited_wrongly(order):
    script = Script().switches(1, "break-lamp", "green").commands(1.01, A1).shows(1.2, A2)
    for position, name in enumerate(order):
        script.reports(1.21 + position / 100, name)
    assert not script.fails
    assert "7480" not in script.credited


@pytest.mark.parametrize(
    "excuse",
    [
        pytest.param(lambda s: s.add(OpcUa(t=1, operation="call", name=ACTIVATE)), id="activation"),
        pytest.param(lambda s: setattr(s, "watched", [(0, 2.0)]), id="unobserved"),
        pytest.param(lambda s: setattr(s, "capabilities", ()), id="no rig"),
        pytest.param(lambda s: s.add(Link(t=2.02, up=False, by="timeout")), id="a device not heard from"),
    ],
)
def test_where_it_cannot_tell_it_neither_fails_nor_credits(excuse):
    script = wrong()
    excuse(script)
    assert not script.fails + script.late
    assert "6578" not in script.credited


@pytest.mark.parametrize(
    "disturb",
    [
        pytest.param(lambda s: s.add(frame(1, "withheld")), id="a disturbed link"),
        pytest.param(lambda s: s.telegram(1, sci.CdInitialisationRequest, purpose="untimely"), id="a broken rule"),
    ],
)
def test_where_the_tables_lose_track_the_reports_must_still_fit_the_lamps(disturb):
    script = disturb(wrong())
    assert not script.fails
    assert "6578" not in script.credited
    assert script.late


@pytest.mark.parametrize(("since", "missing_report_stands"), [(1, True), (2.4, False), (5, True)])
def test_our_stall_voids_a_silence_that_it_overlaps_and_never_wrong_lamps(since, missing_report_stands):
    script = wrong().add(Stall(since=since, t=since + 0.5))
    assert script.fails
    assert bool(script.late) == missing_report_stands


def test_without_a_rig_reports_are_still_judged():
    script = Script().commands(1, A1).reports(1.1, A2)
    script.capabilities = ()
    assert script.fails


def test_it_takes_up_again_at_a_new_connection():
    script = Script().obeys(1, OTHER).telegram(2, sci.CdClosePdi, sci.CloseReason(4)).shows(2.1, MR).connects(3)
    assert not script.fails
    assert script.commands(4, A1).fails


def test_a_late_report_of_any_aspect_fails_only_the_deadline():
    [late] = Script().commands(1, OTHER).shows(1.1, OTHER).reports(2.0, OTHER).late
    assert (late.requirements, late.observed) == (("Eu.LS.734",), "895 ± 5.0 ms (limit 800 ms)")


def test_a_signal_without_optics_is_not_judged():
    script = Script("day-changeable-stepwise-dark-balise").commands(1, A1)
    assert list(follows_the_tables(script.timeline())) == []
