"""Faults in what activated data does, and in the PDI checksum that covers it."""

from collections.abc import Sequence

from eulynx_model.profile.signal import Signal
from eulynx_model.profile.smi import Item
from eulynx_reference.deviations.smi import smi_fault
from eulynx_reference.element import Element
from eulynx_reference.smi.data import Data
from eulynx_reference.smi.installer import Installer
from eulynx_reference.smi.machine import SmiMachine
from eulynx_reference.smi.states import Slot


@smi_fault("installs-nothing", 87, 88, diagrams="1.2.1 1.2.3")
class InstallsNothing(Installer):
    """Goes through the states of an activation, and keeps its old data and version."""

    def install(self, item: Item, data: Data) -> None:
        pass


@smi_fault("data-has-no-effect", 88, also="Eu.LS.756")
class DataHasNoEffect(Installer):
    """Reports the new version, and goes on with the old configuration."""

    def configuration(self, changed: Sequence[tuple[Item, Data]]) -> Signal:
        return self.factory


@smi_fault("data-lost-on-reset", 87, 88)
class DataLostOnReset(Installer):
    """Boots with the data that it left the factory with."""

    def booting(self) -> None:
        self.installed.clear()
        self.apply()


@smi_fault("installs-on-preload", 81, 98, diagrams="1.2.2 1.3.1")
class InstallsOnPreload(SmiMachine):
    """Installs a file as soon as it is complete, without waiting for its activation."""

    def accept(self, slot: Slot, data: Data) -> None:
        super().accept(slot, data)
        self.installer.install(slot.item, data)


@smi_fault("pdi-checksum-never-changes", also="Eu.LS.756 Eu.LS.757")
class PdiChecksumNeverChanges(Element):
    """Reports the PDI checksum of its first data, whatever has been activated since."""

    @property
    def checksum(self) -> bytes:
        return self.identity.checksum


@smi_fault("pdi-checksum-omits-engineering", also="Eu.LS.757")
class PdiChecksumOmitsEngineering(Installer):
    """Leaves the engineering data out of the PDI checksum."""

    def enters_checksum(self, item: Item) -> bool:
        return item.kind != "engineering" and super().enters_checksum(item)


@smi_fault("pdi-checksum-covers-all", also="Eu.LS.755")
class PdiChecksumCoversAll(Installer):
    """Takes configuration data that is not safety-relevant into the PDI checksum."""

    def enters_checksum(self, item: Item) -> bool:
        return item.kind != "firmware"
