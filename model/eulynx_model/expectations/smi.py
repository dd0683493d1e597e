"""Checks on maintenance (Eu.Doc.120) and on the diagnostic data."""

from typing import Literal

from pydantic import Field, JsonValue

from eulynx_model.expectations.base import Expectation

Timer = Literal["smi_connection_s", "response_mdm_s", "data_transmission_s", "data_installation_s"]


class OnSmi(Expectation):
    control: bool = Field(
        False, description="It shows that what was refused works in the right state, so it cannot fail the device"
    )


class OnItem(OnSmi):
    item: str


class OnVersion(OnItem):
    version: str


class IsConnected(OnSmi):
    KIND = "smi-connected"


class CallsMdm(OnSmi):
    KIND = "smi-calls"


class UpdateBegins(OnSmi):
    KIND = "smi-update-begins"

    preloaded: tuple[str, ...] = Field((), description="The items that hold data")
    only: Literal["maintenance", "items", "done"] | None = Field(None, description="The one arrow that it speaks for")


class NoUpdateBegins(OnSmi):
    KIND = "smi-no-update"


class UpdateIsOver(OnSmi):
    KIND = "smi-update-over"


class Reboots(OnSmi):
    KIND = "smi-reboots"


class DoesNotReboot(OnSmi):
    KIND = "smi-no-reboot"


class ReadyOnlyWithData(OnItem):
    KIND = "smi-ready-only-with-data"


class IsPreloading(OnItem):
    KIND = "smi-preloading"


class IsNotPreloading(OnItem):
    KIND = "smi-not-preloading"


class IsPreloaded(OnVersion):
    KIND = "smi-preloaded"

    only: Literal["PreloadState", "ActivationState"] | None = Field(
        None, description="The one state that it speaks for"
    )


class IsActivating(OnItem):
    KIND = "smi-activating"

    slow: bool = Field(False, description="The installation is declared to outlast its timer")


class NotesActivating(OnItem):
    """Notes whether Activating was seen. It may be too brief for that (M7)."""

    KIND = "smi-notes-activating"
    ONLY_OBSERVES = True


class IsActivated(OnVersion):
    KIND = "smi-activated"


class InstallationIsOver(OnVersion):
    KIND = "smi-installation-over"


class IsAborted(OnItem):
    KIND = "smi-aborted"


class ItemTimesOut(OnItem):
    KIND = "smi-item-times-out"


class HasVersion(OnVersion):
    KIND = "smi-version"


class OffersPdiAtOnce(OnSmi):
    KIND = "smi-finishes"


class UpdateTimesOut(OnSmi):
    KIND = "smi-update-times-out"


class UpdateEnds(OnSmi):
    KIND = "smi-update-ends"

    timers: tuple[Timer, ...] = Field(description="Those that may run out first, one after the other")


class WithholdsPdi(OnSmi):
    KIND = "smi-pdi-withheld"


class GrantsPdi(OnSmi):
    KIND = "smi-pdi-available"


class ChecksumCoversItem(OnItem):
    KIND = "smi-pdi-checksum"


class PdiIsUndisturbed(OnSmi):
    KIND = "smi-pdi-undisturbed"


class SdiAgrees(Expectation):
    KIND = "sdi-agrees"

    values: dict[str, list[JsonValue]] = Field(description="For each name, the values that are accepted")
    any: bool = Field(False, description="Where there are several of a name, one of them is enough")
