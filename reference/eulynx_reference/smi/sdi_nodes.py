"""The part of the EULYNX diagnostic model (Baseline 4 Release 3) that tells a light signal's state.

The whole model would take seconds to load. The types that are used keep its names and numbers.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from eulynx_reference.smi.diagnostics import OPERATION_STATUS, PDI_STATUS, Diagnostics
from eulynx_reference.smi.machine import SmiMachine
from eulynx_transport.opcua.server_nodes import OBJECTS, Enumeration, Ids, Nodes, Type

NAMESPACE = "http://twin.eulynx.eu/generic"

TYPES: dict[str, tuple[int, str | None]] = {
    "SubsystemType": (1002, None),
    "FieldElementType": (1008, "SubsystemType"),
    "LightSignalType": (1080, "FieldElementType"),
    "LightPointType": (1069, None),
    "LightPointSingleLampType": (1125, "LightPointType"),
    "LightPointSingleFilamentType": (1102, None),
    "InterfaceType": (1150, None),
    "SCI_PDI_Type": (1152, "InterfaceType"),
    "SCI_LS_PDI_Type": (1163, "SCI_PDI_Type"),
}
"""Each with its number and its supertype."""

ENUMERATIONS: dict[str, tuple[int, tuple[str, ...]]] = {
    "FieldElementOperationStatus": (3072, tuple(OPERATION_STATUS.values())),
    "PdiConnectionStatus": (3073, ("UnKnown", *dict.fromkeys(PDI_STATUS.values()))),
    "ConnectionStatus": (
        3009,
        ("Unknown", "NotAvailableNotConnected", "AvailableNotConnected", "Connected", "NotConnectedDisturbed"),
    ),
    "StatusTechnical": (3002, ("Unknown", "Ok", "Warning", "FailureNonCritical", "FailureCritical")),
    "NightDay": (3038, ("Unknown", "Day", "Night")),
    "LogicalLightPointStatus": (3120, ("Unknown", "SwitchedOff", "SwitchedOn", "Flashing")),
    "FilamentStatus": (3090, ("Unknown", "Ok", "Failure")),
    "LampWireRole": (3048, ("n/a", "MainFilament", "AuxiliaryFilament")),
}

_ENUMERATION_OF = {
    "OperationStatus": "FieldElementOperationStatus",
    "Connectionstatus": "PdiConnectionStatus",
    "LuminosityCommanded": "NightDay",
    "LuminosityCurrent": "NightDay",
}
"""Any other enumerated variable has the name of its type."""


def add(nodes: Nodes, machines: Sequence[SmiMachine], diagnostics: type[Diagnostics]) -> None:
    model = _Model(nodes, diagnostics)
    for machine in machines:
        model.add_signal(machine)


class _Model:
    def __init__(self, nodes: Nodes, diagnostics: type[Diagnostics]) -> None:
        self._nodes, self._diagnostics = nodes, diagnostics
        self._types: dict[str, Any] = {}
        for name, (number, parent) in TYPES.items():
            self._types[name] = nodes.add_type(name, self._types[parent] if parent else Ids.BaseObjectType, number)
        self._enumerations: dict[str, Enumeration] = {
            name: nodes.add_enumeration(name, values, number) for name, (number, values) in ENUMERATIONS.items()
        }
        self._connects_to = nodes.add_reference_type("ConnectsTo", Ids.HierarchicalReferences, 4006)
        groups = nodes.add_object(OBJECTS, "ProductGroupSet", Ids.FolderType, Ids.Organizes, number=5009)
        self._signals = nodes.add_object(groups, "LightSignalProductGroupSet", Ids.FolderType, number=5126)

    def add_signal(self, machine: SmiMachine) -> None:
        nodes, types = self._nodes, self._types
        identity, configuration = machine.signal.identity, machine.signal.configuration
        signal = nodes.add_object(self._signals, identity.technical_id, types["LightSignalType"])
        for name, kind, value in (
            ("SubsystemIdentification", Type.String, identity.technical_id),
            ("OperationalIdentifier", Type.Byte, list(identity.operational_id.ljust(20, "_").encode("latin-1"))),
            ("IsLuminosityChangeable", Type.Boolean, configuration.luminosity_changeable),
        ):
            nodes.add_variable(signal, name, kind, value, is_property=True)
        self._follow(machine, signal, lambda reading: reading.signal())
        pdi = nodes.add_object(signal, "SCI_LS_PDI", types["SCI_LS_PDI_Type"], self._connects_to)
        self._follow(machine, pdi, lambda reading: reading.pdi())
        for lamp in configuration.lamps:
            self._add_lamp(machine, signal, lamp)

    def _add_lamp(self, machine: SmiMachine, signal: Any, lamp: str) -> None:
        nodes = self._nodes
        point = nodes.add_object(signal, lamp, self._types["LightPointSingleLampType"])
        nodes.add_variable(point, "Label", Type.String, lamp, is_property=True)
        self._follow(machine, point, lambda reading: reading.light_point(lamp))
        filament = nodes.add_object(point, "MainFilament", self._types["LightPointSingleFilamentType"])
        nodes.add_variable(filament, "Role", self._enumerations["LampWireRole"], "MainFilament", is_property=True)
        self._follow(machine, filament, lambda reading: reading.filament(lamp))

    def _follow(self, machine: SmiMachine, node: Any, part: Callable[[Diagnostics], Mapping[str, object]]) -> None:
        def read() -> Mapping[str, object]:
            return part(self._diagnostics(machine.signal.configuration, machine.diagnosis))

        def update() -> None:
            for name, value in read().items():
                variables[name].set(value)

        variables = {
            name: self._nodes.add_variable(node, name, self._kind(name, value), value) for name, value in read().items()
        }
        machine.observers.append(update)

    def _kind(self, name: str, value: object) -> Any:
        return Type.Byte if isinstance(value, list) else self._enumerations[_ENUMERATION_OF.get(name, name)]
