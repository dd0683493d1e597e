"""Checks on one item: its preload, its activation, their aborts and timers, and its version."""

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Event, OpcUa
from eulynx_model.expectations.smi import (
    HasVersion,
    InstallationIsOver,
    IsAborted,
    IsActivated,
    IsActivating,
    IsNotPreloading,
    IsPreloaded,
    IsPreloading,
    ItemTimesOut,
    NotesActivating,
)
from eulynx_model.verdicts import Verdict
from eulynx_oracle.smi import terms as t
from eulynx_oracle.smi.history import History, asked, in_words, is_call, smi_judge
from eulynx_oracle.smi.terms import smi
from eulynx_oracle.smi.update import unasked_reboot
from eulynx_oracle.window import Outcome, Undecided


@smi_judge(IsPreloading)
def preloading(history: History, _: IsPreloading) -> Outcome:
    cited, expected = (*smi(80, 96), *_further_step(history)), f"{history.item} to be Preloading"
    state = (history.item, t.PRELOAD_STATE)
    if (settled := history.settled({state: [t.PRELOADING]}, history.answer_due)) is None:
        return history.waiting(history.answer_due, cited, expected)
    snapshot, wrong = settled
    if wrong and history.value_before(state) == t.NOT_YET_PRELOADABLE:
        observed = "it was NotYetPreloadable, in which a device may refuse (M12); activate its data or reset it"
        return [history.unknown(cited, expected, observed, wrong)]
    if history.value_before(state) == t.PRELOADING:
        return [history.unknown(cited, expected, "it was so beforehand", snapshot.values())]
    broken = _refusal(history) or smi(96 if _was_accepted(history) else 80)
    return [history.of_reads(cited, expected, snapshot.values(), wrong, broken=broken, readings=("M7",))]


@smi_judge(IsNotPreloading)
def not_preloading(history: History, _: IsNotPreloading) -> Outcome:
    """Checks that the preload is not taken, although it came before the update would have timed out."""
    expected, reads = f"no preload of {history.item}", history.reads_of((history.item, t.PRELOAD_STATE))
    begun = [exchange for exchange in reads if exchange.value == t.PRELOADING][:1]
    late = [exchange for exchange in reads if asked(exchange) >= history.answer_due][:1]
    if not begun and not late:
        return history.waiting(history.answer_due, (), expected)
    if history.own_delay:
        return [history.unknown((), expected, in_words(begun or late), late)]
    return [history.of_reads((), expected, late, begun)]


@smi_judge(IsPreloaded)
def preloaded(history: History, check: IsPreloaded) -> Outcome:
    """Checks the states of Eu.Gen-SMI.98, with `version` staged and the current version as it was."""
    item, version = history.item, check.version
    cited, expected = smi(98), f"{item} to be NotYetPreloadable and ReadyForActivation"
    state, activation = (item, t.PRELOAD_STATE), (item, t.ACTIVATION_STATE)
    current, staged = (item, t.CURRENT_VERSION), (item, t.PRELOADED_VERSION)
    wanted = {state: [t.NOT_YET_PRELOADABLE], activation: [t.READY_FOR_ACTIVATION]}
    if (settled := history.settled(wanted, history.answer_due)) is None:
        return history.waiting(history.answer_due, cited, expected)
    snapshot, wrong = settled
    since = asked(snapshot[state])
    versions = next(
        (snapshot for snapshot in history.snapshots([current, staged]) if asked(snapshot[staged]) >= since), None
    )
    if versions is None:
        return history.waiting(history.answer_due, cited, expected)
    if versions[current].value == version != history.value_before(current):
        unasked = "the old version to stay until an activation"
        return [history.of_reads(smi(98, 81), unasked, [], [versions[current]], grounds=None)]
    is_staged = versions[staged].value == version
    if wrong and snapshot[state].value != t.PRELOADING and not is_staged and _had_checksum(history):
        advice = "check the file, and checksum_algorithm and checksum_encoding in [smi.binding]"
        return [history.unknown(cited, expected, f"{in_words(wrong)}, as for a wrong checksum; {advice}", wrong)]
    remarks = [] if is_staged else [f"after the preload of {version!r}, {in_words([versions[staged]])}"]
    if history.value_before(activation) == t.READY_FOR_ACTIVATION:
        remarks.append(f"{item} was ReadyForActivation before the preload too")
    if check.only:
        read = snapshot[item, check.only]
        expected, own = f"{item} to be {wanted[item, check.only][0]}", [read] if read in wrong else []
        return [history.of_reads(cited, expected, [read], own, remarks=tuple(remarks), readings=("M7",))]
    return [history.of_reads(cited, expected, snapshot.values(), wrong, remarks=tuple(remarks), readings=("M7",))]


