"""Checks on the SMI connection, on the start of a data update, and on reboots."""

from eulynx_model.checks import Finding
from eulynx_model.events import OpcUa, Switched
from eulynx_model.expectations.smi import (
    CallsMdm,
    DoesNotReboot,
    IsConnected,
    NoUpdateBegins,
    ReadyOnlyWithData,
    Reboots,
    UpdateBegins,
    UpdateIsOver,
)
from eulynx_model.verdicts import Verdict
from eulynx_oracle.pdi.exchange import ESSENTIAL_STATES
from eulynx_oracle.smi import terms as t
from eulynx_oracle.smi.history import History, Snapshot, asked, in_words, is_call, smi_judge
from eulynx_oracle.smi.terms import DONE, Variable, smi
from eulynx_oracle.window import Outcome, Undecided

_MAINTENANCE: Variable = (None, t.OPERATION_STATE)
_STALE_FLAG = (
    "Initialisation_done was true beforehand, so it proves nothing; smi.binding.subsystem.initialisation_done must "
    "name a Boolean that is false outside an update"
)


@smi_judge(IsConnected)
def connected(history: History, _: IsConnected) -> Outcome:
    """Checks the steps of SD 1.1.2. Whether Registrations_Ready was taken shows only in what follows (M13)."""
    cited, expected = ("Eu.LS.8085", "Eu.LS.642"), "a session in which each state can be subscribed to and read"
    opened = max(exchange.index for exchange in history.before if exchange.operation == "connect")
    exchanges = [
        exchange for exchange in history.before if exchange.index >= opened and exchange.operation != "notification"
    ]
    subscriptions = [exchange for exchange in exchanges if exchange.operation == "subscribe"]
    if refused := next((exchange for exchange in exchanges if exchange.status != "Good"), None):
        observed = f"the {refused.operation} of {refused.name} gave {refused.status}; check the binding and its rights"
        return [history.unknown(cited, expected, observed, [refused])]
    slowest = max(
        float(str(exchange.detail[key])) for exchange in subscriptions for key in ("publishing_ms", "sampling_ms")
    )
    observed = f"{len(subscriptions)} variables were, and the device reports changes every {slowest:g} ms at most"
    return [history.finding(Verdict.PASS, cited, expected, observed, exchanges[:1] + subscriptions)]


@smi_judge(CallsMdm)
def calls(history: History, _: CallsMdm) -> Outcome:
    """Checks that the device calls while it waits for the MDM.

    Only a session shows that the caller was the device (M1).
    """
    cited, expected = smi(159), "the device to call the MDM"
    hellos = [exchange for exchange in history.after if exchange.operation == "reverse-hello"]
    sessions = (exchange for exchange in history.after if exchange.operation == "connect" and exchange.status == "Good")
    if session := next((exchange for exchange in sessions if exchange.detail["direction"] == "reverse"), None):
        observed = "it sent a ReverseHello, and a session came about on that connection"
        return [history.finding(Verdict.PASS, cited, expected, observed, [*hellos[-1:], session], readings=("M1",))]
    due = history.arrived + history.timers.smi_connection_s + history.limits.timer_tolerance_s
    if history.window.end < due:
        return Undecided(due, cited, expected)
    if hellos:
        return [history.unknown(cited, expected, "somebody called, but no session came about", hellos[-1:])]
    observed = f"no call came while it waited {history.timers.smi_connection_s:g} s for the MDM"
    cited += (ESSENTIAL_STATES,)
    return [history.finding(Verdict.FAIL, cited, expected, observed, [], until=due, readings=("M1",))]


