"""Faults of a field element that is no light signal, and of a controller that mixes kinds."""

from eulynx_codecs import sci
from eulynx_model.profile.element import OwnTelegram
from eulynx_reference.any_element import AnyElement
from eulynx_reference.controller import Controller
from eulynx_reference.deviation import DEFAULT_CONFIGURATION, fault
from eulynx_reference.element import Element
from eulynx_reference.pdi import Pdi
from eulynx_reference.receiver import Receiver
from eulynx_reference.sender import Sender
from eulynx_reference.states import PdiState

_POINT = "point"
_MIXED = f"{DEFAULT_CONFIGURATION}-mixed"


@fault("element-status-incomplete", breaks=["Eu.Gen-SCI.267"], configuration=_POINT, suite="pdi")
class StatusIncomplete(AnyElement):
    """Leaves the last telegram out of its status."""

    def status(self) -> list[OwnTelegram]:
        return super().status()[:-1]


@fault("element-status-too-long", breaks=["Eu.SCI-XX.PDI.48"], configuration=_POINT, suite="pdi")
class StatusTooLong(Sender):
    """Sends its own telegrams with a byte too many."""

    def encode(self, telegram: sci.SciTelegram) -> bytes:
        return super().encode(telegram) + b"\0" * (not telegram.GENERIC)


@fault("element-ignores-commands", breaks=["Eu.Gen.3294"], configuration=_POINT, suite="pdi")
class IgnoresCommands(AnyElement):
    """Answers no command of its own."""

    def commanded(self, command: sci.ElementTelegram) -> None:
        """Drops it."""


@fault("element-obeys-any-sender", breaks=["Eu.Gen-SCI.277"], configuration=_POINT, suite="pdi")
class ObeysAnySender(Receiver):
    """Checks the sender of generic telegrams only."""

    def sender_is_known(self, telegram: sci.SciTelegram) -> bool:
        return not telegram.GENERIC or super().sender_is_known(telegram)


@fault("element-obeys-any-receiver", breaks=["Eu.Gen-SCI.277"], configuration=_POINT, suite="pdi")
class ObeysAnyReceiver(Receiver):
    """Checks the receiver of generic telegrams only."""

    def is_for_us(self, telegram: sci.SciTelegram) -> bool:
        return not telegram.GENERIC or super().is_for_us(telegram)


@fault("generic-for-similar-name", breaks=["Eu.Gen-SCI.277"], suite="pdi")
class GenericForSimilarName(Receiver):
    """Takes a generic telegram for any receiver whose name begins like its own."""

    def is_for_us(self, telegram: sci.SciTelegram) -> bool:
        begins_so = telegram.GENERIC and telegram.receiver.startswith(self.element.identity.technical_id[:-1])
        return begins_so or super().is_for_us(telegram)


@fault("element-poses-as-signal", breaks=["Eu.SCI-XX.PDI.53"], configuration=_MIXED, suite="pdi")
class PosesAsSignal(Sender):
    """Gives the generic telegrams of every element the protocol type of a light signal."""

    def encode(self, telegram: sci.SciTelegram) -> bytes:
        return sci.encode(telegram) if telegram.GENERIC else super().encode(telegram)


class _HandsToAll(Controller):
    TELEGRAM: type[sci.SciTelegram]

    def addressees(self, message: bytes) -> list[Element]:
        is_that = int.from_bytes(message[1:3], "little") == self.TELEGRAM.MESSAGE_TYPE
        return self.elements if is_that else super().addressees(message)


@fault("close-reaches-other-kinds", breaks=["Eu.Gen-SCI.247", "Eu.Gen-SCI.278"], configuration=_MIXED)
class CloseReachesOtherKinds(_HandsToAll):
    """Hands Cd_Close_PDI to every element, so that one of another kind takes it for an error."""

    TELEGRAM = sci.CdClosePdi


@fault("release-reaches-other-kinds", breaks=["Eu.Gen-SCI.248", "Eu.Gen-SCI.277"], configuration=_MIXED)
class ReleaseReachesOtherKinds(_HandsToAll):
    """Hands Cd_Release_PDI_for_Maintenance to every element, so that one of another kind takes it for an error."""

    TELEGRAM = sci.CdReleasePdiForMaintenance


@fault("other-kind-takes-any-version", breaks=["Eu.Gen-SCI.257", "Eu.SCI-XX.PDI.84"], configuration=_MIXED)
class OtherKindTakesAnyVersion(Pdi):
    """An element that is no light signal answers every version with a match."""

    def matches(self, version: int) -> bool:
        return self.element.profile.is_generic or super().matches(version)


@fault("other-kind-outlasts-link", breaks=["Eu.Gen-SCI.556"], configuration=_MIXED)
class OtherKindOutlastsLink(Pdi):
    """An element that is no light signal stays established when the safe connection ends."""

    def scp_terminated(self) -> None:
        if not (self.element.profile.is_generic and self.state is PdiState.ESTABLISHED):
            super().scp_terminated()
