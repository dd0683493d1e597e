"""Faults in the signal's PDI machine, at least one for each transition. The numbers are Eu.Gen-SCI requirements."""

from collections.abc import Sequence

from eulynx_codecs import sci
from eulynx_codecs.sci import CloseReason, ResetReason
from eulynx_reference.controller import controller_of
from eulynx_reference.deviation import Deviation, fault
from eulynx_reference.deviations.terms import (
    CONTROL_ASPECT,
    ESSENTIAL_STATES,
    generic_requirements,
    ls_requirements,
    pdi_requirements,
    sd,
)
from eulynx_reference.pdi import Pdi
from eulynx_reference.sender import Sender
from eulynx_reference.states import PdiState


def _misled(
    name: str, summary: str, transitions: Sequence[int], source: PdiState, event: str, target: PdiState
) -> Deviation:
    """Makes a fault by which, in `source`, the input `event` silently leads to `target`."""

    class Misled(Pdi):
        pass

    def handle(self: Pdi) -> None:
        if self.state is source:
            self.enter(target)
        else:
            getattr(super(Misled, self), event)()

    setattr(Misled, getattr(Pdi, event).__name__, handle)
    return Deviation(name, summary, (Misled,), tuple(pdi_requirements(*transitions)))


_READY, _READY_NO_SCP = PdiState.READY_FOR_PDI, PdiState.READY_FOR_PDI_NO_SCP
_NOT_READY, _NOT_READY_NO_SCP = PdiState.NOT_READY_FOR_PDI, PdiState.NOT_READY_FOR_PDI_NO_SCP

READINESS = (
    _misled(
        "readiness-lost-without-link",
        "Does not become ready for PDI while it has no safe connection.",
        [560],
        _NOT_READY_NO_SCP,
        "ready",
        _NOT_READY_NO_SCP,
    ),
    _misled(
        "link-makes-ready",
        "Takes a new safe connection for readiness.",
        [562],
        _NOT_READY_NO_SCP,
        "scp_established",
        _READY,
    ),
    _misled(
        "stays-ready-without-link",
        "Stays ready for PDI if it stops being so while it has no safe connection.",
        [565],
        _READY_NO_SCP,
        "not_ready",
        _READY_NO_SCP,
    ),
    _misled(
        "link-makes-unready",
        "Forgets that it is ready when a safe connection comes up.",
        [567],
        _READY_NO_SCP,
        "scp_established",
        _NOT_READY,
    ),
    _misled(
        "readiness-lost-with-link",
        "Does not become ready for PDI if the safe connection came up first.",
        [290],
        _NOT_READY,
        "ready",
        _NOT_READY,
    ),
    _misled(
        "link-loss-makes-ready",
        "Is ready for PDI after losing the safe connection while it was not.",
        [558],
        _NOT_READY,
        "scp_terminated",
        _READY_NO_SCP,
    ),
    _misled("stays-ready", "Stays ready for PDI through a reset or fallback.", [285], _READY, "not_ready", _READY),
    _misled(
        "link-loss-makes-unready",
        "Forgets that it is ready when an idle safe connection ends.",
        [563],
        _READY,
        "scp_terminated",
        _NOT_READY_NO_SCP,
    ),
    _misled(
        "link-loss-ends-suspension",
        "Is ready for PDI after losing the safe connection while suspended.",
        [568],
        PdiState.SUSPENDED,
        "scp_terminated",
        _READY_NO_SCP,
    ),
    _misled(
        "never-says-available", "Ends a suspension without PDI_Available.", [280], PdiState.SUSPENDED, "ready", _READY
    ),
)


@fault("available-unasked", breaks=pdi_requirements(290))
class AvailableUnasked(Pdi):
    """Sends PDI_Available when it becomes ready, although it was not suspended."""

    def ready(self) -> None:
        if self.state is _NOT_READY:
            self.element.sender.generic(sci.MsgPdiAvailable)
        super().ready()


@fault("silent-when-not-ready", breaks=pdi_requirements(289))
class SilentWhenNotReady(Pdi):
    """Does not answer a version check while it is not ready."""

    def version_check(self, version: int) -> None:
        if self.state is not _NOT_READY:
            super().version_check(version)


