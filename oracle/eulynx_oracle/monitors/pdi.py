"""The order of one signal's telegrams in the PDI connection (Eu.Doc.119), as far as listening can tell.

The two directions cross on the way. So the signal's state follows its own telegrams alone, and a command only ever
widens what it may send next.
"""

from enum import StrEnum
from math import inf

from eulynx_codecs import sci
from eulynx_oracle import rows
from eulynx_oracle.monitors.tally import Rows, Rule, Tally


class Stage(StrEnum):
    UNKNOWN = "in an unknown state"
    IDLE = "with no PDI connection"
    VERSION_UNEQUAL = "after the versions had differed"
    READY_FOR_INITIALISATION = "before Msg_Start_Initialisation"
    SENDING_STATUS = "during its initialisation"
    ESTABLISHED = "in an established connection"
    SUSPENDED = "while it was suspended"


_STATUS = (sci.MsgIndicatedSignalAspect, sci.MsgSetLuminosity)
_REPORTING = (Stage.SENDING_STATUS, Stage.ESTABLISHED, Stage.UNKNOWN)


def _row(number: int) -> Rows:
    return (f"Eu.Gen-SCI.{number}",)


class PdiMonitor:
    def __init__(self, tally: Tally, device: int, grace_s: float, stage: Stage) -> None:
        self._tally = tally
        self._device = device
        self._grace_s = grace_s
        self.stage = stage
        self._version_checks = 0
        """Not yet answered."""
        self._asked_to_initialise = self._released = self._establishing = False
        self._reports_end = inf
        self._ended_by = 0
        self._reported: set[type] = set()

    def lose_track(self) -> None:
        self.stage, self._reports_end, self._establishing = Stage.UNKNOWN, inf, False
        self._version_checks = max(self._version_checks, 1)  # for all we know
        self._asked_to_initialise = self._released = True

    def command(self, ref: int, t: float, telegram: sci.SciTelegram) -> None:
        match telegram:
            case sci.CdPdiVersionCheck():
                if self.stage is Stage.UNKNOWN:
                    self._asked_to_initialise = self._released = False
                self._version_checks += 1
                self._establishing = True
            case sci.CdInitialisationRequest():
                if self.stage in (Stage.IDLE, Stage.VERSION_UNEQUAL) and self._establishing:
                    expected = "Cd_Initialisation_Request only after a match"
                    observed = "sent it with no Msg_PDI_Version_Check that reported one"
                    self._tally.broke(Rule.PDI_ORDER, 1 - self._device, _row(375), expected, observed, ref)
                self._asked_to_initialise = True
            case sci.CdClosePdi(reason=sci.CloseReason.CHECKSUM_MISMATCH):
                self.lose_track()  # the signal has no transition for it
            case sci.CdClosePdi() | sci.CdReleasePdiForMaintenance():
                self._released |= isinstance(telegram, sci.CdReleasePdiForMaintenance)
                self._establishing = False
                self._end_reports(ref, t)
            case _ if self._establishing and self.stage is not Stage.UNKNOWN:
                observed = f"sent {telegram.NAME} before the PDI connection was established"
                self._tally.remark(Rule.PDI_ORDER, 1 - self._device, "early", observed, ref)

    def message(self, ref: int, t: float, telegram: sci.SciTelegram) -> None:
        if isinstance(telegram, _STATUS):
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
                if self.stage is Stage.IDLE and not self._version_checks:
                    self._untimely(
                        _row(285), "only in a PDI connection, or in answer to a version check", ref, telegram
                    )
                self._leave(Stage.SUSPENDED, ref, t)
            case sci.MsgPdiAvailable():
                if self.stage not in (Stage.SUSPENDED, Stage.UNKNOWN) and not self._released:
                    self._untimely(_row(290 if self.stage is Stage.IDLE else 280), "only when suspended", ref, telegram)
                self._released = False
                self._leave(Stage.IDLE, ref, t)
            case sci.MsgResetPdi():
                if self.stage in (Stage.IDLE, Stage.SUSPENDED):
                    observed = f"sent Msg_Reset_PDI {self.stage}, for which Eu.Doc.119 has no transition"
                    self._tally.remark(Rule.PDI_ORDER, self._device, "reset", observed, ref)
                self._leave(Stage.UNKNOWN if self.stage is Stage.SUSPENDED else Stage.IDLE, ref, t)

    def _version_answer(self, ref: int, telegram: sci.MsgPdiVersionCheck) -> None:
        if self._version_checks:
            self._version_checks -= 1
            self._tally.held(Rule.PDI_ORDER, self._device, ref)
        elif self.stage is not Stage.UNKNOWN:
            self._untimely(_row(284), "only in answer to Cd_PDI_Version_Check", ref, telegram)
        matched = telegram.result is sci.VersionResult.MATCH
        self.stage, self._reports_end = Stage.READY_FOR_INITIALISATION if matched else Stage.VERSION_UNEQUAL, inf

    def _start(self, ref: int, telegram: sci.SciTelegram) -> None:
        if self.stage is Stage.READY_FOR_INITIALISATION and self._asked_to_initialise:
            self._tally.held(Rule.PDI_ORDER, self._device, ref, _row(264))
        elif self.stage is not Stage.UNKNOWN:
            self._untimely(_row(264), "only in answer to Cd_Initialisation_Request after a match", ref, telegram)
        self.stage, self._asked_to_initialise, self._reported = Stage.SENDING_STATUS, False, set()

    def _status(self, ref: int, t: float, telegram: sci.SciTelegram) -> None:
        if self.stage is Stage.SENDING_STATUS:
            self._reported.add(type(telegram))
        if t > self._reports_end:
            observed = f"sent {telegram.NAME} {t - self._reports_end + self._grace_s:.1f} s after the end"
            expected = "no status report once the PDI connection has ended"
            self._tally.broke(Rule.PDI_ORDER, self._device, (rows.REPORT,), expected, observed, ref, self._ended_by)
        elif self.stage not in _REPORTING and self._reports_end == inf:
            self._untimely((rows.REPORT,), "only from Msg_Start_Initialisation on", ref, telegram)

    def _completion(self, ref: int, telegram: sci.SciTelegram) -> None:
        if self.stage is Stage.SENDING_STATUS:
            if missing := [kind.NAME for kind in _STATUS if kind not in self._reported]:
                expected = "aspect and luminosity to be reported before Msg_Initialisation_Completed"
                observed = f"completed the initialisation with no {' and no '.join(missing)}"
                self._tally.broke(Rule.PDI_ORDER, self._device, (rows.REPORT, *_row(267)), expected, observed, ref)
            else:
                self._tally.held(Rule.PDI_ORDER, self._device, ref, _row(267))
                self._tally.held(Rule.TELEGRAMS, self._device, ref, ("Eu.SCI-XX.PDI.140",))
        elif self.stage is not Stage.UNKNOWN:
            self._untimely(_row(267), "only after Msg_Start_Initialisation and the status", ref, telegram)
        self.stage, self._establishing = Stage.ESTABLISHED, False

    def _leave(self, stage: Stage, ref: int, t: float) -> None:
        if self.stage in _REPORTING:
            self._end_reports(ref, t)  # reports can trail the signal's own telegram too (L14)
        self.stage, self._establishing = stage, False

    def _end_reports(self, ref: int, t: float) -> None:
        if self._reports_end == inf:
            self._reports_end, self._ended_by = t + self._grace_s, ref

    def _untimely(self, cited: Rows, when: str, ref: int, telegram: sci.SciTelegram) -> None:
        observed = f"sent it {self.stage}"
        self._tally.broke(Rule.PDI_ORDER, self._device, cited, f"{telegram.NAME} {when}", observed, ref)
