"""The SMI information model. The official one is not public, so this is the project's default binding."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any

from eulynx_reference.smi.data import Transfer
from eulynx_reference.smi.machine import SmiMachine
from eulynx_reference.smi.presentation import Presentation
from eulynx_reference.smi.states import Slot
from eulynx_transport.opcua.server import ClientChannel, caller
from eulynx_transport.opcua.server_nodes import OBJECTS, Enumeration, Ids, Nodes, RefusedError, Type, standard_name

NAMESPACE = "urn:eulynx-conformance:reference:smi"
_WRITE_AND_ERASE = 0b0110  # the only mode of FileType.Open that makes sense for a preload


def add(nodes: Nodes, machines: Sequence[SmiMachine], presentation: Presentation) -> None:
    enumerations = {
        name: nodes.add_enumeration(name, tuple(map(presentation.spelling, values)))
        for name, values in (
            ("OperationState", presentation.operation_states),
            ("PreloadState", presentation.preload_states),
            ("ActivationState", presentation.activation_states),
        )
    }
    for machine in machines:
        _Subsystem(nodes, machine, presentation, enumerations)


class _Subsystem:
    """The top-level node of one signal, named by its SubS_ID (Eu.DK.548)."""

    def __init__(
        self, nodes: Nodes, machine: SmiMachine, presentation: Presentation, enumerations: dict[str, Enumeration]
    ) -> None:
        self._nodes, self._machine, self._presentation, self._enumerations = nodes, machine, presentation, enumerations
        self._handles = count(1)
        self._open: tuple[int, Transfer | None] = 0, None
        self._locks: dict[str, tuple[int, ClientChannel]] = {}
        """For an item whose file is open, the handle and who holds it."""
        node = nodes.add_object(OBJECTS, machine.signal.identity.technical_id, reference=Ids.Organizes)
        stimuli: dict[str, Callable[[], bool]] = {
            "RegistrationsReady": lambda: machine.registrations_ready(caller.get()),
            "StartAsyncPreload": machine.start_async_preload,
            "MaintainingFinished": machine.maintaining_finished,
            "AbortUpdateProcess": machine.update_aborted,
            "MDMRequestReset": machine.request_reset,
            "MDMSafeMaintenance": machine.safe_maintenance,
        }
        for name, stimulus in stimuli.items():
            nodes.add_method(node, name, partial(self._stimulate, stimulus))
        self._state(node, "OperationState", lambda: "Maintenance" if machine.maintenance else "NotMaintenance")
        for slot in machine.slots:
            self._add_item(nodes.add_object(node, slot.item.name), slot)
        self._variable(node, presentation.initialisation_flag, Type.Boolean, lambda: machine.initialised)

    def _add_item(self, node: Any, slot: Slot) -> None:
        machine, nodes = self._machine, self._nodes
        self._variable(node, "CurrentVersion", Type.String, lambda: machine.installer.version(slot.item))
        self._variable(node, "PreloadedVersion", Type.String, lambda: slot.preloaded_version)
        self._state(node, "PreloadState", lambda: self._presentation.preload_state(slot))
        self._state(node, "ActivationState", lambda: self._presentation.activation_state(slot))
        self._attribute(node, "ConfigurationItemId", Type.String, slot, "identifier")
        self._attribute(node, "IsSafetyRelevant", Type.Boolean, slot, "safety_relevant")
        self._attribute(node, "ChecksumValue", Type.ByteString, slot, "checksum")
        nodes.add_method(node, "Activate", partial(self._stimulate, lambda: machine.activate(slot)))
        self._add_file(nodes.add_object(node, "PreloadFile", Ids.FileType), slot)

    def _add_file(self, node: Any, slot: Slot) -> None:
        """Adds a FileType (OPC 10000-20, 4.2), for writing only."""
        handle = {"FileHandle": Type.UInt32}

        def transfer() -> Transfer | None:
            return self._machine.transfer if self._machine.current is slot else None

        def size() -> int:
            return running.size if (running := transfer()) else 0

        def unsupported(*arguments: object) -> None:
            raise RefusedError("BadNotSupported")

        properties: list[tuple[str, Any, Callable[[], Any]]] = [
            ("Size", Type.UInt64, size),
            ("Writable", Type.Boolean, lambda: True),
            ("UserWritable", Type.Boolean, lambda: True),
            ("OpenCount", Type.UInt16, lambda: int(transfer() is not None)),
        ]
        for name, kind, read in properties:
            self._variable(node, standard_name(name), kind, read, is_property=True)
        methods: list[tuple[str, Callable[..., Any], dict[str, Any], Any]] = [
            ("Open", partial(self._open_file, slot), {"Mode": Type.Byte}, ("FileHandle", Type.UInt32)),
            ("Write", partial(self._write_file, slot), handle | {"Data": Type.ByteString}, None),
            ("Close", partial(self._close_file, slot), handle, None),
            ("Read", unsupported, handle | {"Length": Type.Int32}, ("Data", Type.ByteString)),
            ("GetPosition", unsupported, handle, ("Position", Type.UInt64)),
            ("SetPosition", unsupported, handle | {"Position": Type.UInt64}, None),
        ]
        for name, handler, inputs, output in methods:
            self._nodes.add_method(node, standard_name(name), handler, inputs, output)

    def _open_file(self, slot: Slot, mode: int) -> int:
        if mode != _WRITE_AND_ERASE:
            raise RefusedError("BadInvalidArgument")
        self._machine.mdm_acted()
        if (lock := self._locks.get(slot.item.name)) and not lock[1].is_over:
            raise RefusedError("BadNotWritable")
        if not self._machine.preload_started(slot):
            raise RefusedError(self._presentation.refusal or "BadNotWritable")
        self._open = next(self._handles), self._machine.transfer
        if self._presentation.locks_files:
            self._locks[slot.item.name] = self._open[0], caller.get()
        return self._open[0]

    def _write_file(self, slot: Slot, handle: int, data: bytes | None) -> None:
        self._stimulate(lambda: self._is_open(handle) and self._machine.preload_data(slot, data or b""))

    def _close_file(self, slot: Slot, handle: int) -> None:
        if self._locks.get(slot.item.name) == (handle, caller.get()):
            del self._locks[slot.item.name]
        self._stimulate(lambda: self._is_open(handle) and self._machine.preload_finished(slot))

    def _is_open(self, handle: int) -> bool:
        if self._machine.transfer and self._open != (handle, self._machine.transfer):
            raise RefusedError("BadInvalidArgument")
        return self._machine.transfer is not None

    def _stimulate(self, stimulus: Callable[[], bool]) -> None:
        self._machine.mdm_acted()
        if not stimulus() and self._presentation.refusal:
            raise RefusedError(self._presentation.refusal)

    def _state(self, node: Any, name: str, read: Callable[[], str]) -> None:
        self._variable(node, name, self._enumerations[name], lambda: self._presentation.spelling(read()))

    def _attribute(self, node: Any, name: str, kind: Any, slot: Slot, field: str) -> None:
        empty = getattr(Slot(slot.item), field)

        def write(value: object) -> None:
            self._machine.mdm_acted()
            setattr(slot, field, value if isinstance(value, type(empty)) else empty)

        self._variable(node, name, kind, lambda: getattr(slot, field), on_write=write)

    def _variable(self, node: Any, name: Any, kind: Any, read: Callable[[], Any], **options: Any) -> None:
        variable = self._nodes.add_variable(node, name, kind, read(), on_read=self._machine.mdm_acted, **options)
        self._machine.observers.append(lambda: variable.set(read()))