@fault("never-says-not-available", breaks=pdi_requirements(271), diagrams=sd("2.3.1"))
class NeverSaysNotAvailable(Pdi):
    """Gives up a PDI connection with no word, and keeps the safe connection."""

    def not_ready(self) -> None:
        if self.state.active:
            self.suspend()
        else:
            super().not_ready()


# Establishing


@fault("connects-only-once", breaks=pdi_requirements(284, 254, 247))
class ConnectsOnlyOnce(Pdi):
    """Answers no version check after a normal close, until the safe connection or its readiness is renewed."""

    deaf = False

    def close(self, reason: CloseReason) -> None:
        super().close(reason)
        self.deaf = reason is CloseReason.NORMAL_CLOSE

    def enter(self, state: PdiState) -> None:
        self.deaf = False
        super().enter(state)

    def version_check(self, version: int) -> None:
        if not self.deaf:
            super().version_check(version)


@fault("accepts-any-version", breaks=[*pdi_requirements(254, 257), *generic_requirements(84, 86, 87)])
class AcceptsAnyVersion(Pdi):
    """Answers that the versions match whatever it is offered."""

    def matches(self, version: int) -> bool:
        return True


@fault("accepts-older-version", breaks=[*pdi_requirements(254, 257), *generic_requirements(84, 86, 87)])
class AcceptsOlderVersion(Pdi):
    """Answers that the versions match if it is offered a lower one."""

    def matches(self, version: int) -> bool:
        return version <= self.element.profile.sci.pdi_version


@fault(
    "rejects-own-version",
    breaks=[*pdi_requirements(254, 257), *generic_requirements(84, 86, 87), *ls_requirements(385)],
)
class RejectsOwnVersion(Pdi):
    """Answers that the versions differ when they are equal."""

    def matches(self, version: int) -> bool:
        return False


@fault("echoes-offered-version", breaks=[*pdi_requirements(257), *generic_requirements(88, 90), *ls_requirements(385)])
class EchoesOfferedVersion(Pdi):
    """On a mismatch, names the interlocking's version as its own."""

    offered = 0

    def version_check(self, version: int) -> None:
        self.offered = version
        super().version_check(version)

    def answer_version(self, match: bool) -> None:
        if match:
            super().answer_version(match)
        else:
            self.element.sender.generic(sci.MsgPdiVersionCheck, sci.VersionResult.NO_MATCH, self.offered)
            self.enter(PdiState.VERSION_UNEQUAL)


@fault("initialises-despite-mismatch", breaks=pdi_requirements(257, 262, 264, 276))
class InitialisesDespiteMismatch(Pdi):
    """Says that the versions differ, and then accepts an initialisation request."""

    def answer_version(self, match: bool) -> None:
        super().answer_version(match)
        self.enter(PdiState.READY_FOR_INITIALISATION)


@fault("initialises-without-version-check", breaks=pdi_requirements(264, 284, 286))
class InitialisesWithoutVersionCheck(Pdi):
    """Accepts an initialisation request with no version check before it."""

    def initialisation_request(self) -> None:
        if self.state is _READY:
            self.element.sequencer.post(self.element.essential.pdi_connection_started)
            self.enter(PdiState.READY_FOR_INITIALISATION)
        super().initialisation_request()


def _omits(name: str, kind: type[sci.SciTelegram], transition: int) -> Deviation:
    class Omits(Sender):
        def send(self, telegram: sci.SciTelegram) -> None:
            if not isinstance(telegram, kind):
                super().send(telegram)

    return Deviation(name, f"Never sends {kind.NAME}.", (Omits,), tuple(pdi_requirements(transition)))


OMISSIONS = (
    _omits("no-start-initialisation", sci.MsgStartInitialisation, 264),
    _omits("no-initialisation-completed", sci.MsgInitialisationCompleted, 267),
)


# Ending


