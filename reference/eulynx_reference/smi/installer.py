"""What activated data does to the signal."""

import hashlib
from collections.abc import Sequence

from eulynx_model.profile.signal import Signal
from eulynx_model.profile.smi import Item
from eulynx_reference.maintenance import MaintainedSignal
from eulynx_reference.smi.data import Data


def enters_checksum(item: Item) -> bool:
    """Tells whether an item enters the PDI checksum (Eu.LS.755 to 757)."""
    return item.kind == "engineering" or (item.kind == "configuration" and item.safety_relevant)


def configured(factory: Signal, installed: Sequence[tuple[Item, Data]]) -> Signal:
    """Returns the configuration, given the data that differs from the baseline versions."""
    for item, data in installed:
        if item.kind == "configuration" and item.safety_relevant and data.settings.default_luminosity:
            factory = factory.model_copy(update={"default_luminosity": data.settings.default_luminosity})
    return factory


def safety_data(covered: Sequence[tuple[Item, Data]]) -> bytes:
    return b"".join(sorted(item.name.encode() + data.digest for item, data in covered))


class Installer:
    """The non-volatile memory of one signal. It leaves the factory with every item at its baseline version."""

    def __init__(self, signal: MaintainedSignal) -> None:
        self.signal = signal
        self.factory = signal.configuration
        self.installed: dict[str, tuple[Item, Data]] = {}

    def version(self, item: Item) -> str:
        return self.installed[item.name][1].version if item.name in self.installed else item.baseline.version

    def install(self, item: Item, data: Data) -> None:
        self.installed[item.name] = item, data
        self.apply()

    def booting(self) -> None:
        """Does nothing: installed data outlasts a reset and a loss of supply."""

    def apply(self) -> None:
        changed = [(item, data) for item, data in self.installed.values() if not _is_baseline(item, data)]
        covered = [(item, data) for item, data in changed if self.enters_checksum(item)]
        self.signal.install(self.configuration(changed), safety_data(covered))

    def configuration(self, changed: Sequence[tuple[Item, Data]]) -> Signal:
        return configured(self.factory, changed)

    def enters_checksum(self, item: Item) -> bool:
        return enters_checksum(item)


def _is_baseline(item: Item, data: Data) -> bool:
    try:
        with item.baseline.file.open("rb") as file:
            return hashlib.file_digest(file, "sha256").digest() == data.digest
    except OSError:
        return False
