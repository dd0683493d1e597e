"""Judges the order of one field element's telegrams in the PDI connection (Eu.Doc.119).

The two directions cross on the way, so a command only ever widens what the field element may send next.
"""

from math import inf

from eulynx_codecs import sci
from eulynx_oracle.element import FieldElement
from eulynx_oracle.tally import RequirementIds, Rule, Tally
from eulynx_oracle.timeline.pdi_phases import PdiPhase, phase_after

NO_REPEATS = "Eu.SCI-XX.PDI.130"
_REPORTING = (PdiPhase.SENDING_STATUS, PdiPhase.ESTABLISHED, PdiPhase.UNKNOWN)
_MOST_REPEATS = 8
"""Well beyond what the readings tolerate (L1, L2, L8), even for faults that we know nothing of."""


def _cited(number: int) -> RequirementIds:
    return (f"Eu.Gen-SCI.{number}",)


class PdiMonitor:
    def __init__(self, tally: Tally, device: int, grace_s: float, element: FieldElement) -> None:
        self._element, self._reporting = element, element.reporting[:1]
        self._tally = tally
        self._device = device
        self._grace_s = grace_s
        self.phase = PdiPhase.IDLE
        self._version_checks = 0
        """Not yet answered."""
        self._asked_to_initialise = self._released = False
        self._reports_end = inf
        self._ended_by = 0
        self._reported: set[type] = set()
        self._repeats: dict[type, tuple[sci.SciTelegram, float, int]] = {}
        """The last status of each type, since when it has been repeated, and how often."""

    def lose_track(self) -> None:
        self.phase, self._reports_end = PdiPhase.UNKNOWN, inf
        self._version_checks = max(self._version_checks, 1)  # for all we know
        self._asked_to_initialise = self._released = True

    def command(self, ref: int, t: float, telegram: sci.SciTelegram) -> None:
        self._repeats.clear()
        match telegram:
            case sci.CdPdiVersionCheck():
                if self.phase is PdiPhase.UNKNOWN:
                    self._asked_to_initialise = self._released = False
                self._version_checks += 1
            case sci.CdInitialisationRequest():
                self._asked_to_initialise = True
            case sci.CdClosePdi(reason=sci.CloseReason.CHECKSUM_MISMATCH):
                self.lose_track()  # the signal has no transition for it
            case sci.CdClosePdi() | sci.CdReleasePdiForMaintenance():
                self._released |= isinstance(telegram, sci.CdReleasePdiForMaintenance)
                self._end_reports(ref, t)

    def message(self, ref: int, t: float, telegram: sci.SciTelegram) -> None:
        if isinstance(telegram, self._element.status):
            self._status(ref, t, telegram)
            return
        match telegram:
            case sci.MsgPdiVersionCheck():
                self._version_answer(ref, telegram)
            case sci.MsgStartInitialisation():
                self._start(ref, telegram)
            case sci.MsgInitialisationCompleted():
                self._completion(ref, telegram)
            case sci.MsgPdiNotAvailable():
                if self.phase is PdiPhase.IDLE and not self._version_checks:
                    self._untimely(
                        _cited(285), "only in a PDI connection, or in answer to a version check", ref, telegram
                    )
                self._leave(ref, t)
            case sci.MsgPdiAvailable():
                if self.phase not in (PdiPhase.SUSPENDED, PdiPhase.UNKNOWN) and not self._released:
                    self._untimely(
                        _cited(290 if self.phase is PdiPhase.IDLE else 280), "only when suspended", ref, telegram
                    )
                self._released = False
                self._leave(ref, t)
            case sci.MsgResetPdi():
                if self.phase in (PdiPhase.IDLE, PdiPhase.SUSPENDED):
                    observed = f"sent Msg_Reset_PDI {self.phase}, for which Eu.Doc.119 has no transition"
                    self._tally.remark(Rule.PDI_ORDER, self._device, "reset", observed, ref)
                self._leave(ref, t)
        self.phase = phase_after(self.phase, telegram)

    def _version_answer(self, ref: int, telegram: sci.MsgPdiVersionCheck) -> None:
        if self._version_checks:
            self._version_checks -= 1
            self._tally.held(Rule.PDI_ORDER, self._device, ref)
        elif self.phase is not PdiPhase.UNKNOWN:
            self._untimely(_cited(284), "only in answer to Cd_PDI_Version_Check", ref, telegram)
        self._reports_end = inf

    def _start(self, ref: int, telegram: sci.SciTelegram) -> None:
        if self.phase is PdiPhase.READY_FOR_INITIALISATION and self._asked_to_initialise:
            self._tally.held(Rule.PDI_ORDER, self._device, ref, _cited(264))
        elif self.phase is not PdiPhase.UNKNOWN:
            self._untimely(_cited(264), "only in answer to Cd_Initialisation_Request after a match", ref, telegram)
        self._asked_to_initialise, self._reported = False, set()

    def _status(self, ref: int, t: float, telegram: sci.SciTelegram) -> None:
        self._count_repeat(ref, t, telegram)
        if self.phase is PdiPhase.SENDING_STATUS:
            self._reported.add(type(telegram))
        skipped = self.phase is PdiPhase.READY_FOR_INITIALISATION and self._asked_to_initialise
        late, early = t > self._reports_end, self.phase not in _REPORTING and self._reports_end == inf
        if not (self._reporting or (skipped and early)):
            if late or early:
                observed = f"sent {telegram.NAME} with no PDI connection; see whether its own specification allows that"
                self._tally.remark(Rule.PDI_ORDER, self._device, "status", observed, ref)
        elif late:
            observed = f"sent {telegram.NAME} {t - self._reports_end + self._grace_s:.1f} s after the end"
            expected = "no status report once the PDI connection has ended"
            self._tally.broke(Rule.PDI_ORDER, self._device, self._reporting, expected, observed, ref, self._ended_by)
        elif early:
            self._untimely(
                _cited(264) if skipped else self._reporting, "only from Msg_Start_Initialisation on", ref, telegram
            )

    def _count_repeat(self, ref: int, t: float, telegram: sci.SciTelegram) -> None:
        last, since, count = self._repeats.get(type(telegram), (None, t, 0))
        since, count = (since, count + 1) if telegram == last and t - since < 1 else (t, 0)
        self._repeats[type(telegram)] = (telegram, since, count)
        if count == _MOST_REPEATS:
            observed = f"repeated {telegram.NAME} {count} times in a second, unasked"
            cited = (*self._reporting, NO_REPEATS)
            self._tally.broke(Rule.PDI_ORDER, self._device, cited, "a report only of a change", observed, ref)
        elif count == 1 and not self._reporting:
            observed = f"repeated {telegram.NAME} unchanged and unasked; see whether {NO_REPEATS} allows that"
            self._tally.remark(Rule.PDI_ORDER, self._device, "repeat", observed, ref)

    def _completion(self, ref: int, telegram: sci.SciTelegram) -> None:
        if self.phase is PdiPhase.SENDING_STATUS:
            if missing := [kind.NAME for kind in self._element.status if kind not in self._reported]:
                expected = "the whole status to be reported before Msg_Initialisation_Completed"
                observed = f"completed the initialisation with no {' and no '.join(missing)}"
                self._tally.broke(
                    Rule.PDI_ORDER, self._device, (*self._reporting, *_cited(267)), expected, observed, ref
                )
            else:
                self._tally.held(Rule.PDI_ORDER, self._device, ref, _cited(267))
                self._tally.held(Rule.TELEGRAMS, self._device, ref, ("Eu.SCI-XX.PDI.140",))
        elif self.phase is not PdiPhase.UNKNOWN:
            self._untimely(_cited(267), "only after Msg_Start_Initialisation and the status", ref, telegram)

    def _leave(self, ref: int, t: float) -> None:
        if self.phase in _REPORTING:
            self._end_reports(ref, t)  # reports can trail the signal's own telegram too (L14)

    def _end_reports(self, ref: int, t: float) -> None:
        if self._reports_end == inf:
            self._reports_end, self._ended_by = t + self._grace_s, ref

    def _untimely(self, cited: RequirementIds, when: str, ref: int, telegram: sci.SciTelegram) -> None:
        observed = f"sent it {self.phase}"
        self._tally.broke(Rule.PDI_ORDER, self._device, cited, f"{telegram.NAME} {when}", observed, ref)