@smi_judge(IsActivated)
def activated(history: History, check: IsActivated) -> Outcome:
    """Checks that `version` is current and the item NotYetActivatable, in time and with no reboot."""
    item, version = history.item, check.version
    cited = (*smi(81, 88), *_further_step(history))
    expected = f"{item} to be NotYetActivatable, with the current version {version!r}"
    if rebooted := unasked_reboot(history, smi(88), f"{item} to be activated with no reboot"):
        return rebooted
    state, current = (item, t.ACTIVATION_STATE), (item, t.CURRENT_VERSION)
    if history.value_before(current) == version:
        return [history.unknown(cited, expected, "that version was current beforehand")]
    aborted = [exchange for exchange in history.reads_of(state) if exchange.value == t.ACTIVATION_ABORTED][:1]
    if aborted and history.value_before(state) != t.ACTIVATION_ABORTED:  # M6
        observed = "the device aborted the activation; check that the file suits it and installs in time"
        return [history.unknown(cited, expected, observed, aborted)]
    due = _expiry(history, history.timers.data_installation_s)
    if (settled := history.settled({state: [t.NOT_YET_ACTIVATABLE], current: [version]}, due)) is None:
        return history.waiting(due, cited, expected)
    snapshot, wrong = settled
    if not wrong:
        cited += smi(164)
    elif snapshot[state].value == t.ACTIVATING:
        cited = smi(88) if snapshot[current].value == version else smi(88, 85, 164)
    broken = _refusal(history) if snapshot[state].value == t.READY_FOR_ACTIVATION else ()
    return [history.of_reads(cited, expected, snapshot.values(), wrong, broken=broken, readings=("M6", "M8"))]


@smi_judge(InstallationIsOver)
def installation_over(history: History, check: InstallationIsOver) -> Outcome:
    """Waits until `version` is current, or until an installation that may have begun unseen must be over."""
    expected, current = "time for an installation", (history.item, t.CURRENT_VERSION)
    due = _expiry(history, history.timers.data_installation_s)
    if settled := history.settled({current: [check.version]}, due):
        return [history.of_reads((), expected, settled[0].values(), [])]
    section = history.profile.smi
    return Undecided(
        due + (history.limits.boot_s + section.reconnect_s if history.loss and section else 0), (), expected
    )


@smi_judge(IsActivating)
def activating(history: History, check: IsActivating) -> Outcome:
    """Checks that the item is Activating.

    Unseen, that fails only while a `slow` installation must still be under way (M7).
    """
    cited, expected = smi(86), f"{history.item} to be Activating"
    state = (history.item, t.ACTIVATION_STATE)
    if seen := _seen_activating(history):
        return [history.of_reads(cited, expected, seen, [], readings=("M7",))]
    if not (late := [exchange for exchange in history.reads_of(state) if asked(exchange) >= history.answer_due][:1]):
        return history.waiting(history.answer_due, cited, expected)
    if check.slow and late[0].value == t.READY_FOR_ACTIVATION:
        return [history.of_reads(smi(86, 81), expected, [], late, readings=("M7",))]
    observed = f"it was not seen, and then {in_words(late)}; it may have been too brief, so give an item a slow version"
    return [history.unknown(cited, expected, observed, late)]


@smi_judge(NotesActivating)
def notes_activating(history: History, _: NotesActivating) -> Outcome:
    """Notes whether the item was seen Activating, up to the MDM's next step."""
    seen = _seen_activating(history)
    observed = in_words(seen) if seen else "it was not seen, and may have been too brief"
    return [
        history.window.finding(Verdict.PASS, (), f"{history.item} to be Activating", observed, seen, readings=("M7",))
    ]


def _seen_activating(history: History) -> list[OpcUa]:
    state = (history.item, t.ACTIVATION_STATE)
    during_call = [exchange for exchange in history.before if exchange.t >= asked(history.anchor)]
    values = history.values_of(state, during_call + history.after)
    return [exchange for exchange in values if exchange.value == t.ACTIVATING][:1]


@smi_judge(IsAborted)
def aborted(history: History, _: IsAborted) -> Outcome:
    """Checks that the MDM's abort ends the preload or activation in hand, before its timer would have."""
    if not history.update or (start := history.update[-1]).name not in (t.PRELOAD_STARTED, t.ACTIVATE):
        return [history.unknown((), "an abort", "no preload or activation was under way")]
    is_preload = start.name == t.PRELOAD_STARTED
    state = (history.item, t.PRELOAD_STATE if is_preload else t.ACTIVATION_STATE)
    value = t.PRELOADING_ABORTED if is_preload else t.ACTIVATION_ABORTED
    cited, expected = smi(99 if is_preload else 89), f"{history.item} to be {value}"
    if (settled := history.settled({state: [value]}, history.answer_due)) is None:
        return history.waiting(history.answer_due, cited, expected)
    snapshot, wrong = settled
    timer_s = history.timers.data_transmission_s if is_preload else history.timers.data_installation_s
    if not wrong and snapshot[state].t >= asked(start) + timer_s - history.limits.timer_tolerance_s:
        return [
            history.unknown(cited, expected, "it was, but so late that its timer may be the cause", [snapshot[state]])
        ]
    if snapshot[state].value == t.NOT_YET_ACTIVATABLE:
        return [history.unknown(cited, expected, "the installation had ended, so it is not slow enough", wrong)]
    return [history.of_reads(cited, expected, snapshot.values(), wrong, readings=("M6",))]


