"""`[smi.binding]`: where the flows of Eu.Doc.120 are in a device's OPC UA address space.

The official SMI information model is not public, so every default here is an assumption of this project.
A path is browse names joined by `/`. In it, `{technical_id}` stands for the SubS_ID and `{item}` for an item's name.
"""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from eulynx_model.base import Record

_PLACEHOLDERS = ("{technical_id}", "{item}")


def _path(text: str) -> str:
    if not all(text.split("/")):
        raise ValueError(f'{text!r} is not a path of browse names, such as "Maintenance/State"')
    for placeholder in re.findall(r"\{[^{}]*\}", text):
        if placeholder not in _PLACEHOLDERS:
            raise ValueError(f"there is no placeholder {placeholder}; choose from {', '.join(_PLACEHOLDERS)}")
    return text


def _distinct(numbers: dict[str, int]) -> dict[str, int]:
    if len(set(numbers.values())) < len(numbers):
        raise ValueError("two states have the same number")
    return numbers


NodePath = Annotated[str, AfterValidator(_path)]
_Numbers = AfterValidator(_distinct)


class Argument(Record):
    """A constant that a method needs."""

    type: Literal["Boolean", "SByte", "Byte", "Int16", "UInt16", "Int32", "UInt32", "Int64", "UInt64", "String"]
    value: bool | int | str


class Call(Record):
    """A method, called on the object that holds it. A path alone may stand for the table."""

    path: NodePath
    arguments: tuple[Argument, ...] = ()


Method = Annotated[Call, BeforeValidator(lambda value: {"path": value} if isinstance(value, str) else value)]
Alternatives = Annotated[
    tuple[NodePath, ...],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    Field(min_length=1),
]


class SubsystemBinding(Record):
    """Where the subsystem's nodes are. All but `path` count from the subsystem's node."""

    path: NodePath = Field("{technical_id}", description="From Objects to the subsystem's node (Eu.DK.548)")
    registrations_ready: Method = Call(path="RegistrationsReady")
    start_async_preload: Method = Call(path="StartAsyncPreload")
    maintaining_finished: Method = Call(path="MaintainingFinished")
    update_process_aborted: Method = Call(path="AbortUpdateProcess")
    mdm_request_reset: Method = Call(path="MDMRequestReset")
    mdm_safe_maintenance: Method = Call(path="MDMSafeMaintenance")
    operation_state: NodePath = "OperationState"
    initialisation_done: Alternatives = Field(
        ("UpdateInitState", "UpdateIniStateChanged", "UpdateInitStateChanged"),
        description="A Boolean; the first of these that exists",
    )


class ItemBinding(Record):
    """Where an item's nodes are. All but `path` count from the item's node."""

    path: NodePath = Field("{item}", description="From the subsystem's node to an item's")
    preload_state: NodePath = "PreloadState"
    activation_state: NodePath = "ActivationState"
    current_version: NodePath = "CurrentVersion"
    preloaded_version: NodePath = "PreloadedVersion"
    configuration_item_id: NodePath = Field("ConfigurationItemId", description="A String; gets the file's version")
    is_safety_relevant: NodePath = "IsSafetyRelevant"
    checksum_value: NodePath = "ChecksumValue"
    file: NodePath = Field("PreloadFile", description="An object of FileType")
    preload_started: Method | None = Field(None, description="Called before Open; if absent, Open starts the preload")
    preload_finished: Method | None = Field(None, description="Called after Close; if absent, Close finishes it")
    activate: Method = Call(path="Activate")


class StateNumbers(Record):
    """The device's number for each state. A table that is left empty is read from the device's enumeration."""

    operation_state: Annotated[dict[Literal["NotMaintenance", "Maintenance"], int], _Numbers] = {}
    preload_state: Annotated[
        dict[Literal["NotYetPreloadable", "ReadyForPreload", "Preloading", "PreloadingAborted"], int], _Numbers
    ] = {}
    activation_state: Annotated[
        dict[Literal["NotYetActivatable", "ReadyForActivation", "Activating", "ActivationAborted"], int], _Numbers
    ] = {}


class Binding(Record):
    namespace: str | None = Field(None, description="The URI of the browse names' namespace; if absent, any matches")
    subsystem: SubsystemBinding = SubsystemBinding()
    item: ItemBinding = ItemBinding()
    numbers: StateNumbers = StateNumbers()
    checksum_algorithm: Literal["sha256", "sha384", "sha512", "sha1", "md5", "crc32"] = "sha256"
    checksum_encoding: Literal["raw", "hex", "base64"] = Field("raw", description="raw is a ByteString, else a String")
    chunk_bytes: int = Field(60_000, ge=1, le=1 << 24, description="For each Write, unless the device allows less")
