"""The SMI and SDI checks on scripted traces, at the edges where a false pass or a false fail would lie."""

import pytest

from eulynx_codecs import sci
from eulynx_model.checks import Check
from eulynx_model.events import Link, OpcUa, Telegram
from eulynx_model.expectations.base import KINDS
from eulynx_oracle.checks import evaluate, final
from eulynx_oracle.timeline import Timeline
from eulynx_reference.profiles import reference_profile
from support.traffic import Wire

PROFILE = reference_profile("day-changeable-stepwise-dark-mdm")
ITEM = "SignalConfiguration"
EIL, LS = PROFILE.sci.interlocking_id, PROFILE.sci.technical_id


class Script:
    """Response timer 2 s, transmission timer 3 s, tolerance 0.4 s, answer 0.5 s. It starts in an update."""

    def __init__(self):
        self.events, self.wire, self.frames = [], Wire().wait(-100).connect(), 0
        self.add_frames()
        self.add(Link(t=-0.09, up=True))
        self.telegram(0, "sent", sci.CdReleasePdiForMaintenance(EIL, LS))
        self.call(0.1, "Registrations_Ready", item=None)

    def add(self, event):
        self.events.append(event.model_copy(update={"index": len(self.events)}))
        return self.events[-1]

    def telegram(self, t, direction, telegram):
        return self.add(Telegram(t=t, direction=direction, data=sci.encode(telegram)))

    def call(self, t, name, item=ITEM):
        return self.add(OpcUa(t=t + 0.01, requested=t, operation="call", name=name, item=item))

    def read(self, t, item=ITEM, operation="read", took=0.01, interface="SMI", set_at=None, **values):
        detail = {"source_time": f"2030-01-01T00:00:{set_at:09.6f}+00:00"} if set_at else {}
        for name, value in values.items():
            known = {"operation": operation, "name": name, "item": item, "value": value, "interface": interface}
            self.add(OpcUa(t=t + took, requested=t, detail=detail, **known))

    def add_frames(self):
        for frame in self.wire.events()[self.frames :]:
            self.add(frame)
        self.frames = len(self.wire.sent)

    def heartbeats_until(self, t):
        while self.wire.ms < t * 1000:
            self.wire.idle(1)
        self.add_frames()

    def findings(self, kind, anchor, **arguments):
        if "item" in KINDS[kind].model_fields:
            arguments = {"item": ITEM} | arguments
        check = Check(kind=kind, arguments=arguments, anchor=anchor.index, step=0, recorded=len(self.events))
        timeline = Timeline(PROFILE, []).update(self.events, [check], self.events[-1].t)
        return final(timeline, check, evaluate(timeline, check))

    def verdict(self, kind, anchor, **arguments):
        return self.findings(kind, anchor, **arguments)[0].verdict


@pytest.fixture
def script():
    return Script()


@pytest.mark.parametrize(
    ("read", "notified", "verdict"),
    [("Preloading", "ReadyForPreload", "pass"), ("ReadyForPreload", "Preloading", "fail")],
)
def test_a_read_outweighs_a_subscription_that_disagrees(script, read, notified, verdict):
    start = script.call(0.2, "Preload_item_i_started")
    script.read(0.3, operation="notification", PreloadState=notified)
    script.read(0.8, PreloadState=read)
    assert script.verdict("smi-preloading", start) == verdict


def test_an_old_value_that_arrives_late_fails_nothing(script):
    start = script.call(0.2, "Preload_item_i_started")
    script.read(0.3, took=1, PreloadState="ReadyForPreload")
    assert script.verdict("smi-preloading", start) == "inconclusive"


@pytest.mark.parametrize(
    ("start_t", "control", "verdict"), [(1, False, "fail"), (1.8, False, "inconclusive"), (1, True, "inconclusive")]
)
def test_no_fail_stands_after_our_own_delay_or_in_a_control(script, start_t, control, verdict):
    start = script.call(start_t, "Preload_item_i_started")
    script.read(start_t + 0.6, PreloadState="ReadyForPreload")
    assert script.verdict("smi-preloading", start, control=control) == verdict


def test_a_flag_that_was_already_set_proves_no_update(script):
    script.read(0.2, item=None, Initialisation_done=True)
    command = script.call(0.3, "MDM_Safe_Maintenance", item=None)
    script.read(1, item=None, Initialisation_done=True)
    assert script.verdict("smi-update-begins", command) == "inconclusive"
    assert script.verdict("smi-no-update", command) == "inconclusive"