def _ignores_close(reason: CloseReason, transition: int, code_requirement: int) -> Deviation:
    class IgnoresClose(Pdi):
        def close(self, given: CloseReason) -> None:
            if given is not reason:
                super().close(given)

    words = reason.name.lower().split("_")
    return Deviation(
        f"ignores-close-{'-'.join(words)}",
        f"Keeps the PDI connection when it is closed with the reason '{' '.join(words)}'.",
        (IgnoresClose,),
        (*pdi_requirements(transition), *generic_requirements(code_requirement)),
        diagrams=tuple(sd("2.3.2" if reason is CloseReason.NORMAL_CLOSE else "")),
    )


CLOSES = (
    _ignores_close(CloseReason.PROTOCOL_ERROR, 510, 203),
    _ignores_close(CloseReason.FORMAL_TELEGRAM_ERROR, 508, 204),
    _ignores_close(CloseReason.CONTENT_TELEGRAM_ERROR, 509, 205),
    _ignores_close(CloseReason.NORMAL_CLOSE, 247, 206),
    _ignores_close(CloseReason.OTHER_VERSION_REQUIRED, 506, 207),
    _ignores_close(CloseReason.TIMEOUT, 507, 208),
)


@fault("ignores-close-while-establishing", breaks=pdi_requirements(247, 506, 507, 508, 509, 510))
class IgnoresCloseWhileEstablishing(Pdi):
    """Takes Close_PDI only once the connection is established."""

    def close(self, reason: CloseReason) -> None:
        if self.state is PdiState.ESTABLISHED:
            super().close(reason)


@fault("answers-close", breaks=pdi_requirements(247, 506, 507, 508, 509, 510), diagrams=sd("2.3.2"))
class AnswersClose(Pdi):
    """Answers Close_PDI with Reset_PDI."""

    def close(self, reason: CloseReason) -> None:
        self.untimely()


@fault("ignores-release", breaks=pdi_requirements(248, 281))
class IgnoresRelease(Pdi):
    """Keeps the PDI connection when it is released for maintenance."""

    def release(self) -> None:
        pass


@fault("release-only-closes", breaks=[*pdi_requirements(248, 280, 281), ESSENTIAL_STATES])
class ReleaseOnlyCloses(Pdi):
    """Takes a release for maintenance for a normal close."""

    def release(self) -> None:
        self.close(CloseReason.NORMAL_CLOSE)


@fault("ignores-link-loss", breaks=[*pdi_requirements(556), ESSENTIAL_STATES, CONTROL_ASPECT])
class IgnoresLinkLoss(Pdi):
    """Keeps the PDI connection, and its aspect, when the safe connection is lost."""

    def scp_terminated(self) -> None:
        if not self.state.active or not controller_of(self.element).connection.offered:
            super().scp_terminated()


@fault("ends-silently-on-error", breaks=pdi_requirements(276, 277, 278))
class EndsSilentlyOnError(Pdi):
    """Ends the PDI connection after a bad telegram, but sends no Reset_PDI."""

    def error(self, reason: ResetReason) -> None:
        if self.state.active:
            self.end(_READY)


@fault("carries-on-after-reset-pdi", breaks=[*pdi_requirements(276, 277, 278), CONTROL_ASPECT])
class CarriesOnAfterResetPdi(Pdi):
    """Sends Reset_PDI, but keeps the connection and its aspect."""

    def error(self, reason: ResetReason) -> None:
        if self.state.active:
            self.element.sender.generic(sci.MsgResetPdi, reason)


@fault("locks-out-after-reset-pdi", breaks=pdi_requirements(276, 277, 278, 284))
class LocksOutAfterResetPdi(Pdi):
    """Is not ready for a new PDI connection after it has sent Reset_PDI."""

    def error(self, reason: ResetReason) -> None:
        if self.state.active:
            super().error(reason)
            self.enter(_NOT_READY)


@fault("deaf-after-checksum-close", breaks=[ESSENTIAL_STATES, *pdi_requirements(284)])
class DeafAfterChecksumClose(Pdi):
    """Answers no version check ever again, once a connection has been closed for a checksum mismatch."""

    deaf = False

    def close(self, reason: CloseReason) -> None:
        self.deaf |= reason is CloseReason.CHECKSUM_MISMATCH
        super().close(reason)

    def version_check(self, version: int) -> None:
        if not self.deaf:
            super().version_check(version)