@smi_judge(UpdateBegins)
def update_begins(history: History, check: UpdateBegins) -> Outcome:
    """Checks for Maintenance, the first states of the items, and Initialisation_done.

    The items in `preloaded` hold data.
    """
    trigger = _trigger(history)
    cited, expected = (*trigger, *smi(71, 73)), "an update to begin, and its initialisation to be done"
    if history.value_before(DONE) is True:
        return [history.unknown(cited, expected, _STALE_FLAG)]
    items = [item.name for item in history.profile.smi.items] if history.profile.smi else []
    variables = [
        DONE,
        _MAINTENANCE,
        *((item, name) for item in items for name in (t.PRELOAD_STATE, t.ACTIVATION_STATE)),
    ]
    in_maintenance = trigger != smi(124) or check.only == "maintenance"  # M11
    for snapshot in history.snapshots(variables):
        undone = [] if snapshot[DONE].value is True else [snapshot[DONE]]
        mode = [snapshot[_MAINTENANCE]] if in_maintenance and snapshot[_MAINTENANCE].value != t.MAINTENANCE else []
        states = [read for item in items for read in _uninitialised(snapshot, item, item in check.preloaded)]
        if all(asked(read) >= history.answer_due for read in undone + mode + states):
            break
    else:
        return history.waiting(history.answer_due, (*cited, *smi(157)), expected)
    begun = in_maintenance and not mode  # so the trigger was taken
    main = history.of_reads(cited, expected, [snapshot[DONE]], undone, broken=smi(73) * begun, readings=("M7",))
    if undone:
        unseen = history.unknown(smi(157), "each item to be initialised", "no update was seen to begin")
        if check.only == "maintenance" and begun:
            return [_maintenance(history, trigger, snapshot, mode)]
        return [unseen] if check.only == "items" else [main] if check.only else [main, unseen]
    item_reads = [read for (item, _), read in snapshot.items() if item]
    initialised = history.of_reads(
        smi(157, 71), "each item in its first states", item_reads, states, readings=("M2", "M3")
    )
    arrows = {"done": main, "items": initialised}
    if in_maintenance:
        arrows["maintenance"] = _maintenance(history, trigger, snapshot, mode)
    return [arrows[check.only]] if check.only else list(arrows.values())


@smi_judge(NoUpdateBegins)
def no_update(history: History, _: NoUpdateBegins) -> Outcome:
    """Checks that no update begins for as long as one could take to show. The step names the requirements."""
    expected = "no update to begin"
    flags = [
        exchange for exchange in history.all if exchange.operation == "read" and (exchange.item, exchange.name) == DONE
    ]
    begun = next((exchange for exchange in history.reads_of(DONE) if exchange.value is True), None)
    if begun and not any(exchange.value is False for exchange in flags if exchange.index < begun.index):
        return [history.unknown((), expected, _STALE_FLAG, [begun])]
    late = [exchange for exchange in history.reads_of(DONE) if asked(exchange) >= history.answer_due][:1]
    if begun or late:
        return [history.of_reads((), expected, late, [begun] if begun else [], readings=("M13",))]
    return history.waiting(history.answer_due, (), expected)


@smi_judge(UpdateIsOver)
def update_over(history: History, _: UpdateIsOver) -> Outcome:
    """Waits until the update has ended. It rests on our binding alone, so it fails no device."""
    expected = "the update to be over"
    if (settled := history.settled({DONE: [False]}, history.answer_due)) is None:
        return history.waiting(history.answer_due, (), expected)
    snapshot, wrong = settled
    return [
        history.unknown((), expected, in_words(wrong), wrong)
        if wrong
        else history.of_reads((), expected, snapshot.values(), [])
    ]


@smi_judge(ReadyOnlyWithData)
def ready_only_with_data(history: History, _: ReadyOnlyWithData) -> Outcome:
    """Checks that an empty item is not ready for activation.

    Whether activation is possible is the device's to say, but not for an item that it says holds nothing.
    """
    cited, expected = smi(157), f"{history.item} to be ReadyForActivation only if it holds data"
    state, version = (history.item, t.ACTIVATION_STATE), (history.item, t.PRELOADED_VERSION)
    if (snapshot := next(history.snapshots([state, version]), None)) is None:
        return history.waiting(history.answer_due, cited, expected)
    empty = snapshot[state].value == t.READY_FOR_ACTIVATION and not snapshot[version].value
    versions = (
        exchange
        for exchange in history.before
        if exchange.operation == "read" and (exchange.item, exchange.name) == version
    )
    if empty and not any(exchange.value for exchange in versions):
        return [history.unknown(cited, expected, "PreloadedVersion is empty even after a preload", snapshot.values())]
    return [history.of_reads(cited, expected, snapshot.values(), list(snapshot.values()) if empty else [])]


@smi_judge(Reboots)
def reboots(history: History, _: Reboots) -> Outcome:
    """Checks that the device reboots.

    Only BOOTING leads to a new update with no release and no command for it (Eu.Gen.3323).
    """
    expected = "a reboot, and a new update after it"
    cited: tuple[str, ...] = (ESSENTIAL_STATES,)
    if not isinstance(history.anchor, Switched):
        cited = (*(smi(81, 87) if is_call(history.anchor, t.ACTIVATE) else smi(160)), *cited)
    if restarted := new_update(history):
        observed = ("the SMI connection ended, and " if history.loss else "") + "a new update began unasked"
        events = [restarted, *([history.loss] if history.loss else [])]
        return [history.finding(Verdict.PASS, cited, expected, observed, events, until=restarted.t, readings=("M8",))]
    due = back_by(history)
    if not history.loss and (
        aborted := [exchange for exchange in history.reads if exchange.value == t.ACTIVATION_ABORTED][:1]
    ):
        return [history.unknown(cited, expected, f"{in_words(aborted)}; check that the file suits the device", aborted)]
    if last := [exchange for exchange in history.reads_of(DONE) if asked(exchange) >= due][:1]:
        observed = "the SMI connection ended, but no update followed" if history.loss else "neither was seen"
        cited = (ESSENTIAL_STATES, *cited) if history.loss else cited  # it did reboot
        return [history.finding(Verdict.FAIL, cited, expected, observed, last, until=due, readings=("M8",))]
    return Undecided(due, cited, expected, "the device did not answer on SMI again; check boot_s and reconnect_s")