@pytest.mark.parametrize(("staged", "verdict"), [("", "inconclusive"), ("2.0", "fail")])
def test_data_that_is_not_ready_fails_only_if_its_checksum_cannot_be_the_cause(script, staged, verdict):
    script.call(0.2, "Preload_item_i_started")
    script.read(0.3, operation="write", ChecksumValue="00ff")
    finish = script.call(0.4, "Preload_item_i_finished")
    states = {"PreloadState": "NotYetPreloadable", "ActivationState": "NotYetActivatable"}
    script.read(1, **states, CurrentVersion="1.0", PreloadedVersion=staged)
    assert script.verdict("smi-preloaded", finish, version="2.0") == verdict


@pytest.mark.parametrize(("slow", "verdict"), [(False, "inconclusive"), (True, "fail")])
def test_activating_that_was_not_seen_fails_only_with_a_slow_item(script, slow, verdict):
    start = script.call(0.2, "Activating_item_i")
    script.read(0.8, ActivationState="ReadyForActivation")
    assert script.verdict("smi-activating", start, slow=slow) == verdict


@pytest.mark.parametrize(
    ("last_busy", "aborted", "verdict"),
    [
        (2.0, 2.1, "fail"),
        (2.7, 2.9, "inconclusive"),
        (3.1, 3.3, "pass"),
        (3.5, 3.7, "inconclusive"),
        (3.7, 3.8, "fail"),
    ],
)
def test_the_transmission_timer_has_a_guard_band_on_both_sides(script, last_busy, aborted, verdict):
    start = script.call(0.2, "Preload_item_i_started")
    for t, state in ((0.22, "Preloading"), (last_busy, "Preloading"), (aborted, "PreloadingAborted")):
        script.read(t, PreloadState=state)
    assert script.verdict("smi-item-times-out", start) == verdict


@pytest.mark.parametrize(
    ("finished", "offered", "verdict"),
    [(0.5, 0.6, "pass"), (0.5, 0.3, "fail"), (0.5, 2.1, "fail"), (1.9, 2.1, "inconclusive")],
)
def test_an_offer_that_the_timer_may_explain_does_not_pass_maintaining_finished(script, finished, offered, verdict):
    if offered < finished:
        script.telegram(offered, "received", sci.MsgPdiAvailable(LS, EIL))
    finish = script.call(finished, "Maintaining_finished", item=None)
    if offered > finished:
        script.telegram(offered, "received", sci.MsgPdiAvailable(LS, EIL))
    script.heartbeats_until(3)
    assert script.verdict("smi-finishes", finish) == verdict


def test_silence_on_a_dead_link_fails_no_timer(script):
    registration = script.events[-1]
    script.read(5, operation="notification", PreloadState="ReadyForPreload")
    assert script.verdict("smi-update-times-out", registration) == "inconclusive"
    script.heartbeats_until(5.1)
    assert script.verdict("smi-update-times-out", registration) == "fail"


@pytest.mark.parametrize(("set_at", "verdict"), [(0.05, "inconclusive"), (None, "inconclusive"), (0.35, "pass")])
@pytest.mark.parametrize(
    ("kind", "item", "name", "lasting", "passing"),
    [
        ("smi-reboots", None, "Initialisation_done", True, False),
        ("smi-activating", ITEM, "ActivationState", "NotYetActivatable", "Activating"),
    ],
)
def test_a_notification_from_before_the_call_shows_nothing(script, kind, item, name, lasting, passing, set_at, verdict):
    script.read(0.2, item=item, set_at=0.15, **{name: lasting})
    call = script.call(0.3, "Activating_item_i")
    script.read(0.4, item=item, operation="notification", set_at=set_at, **{name: passing})
    script.read(0.9, item=item, set_at=0.45, **{name: lasting})
    assert script.verdict(kind, call) == verdict


def test_a_lost_connection_alone_is_no_reboot(script):
    script.read(0.2, item=None, Initialisation_done=True)
    reset = script.call(0.3, "MDM_Request_Reset", item=None)
    script.add(OpcUa(t=0.4, operation="closed", detail={"by": "device"}))
    script.add(OpcUa(t=0.5, operation="connect"))
    script.read(0.6, item=None, Initialisation_done=False)
    assert script.verdict("smi-no-reboot", reset) == "inconclusive"
    script.call(0.7, "Registrations_Ready", item=None)
    script.read(0.8, item=None, Initialisation_done=True)
    assert script.verdict("smi-no-reboot", reset) == "fail"


@pytest.mark.parametrize(
    ("value", "verdict", "rows"),
    [("Day", "pass", 2), ("Night", "fail", 1), ("Unknown", "inconclusive", 2), (None, "inconclusive", 2)],
)
def test_only_a_contradiction_fails_sdi(script, value, verdict, rows):
    anchor = script.events[-1]
    script.read(9, item=None, interface="SDI", LuminosityCurrent=value)
    [finding] = script.findings("sdi-agrees", anchor, values={"LuminosityCurrent": ["Day"]})
    assert (finding.verdict, finding.requirements) == (verdict, ("Eu.LS.643", "Eu.LS.8086")[:rows])