@smi_judge(ItemTimesOut)
def item_times_out(history: History, _: ItemTimesOut) -> Outcome:
    """Checks that the preload or activation that the anchor began is aborted by its timer, neither early nor late."""
    is_preload = is_call(history.anchor, t.PRELOAD_STARTED)
    state = (history.item, t.PRELOAD_STATE if is_preload else t.ACTIVATION_STATE)
    if is_preload:
        cited, busy, timer_s = smi(95, 165), t.PRELOADING, history.timers.data_transmission_s
    else:
        cited, busy, timer_s = smi(85, 164), t.ACTIVATING, history.timers.data_installation_s
    what = f"the {'preload' if is_preload else 'activation'} of {history.item} to be aborted"
    reads = history.reads_of(state)
    if not (during := [exchange for exchange in reads if exchange.value == busy]):
        if not any(asked(exchange) >= history.answer_due for exchange in reads):
            return history.waiting(history.answer_due, cited, what)
        return [history.unknown(cited, what, f"it was never seen to be {busy}", reads[-1:])]
    started = min(during[0].t, history.answer_due)
    due = started + timer_s + history.limits.timer_tolerance_s
    ended = next((exchange for exchange in reads if exchange.index > during[0].index and exchange.value != busy), None)
    last = [exchange for exchange in during if ended is None or exchange.index < ended.index][-1]
    if asked(last) > due:
        observed = f"it was still {busy} after {asked(last) - started:.2f} s"
        cited += (t.CONFIGURED_TIMERS,)
        return [history.finding(Verdict.FAIL, cited, f"{what} after {timer_s:g} s", observed, [last], until=due)]
    if ended is None:
        return history.waiting(due, cited, what)
    if problem := _not_an_abort(history, cited, what, ended):
        return [problem]
    events: list[Event] = [ended, last]
    return history.on_time(cited, what, timer_s, asked(last) - started, ended.t - asked(history.anchor), events)


@smi_judge(HasVersion)
def has_version(history: History, check: HasVersion) -> Outcome:
    """Checks that CurrentVersion is `version`, by a read that was made for this check.

    The step names the requirements.
    """
    item, version = history.item, check.version
    expected = f"{item} to have the current version {version!r}"
    if not (reads := history.reads_of((item, t.CURRENT_VERSION))[:1]):
        due = history.answer_due + history.limits.boot_s
        return Undecided(due, (), expected, "it could not be read")
    return [history.of_reads((), expected, reads, [] if reads[0].value == version else reads)]


def _was_accepted(history: History) -> bool:
    return isinstance(history.anchor, OpcUa) and history.anchor.status == "Good"


def _refusal(history: History) -> tuple[str, ...]:
    """Names what a further action that was not taken breaks, if the earlier ones of this update tell."""
    if not history.update:
        return ()
    since = (traced for traced in history.window.timeline.from_device() if traced.event.index > history.update[0].index)
    if any(isinstance(traced.telegram, sci.MsgPdiAvailable) for traced in since):  # it has ended the update
        return smi(83)
    alike = (call for call in history.update if is_call(history.anchor, call.name))
    return smi(76) if any(call.item != history.item for call in alike) else ()


def _further_step(history: History) -> tuple[str, ...]:
    """Returns what a later action of an update shows: Eu.Gen-SMI.83, and Eu.Gen-SMI.76 if it is on a further item."""
    another_item = any(exchange.item not in (None, history.item) for exchange in history.update)
    return (smi(83) if history.update else ()) + (smi(76) if another_item else ())


def _expiry(history: History, timer_s: float) -> float:
    """Says when an item's timer must have run out.

    A call whose answer waits for the installation has reached the device long before that answer.
    """
    return (
        min(history.arrived, asked(history.anchor) + history.limits.answer_s)
        + timer_s
        + history.limits.timer_tolerance_s
    )


def _had_checksum(history: History) -> bool:
    writes = (
        exchange
        for exchange in reversed(history.before)
        if exchange.operation == "write" and exchange.name == t.CHECKSUM_VALUE
    )
    return bool(next((exchange.value for exchange in writes if exchange.item == history.item), None))


def _not_an_abort(history: History, cited: tuple[str, ...], expected: str, ended: OpcUa) -> Finding | None:
    if ended.name == t.ACTIVATION_STATE:
        if ended.value == t.NOT_YET_ACTIVATABLE:
            return history.unknown(cited, expected, "the installation ended, so it is not slow enough", [ended])
        return None if ended.value == t.ACTIVATION_ABORTED else history.of_reads(cited, expected, [], [ended])
    activation = (history.item, t.ACTIVATION_STATE)
    wrong = [] if ended.value in (t.PRELOADING_ABORTED, t.READY_FOR_PRELOAD) else [ended]  # M4
    if history.value_before(activation) != t.READY_FOR_ACTIVATION:
        wrong += [exchange for exchange in history.reads_of(activation) if exchange.value == t.READY_FOR_ACTIVATION][:1]
    return history.of_reads(cited, expected, [], wrong, readings=("M4",)) if wrong else None