@smi_judge(DoesNotReboot)
def no_reboot(history: History, _: DoesNotReboot) -> Outcome:
    """Checks that the session outlasts the time in which a reset would have shown."""
    cited, expected = (*smi(160), ESSENTIAL_STATES), "no reboot"
    if finding := unasked_reboot(history, cited, expected):
        return finding
    due = history.answer_due + history.limits.fault_detection_s
    if alive := [exchange for exchange in history.reads_of(DONE) if asked(exchange) >= due][:1]:
        if alive[0].value != history.value_before(DONE):
            return [history.unknown(cited, expected, f"the session lasted, but now {in_words(alive)}", alive)]
        observed = "the session lasted, with the device as it was"
        return [history.finding(Verdict.PASS, cited, expected, observed, alive, until=due, readings=("M13",))]
    return history.waiting(due, cited, expected)


def new_update(history: History) -> OpcUa | None:
    """Returns the read that shows an update which began after the anchor."""
    idle = history.value_before(DONE) is False
    for event in history.values_of(DONE, history.after):
        if idle and event.value is True and event.operation == "read":
            return event
        idle |= event.value is False
    return None


def back_by(history: History) -> float:
    """Says when a device that the anchor made reboot must have begun its new update."""
    limits, section = history.limits, history.profile.smi
    installing_s = history.timers.data_installation_s if is_call(history.anchor, t.ACTIVATE) else limits.answer_s
    booted = history.arrived + installing_s + limits.timer_tolerance_s + limits.boot_s
    registered = [exchange.t for exchange in history.after if is_call(exchange, t.REGISTRATIONS_READY)]
    return max([booted + (section.reconnect_s if section else 0), *registered]) + limits.answer_s


def unasked_reboot(history: History, cited: tuple[str, ...], expected: str) -> Outcome | None:
    """Fails a reboot that nobody asked for; None while the session lasts. Its loss alone may be the network's doing."""
    if history.loss is None:
        return None
    if restarted := new_update(history):
        observed = "the device rebooted: the SMI connection ended, and a new update began unasked"
        return [history.finding(Verdict.FAIL, cited, expected, observed, [history.loss, restarted], readings=("M8",))]
    return Undecided(back_by(history), cited, expected, "the SMI connection was lost, though no reboot was seen")


def _trigger(history: History) -> tuple[str, ...]:
    if is_call(history.anchor, t.START_ASYNC_PRELOAD):
        return smi(124)
    if is_call(history.anchor, t.REGISTRATIONS_READY):
        return (*smi(110), ESSENTIAL_STATES)
    return (*(smi(126, 123) if is_call(history.anchor, t.SAFE_MAINTENANCE) else smi(123)), ESSENTIAL_STATES)


def _uninitialised(snapshot: Snapshot, item: str, must_be_ready: bool) -> list[OpcUa]:
    preload, activation = snapshot[item, t.PRELOAD_STATE], snapshot[item, t.ACTIVATION_STATE]
    ready = activation.value == t.READY_FOR_ACTIVATION
    preload_fits = preload.value == t.READY_FOR_PRELOAD or (ready and preload.value == t.NOT_YET_PRELOADABLE)  # M3
    activation_fits = ready or (activation.value == t.NOT_YET_ACTIVATABLE and not must_be_ready)
    return [read for read, fits in ((preload, preload_fits), (activation, activation_fits)) if not fits]


def _maintenance(history: History, trigger: tuple[str, ...], snapshot: Snapshot, wrong: list[OpcUa]) -> Finding:
    stale = history.value_before(_MAINTENANCE) == t.MAINTENANCE
    remarks = ("OperationState was Maintenance beforehand; only Initialisation_done shows the transition",) * stale
    cited = [requirement for requirement in trigger if requirement in smi(110, 123)]
    more = {"remarks": remarks, "readings": ("M11",)}
    return history.of_reads(cited, "the operation state Maintenance", [snapshot[_MAINTENANCE]], wrong, **more)
