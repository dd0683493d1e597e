"""Faults of the interlocking in one transition or entry action of S_SCI_EfeS_Prim."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from eulynx_codecs.sci import CloseReason
from eulynx_model.rig import PrimaryState as State
from eulynx_reference.deviation import INTERLOCKING, Deviation
from eulynx_reference.deviations.interlocking_terms import COMMAND, VERSIONS, il_fault, primary
from eulynx_reference.deviations.terms import generic_requirements, pdi_requirements
from eulynx_reference.interlocking.primary import Primary
from eulynx_reference.interlocking.transitions import START, TRANSITIONS, Event, Transition

_NEEDS_VERSIONS = (359, 397, 471)


def _configuration(number: int) -> str:
    return VERSIONS if number in _NEEDS_VERSIONS else INTERLOCKING


def _altered(number: int, name: str, summary: str, also: Sequence[str] = (), **changes: Any) -> Deviation:
    """Makes a fault that takes the transition with these changes. Without any, it swallows the event."""

    class Altered(Primary):
        def take(self, transition: Transition) -> None:
            if transition is not TRANSITIONS[number]:
                super().take(transition)
            elif changes:
                super().take(replace(transition, **changes))

    breaks = [*pdi_requirements(number), *also, *primary()]
    return il_fault(name, breaks, _configuration(number), summary=summary)(Altered)


def _added(name: str, summary: str, breaks: Sequence[str], *rows: Transition) -> Deviation:
    """Makes a fault with transitions that the standard does not have."""

    class Added(Primary):
        def transition(self, event: Event) -> Transition | None:
            added = (row for row in rows if row.event is event and self.state in row.sources)
            return next(added, None) or super().transition(event)

    return il_fault(name, breaks, summary=summary)(Added)


def _misnamed(number: int, state: State, shown: State) -> Deviation:
    class Misnamed(Primary):
        @property
        def shown_state(self) -> State:
            return shown if self.state is state else super().shown_state

    name = f"hides-{state.lower().replace('_', '-')}"
    summary = f"Tells the logic {shown} while it is in {state}."
    return il_fault(name, primary(number), _configuration(number), summary=summary)(Misnamed)


_CLEAR, _DISABLE, _ENABLE = ([requirement] for requirement in pdi_requirements(457, 458, 460))
_TIMER = pdi_requirements(438)

SWALLOWED = [
    _altered(330, "misses-loss-when-disconnected", "Does not notice that RaSTA goes down while it is disabled."),
    _altered(331, "ignores-enable", "Cannot be enabled while RaSTA is up.", _ENABLE),
    _altered(334, "misses-rasta-when-disconnected", "Does not notice that RaSTA comes up while it is disabled."),
    _altered(335, "ignores-enable-without-rasta", "Cannot be enabled while RaSTA is down.", _ENABLE),
    _altered(338, "misses-loss-when-locked", "Does not notice that RaSTA goes down during a lock-out."),
    _altered(339, "ignores-clear-error", "Cannot be cleared of a lock-out while RaSTA is up.", _CLEAR),
    _altered(342, "misses-rasta-when-locked", "Does not notice that RaSTA comes up during a lock-out."),
    _altered(343, "ignores-clear-error-without-rasta", "Cannot be cleared of a lock-out while RaSTA is down.", _CLEAR),
    _altered(350, "ignores-disable-without-rasta", "Cannot be disabled while it waits for RaSTA.", _DISABLE),
    _altered(353, "ignores-available", "Stays suspended after Msg_PDI_Available."),
    _altered(377, "ignores-completion", "Takes no notice of Msg_Initialisation_Completed."),
    _altered(380, "ignores-start", "Takes no notice of Msg_Start_Initialisation."),
    _altered(387, "ignores-not-available", "Takes no notice of Msg_PDI_Not_Available."),
    _altered(388, "ignores-protocol-reset", "Takes no notice of Msg_Reset_PDI for a protocol error."),
    _altered(389, "ignores-content-reset", "Takes no notice of Msg_Reset_PDI for a content error."),
    _altered(390, "ignores-formal-reset", "Takes no notice of Msg_Reset_PDI for a formal error."),
    _altered(394, "ignores-release", "Cannot release a signal for maintenance."),
    _altered(395, "ignores-disable", "Cannot disable an active connection.", _DISABLE),
    _altered(397, "stalls-between-versions", "Closes for another version, and waits for its timer to ask for it."),
    _altered(398, "misses-loss", "Keeps an active connection's state when RaSTA goes down."),
    _altered(472, "stays-suspended-over-loss", "Still waits for Msg_PDI_Available on a new safe connection."),
    _altered(473, "ignores-disable-when-suspended", "Cannot disable a suspended connection.", _DISABLE),
]

MISLED = [
    _altered(
        334, "connects-though-disabled", "Starts establishing when RaSTA comes up, though disabled.", target=START
    ),
    _altered(338, "loss-ends-lock-out", "Forgets a lock-out when RaSTA goes down.", target=State.REQUESTED_NO_SCP),
    _altered(342, "rasta-ends-lock-out", "Forgets a lock-out when RaSTA comes up again.", target=START),
    _altered(339, "clear-error-disables", "Is disabled once a lock-out is cleared.", target=State.DISCONNECTED),
    _altered(349, "waits-for-second-enable", "Must be enabled again once RaSTA is up.", target=State.DISCONNECTED),
    _altered(
        364, "gives-up-at-timeout", "Closes at the timeout, and does not try again.", _TIMER, target=State.SUSPENDED
    ),
    _altered(374, "checksum-locks-out", "Locks a signal with another checksum out.", target=State.IMPERMISSIBLE),
    _altered(387, "polls-unavailable-signal", "Asks again at once after Msg_PDI_Not_Available.", target=START),
    _altered(388, "retries-after-protocol-reset", "Starts again after a reset for a protocol error.", target=START),
    _altered(389, "retries-after-content-reset", "Starts again after a reset for a content error.", target=START),
    _altered(390, "retries-after-formal-reset", "Starts again after a reset for a formal error.", target=START),
    _altered(391, "retries-after-protocol-error", "Closes for a protocol error, and starts again.", target=START),
    _altered(392, "retries-after-formal-error", "Closes for a formal error, and starts again.", target=START),
    _altered(393, "retries-after-content-error", "Closes for a content error, and starts again.", target=START),
    _altered(394, "release-disables", "Is disabled, not suspended, after a release.", target=State.DISCONNECTED),
    _altered(398, "loss-disables", "Is disabled once RaSTA has gone down.", target=State.DISCONNECTED_NO_SCP),
]

SILENT = [
    _altered(358, "no-release-for-version", "Suspends without a release when no version is left.", sends=None),
    _altered(359, "no-close-for-version", "Asks for another version without closing first.", sends=None),
    _altered(364, "no-close-at-timeout", "Asks again at the timeout without closing first.", _TIMER, sends=None),
    _altered(374, "no-release-for-checksum", "Suspends without a release when the checksum differs.", sends=None),
    _altered(375, "no-initialisation-request", "Waits for the status without asking for it.", sends=None),
    _altered(391, "no-close-for-protocol-error", "Locks out for a protocol error without closing.", sends=None),
    _altered(392, "no-close-for-formal-error", "Locks out for a formal error without closing.", sends=None),
    _altered(393, "no-close-for-content-error", "Locks out for a content error without closing.", sends=None),
    _altered(394, "no-release", "Suspends for maintenance without telling the signal.", sends=None),
    _altered(395, "no-close-when-disabled", "Disconnects without telling the signal.", sends=None),
]

WRONG_REASONS = [
    _altered(
        number,
        f"wrong-reason-for-{occasion.replace(' ', '-')}",
        f"Gives the close reason 0x{reason:02X} for {occasion}.",
        generic_requirements(code, 202),
        sends=reason,
    )
    for number, code, occasion, reason in (
        (391, 203, "protocol errors", CloseReason.NORMAL_CLOSE),
        (392, 204, "formal errors", CloseReason.NORMAL_CLOSE),
        (393, 205, "content errors", CloseReason.NORMAL_CLOSE),
        (395, 206, "disabling", CloseReason.PROTOCOL_ERROR),
        (359, 207, "another version", CloseReason.NORMAL_CLOSE),
        (364, 208, "timeouts", CloseReason.NORMAL_CLOSE),
    )
]

CLOSES_FOR_CHECKSUM = _altered(
    374, "closes-for-checksum", "Closes, and does not release, for a checksum.", sends=CloseReason.CHECKSUM_MISMATCH
)

ADDED = [
    _added(
        "disable-ends-lock-out",
        "Forgets a lock-out when it is disabled and enabled.",
        primary(339, 343, 457),
        Transition([State.IMPERMISSIBLE], Event.DISABLE, State.DISCONNECTED),
        Transition([State.IMPERMISSIBLE_NO_SCP], Event.DISABLE, State.DISCONNECTED_NO_SCP),
    ),
    _added(
        "enable-ends-lock-out",
        "Takes an enable for the clearing of a lock-out.",
        primary(339, 343, 457),
        Transition([State.IMPERMISSIBLE], Event.ENABLE, START),
        Transition([State.IMPERMISSIBLE_NO_SCP], Event.ENABLE, State.REQUESTED_NO_SCP),
    ),
    _added(
        "available-ends-lock-out",
        "Forgets a lock-out on Msg_PDI_Available.",
        primary(339, 353, 457),
        Transition([State.IMPERMISSIBLE], Event.AVAILABLE, START),
    ),
    _added(
        "available-enables",
        "Starts establishing on Msg_PDI_Available, though disabled.",
        primary(331, 353, 458),
        Transition([State.DISCONNECTED], Event.AVAILABLE, START),
    ),
    _added(
        "enable-ends-suspension",
        "Asks a suspended signal again when the operator enables it.",
        primary(353, 331),
        Transition([State.SUSPENDED], Event.ENABLE, START),
    ),
    _added(
        "release-ends-lock-out",
        "Takes a release for maintenance for the clearing of a lock-out.",
        primary(339, 394, 457),
        Transition([State.IMPERMISSIBLE], Event.INITIATE_MAINTENANCE, State.SUSPENDED),
    ),
    _added(
        "not-available-ends-lock-out",
        "Forgets a lock-out on Msg_PDI_Not_Available.",
        primary(339, 387, 457),
        Transition([State.IMPERMISSIBLE], Event.NOT_AVAILABLE, State.SUSPENDED),
    ),
    _added(
        "clearing-enables",
        "Connects a disabled signal when the operator clears an error.",
        primary(331, 339, 458),
        Transition([State.DISCONNECTED], Event.RESET_SEVERE_ERROR, START),
    ),
    _added(
        "completed-ends-suspension",
        "Takes Msg_Initialisation_Completed from a suspended signal.",
        primary(353, 377),
        Transition([State.SUSPENDED], Event.INITIALISATION_COMPLETED, State.ESTABLISHED),
    ),
    _added(
        "completes-without-version-check",
        "Takes Msg_Initialisation_Completed in place of the answer to its version check.",
        [*primary(391, 377), COMMAND],
        Transition([START], Event.INITIALISATION_COMPLETED, State.ESTABLISHED),
    ),
    _added(
        "completes-without-start",
        "Takes Msg_Initialisation_Completed without a Msg_Start_Initialisation.",
        primary(391, 377, 380),
        Transition([State.WAITING_FOR_INITIALISATION], Event.INITIALISATION_COMPLETED, State.ESTABLISHED),
    ),
]

MISNAMED = [
    _misnamed(329, State.DISCONNECTED, State.DISCONNECTED_NO_SCP),
    _misnamed(333, State.DISCONNECTED_NO_SCP, State.DISCONNECTED),
    _misnamed(337, State.IMPERMISSIBLE, State.SUSPENDED),
    _misnamed(341, State.IMPERMISSIBLE_NO_SCP, State.REQUESTED_NO_SCP),
    _misnamed(348, State.REQUESTED_NO_SCP, State.DISCONNECTED_NO_SCP),
    _misnamed(354, State.SUSPENDED, State.DISCONNECTED),
    _misnamed(362, State.ESTABLISHED, State.RECEIVING_STATUS),
    _misnamed(378, State.RECEIVING_STATUS, State.ESTABLISHED),
    _misnamed(381, State.WAITING_FOR_INITIALISATION, State.WAITING_FOR_VERSION_CHECK),
    _misnamed(384, State.WAITING_FOR_VERSION_CHECK, State.REQUESTED_NO_SCP),
    _misnamed(471, State.OTHER_VERSION_REQUIRED, State.DISCONNECTED),
]


def _keeping_a_clearing(name: str, given_in: State, summary: str) -> Deviation:
    class KeepsClearing(Primary):
        _kept = False

        def handle(self, event: Event) -> bool:
            keeps = event is Event.RESET_SEVERE_ERROR and self.state is given_in
            handled = super().handle(event)
            if self._kept and self.state is State.IMPERMISSIBLE:
                self._kept = False
                super().handle(Event.RESET_SEVERE_ERROR)
            self._kept = (self._kept or keeps) and event is not Event.SCP_TERMINATED
            return handled

    return il_fault(name, primary(339), summary=summary)(KeepsClearing)


KEEPING_A_CLEARING = [
    _keeping_a_clearing(
        "keeps-early-clearing", State.ESTABLISHED, "Ends a lock-out by a clearing that came before it."
    ),
    _keeping_a_clearing("uses-clearing-twice", State.IMPERMISSIBLE, "Ends two lock-outs by one clearing."),
]
