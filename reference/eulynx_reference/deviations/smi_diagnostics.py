"""Faults in the diagnostic interface: SDI says one thing, while SCI and the lamps say another."""

from collections.abc import Callable
from dataclasses import replace

from eulynx_reference.deviation import Deviation, fault, variation
from eulynx_reference.maintenance import Diagnosis
from eulynx_reference.smi.diagnostics import Diagnostics
from eulynx_reference.smi.machine import SmiMachine
from eulynx_reference.smi.samples import MDM_CONFIGURATION

_LAG_S = 0.2
_OTHER_LUMINOSITY = {"Day": "Night", "Night": "Day"}

Values = dict[str, str | list[int]]


def _fault(name: str) -> Callable[[type], Deviation]:
    return fault(f"sdi-{name}", breaks=["Eu.LS.8086", "Eu.LS.643"], configuration=MDM_CONFIGURATION)


@_fault("aspect-stuck")
class AspectStuck(Diagnostics):
    """Always gives the most restrictive aspect as the current one."""

    def signal(self) -> Values:
        return super().signal() | {"SignalVectorCurrent": list(self.configuration.most_restrictive.vector)}


@_fault("echoes-command")
class EchoesCommand(Diagnostics):
    """Gives the commanded aspect as the current one, even if it has degraded."""

    def signal(self) -> Values:
        values = super().signal()
        if self.diagnosis.commanded_aspect:
            values["SignalVectorCurrent"] = values["SignalVectorCommanded"]
        return values


@_fault("luminosity-swapped")
class LuminositySwapped(Diagnostics):
    """Gives day for night, and night for day."""

    def signal(self) -> Values:
        values = super().signal()
        return values | {"LuminosityCurrent": _OTHER_LUMINOSITY.get(str(values["LuminosityCurrent"]), "Unknown")}


@_fault("never-operational")
class NeverOperational(Diagnostics):
    """Says that it waits for PDI while it is operational."""

    def signal(self) -> Values:
        values = super().signal()
        if values["OperationStatus"] == "Operational":
            values["OperationStatus"] = "InitialisingWaitingForPdi"
        return values


@_fault("pdi-always-established")
class PdiAlwaysEstablished(Diagnostics):
    """Gives the PDI connection as established, whatever its state."""

    def pdi(self) -> dict[str, str]:
        return super().pdi() | {"Connectionstatus": "ActiveEstablished"}


@_fault("lamps-always-off")
class LampsAlwaysOff(Diagnostics):
    """Gives every light point as switched off."""

    def light_point(self, lamp: str) -> dict[str, str]:
        return super().light_point(lamp) | {"LogicalLightPointStatus": "SwitchedOff"}


@_fault("hides-lamp-fault")
class HidesLampFault(SmiMachine):
    """Gives every lamp as sound."""

    def diagnosis_changed(self, diagnosis: Diagnosis) -> None:
        super().diagnosis_changed(replace(diagnosis, broken_lamps=frozenset()))


@variation("sdi-lags", configuration=MDM_CONFIGURATION)
class Lags(SmiMachine):
    """Updates its diagnostic data points a fifth of a second after SCI."""

    def diagnosis_changed(self, diagnosis: Diagnosis) -> None:
        update = super().diagnosis_changed
        self.schedule(_LAG_S, lambda: update(diagnosis))
