"""Checks on the PDI connection (Eu.Doc.119) and on the essential states that show in it (Eu.Doc.20)."""

from typing import Literal

from pydantic import Field

from eulynx_model.expectations.base import Expectation


class Connects(Expectation):
    """A PDI connection comes about."""

    KIND = "connects"

    aspect: str | None = Field(None, description="Has no effect; stored evidence has it")
    luminosities: tuple[str, ...] = Field((), description="Has no effect; stored evidence has it")


class RefusesConnection(Expectation):
    """No PDI connection comes about, as in FALLBACK_MODE."""

    KIND = "refuses-connection"


class EndsConnection(Expectation):
    """The device says that PDI is not available, or lets the safe connection drop."""

    KIND = "connection-ends"


class AnswersVersionCheck(Expectation):
    KIND = "pdi-version"

    match: bool


class StartsInitialisation(Expectation):
    KIND = "pdi-start"


class CompletesInitialisation(Expectation):
    KIND = "pdi-completion"


class SendsNoPdiTelegram(Expectation):
    KIND = "pdi-silence"

    further: bool = Field(False, description="One answer may come first")
    for_s: float = Field(0, description="Watch for this long, if that is longer than an answer may take")
    halting: bool = Field(False, description="The rig has halted the device, so it may fall silent")
    stray: bool = Field(False, description="Our telegram has no transition, so Msg_Reset_PDI only earns a remark")


class ReactsSomehow(Expectation):
    """The standard leaves the reaction open, so it is only noted."""

    KIND = "pdi-any-reaction"
    ONLY_OBSERVES = True


class Resets(Expectation):
    """Msg_Reset_PDI answers a telegram that breaks a rule."""

    KIND = "pdi-reset"

    error: Literal["PROTOCOL_ERROR", "FORMAL_TELEGRAM_ERROR", "CONTENT_TELEGRAM_ERROR"]
    may_ignore: bool = Field(False, description="No official source makes it an error of this connection")


class NotesStrayCommand(Expectation):
    """Notes whether a command outside an established connection is obeyed."""

    KIND = "pdi-stray-command"
    ONLY_OBSERVES = True


class AnswersNotAvailable(Expectation):
    KIND = "pdi-not-available"


class IsStillUnready(Expectation):
    """The safe connection last changed while the device cannot yet have been ready."""

    KIND = "pdi-still-unready"


class BecomesReadySilently(Expectation):
    KIND = "pdi-silently-ready"


class SaysAvailable(Expectation):
    KIND = "pdi-available"

    timed: bool = Field(False, description="Measure Con_tmax_No_Maintenance")
    if_linked: bool = Field(False, description="The device may have given up the safe connection instead")


class RefusesUnknownPeer(Expectation):
    """No PDI connection comes about under a RaSTA ID that is not the configured one."""

    KIND = "pdi-stranger"


class AnswersCommand(Expectation):
    """An element answers the command that its profile declares harmless."""

    KIND = "answers-command"

    answer: str


class IgnoresCommands(Expectation):
    """An element answers none of the harmless commands that were meant for another. It may reset the connection."""

    KIND = "ignores-commands"

    answer: str
