"""The words that SMI phrases share for items, and what they mean for a profile."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.mdm.mdm import Mdm
from eulynx_fixtures.mdm.watching import Watch, expect
from eulynx_model.errors import BenchError, LacksMeansError
from eulynx_model.events import Event
from eulynx_model.expectations.smi import Timer
from eulynx_model.profile.smi import Item, ItemVersion

_ROLES: dict[str, Callable[[Item], object]] = {
    "the item": lambda item: True,
    "the firmware": lambda item: item.kind == "firmware",
    "the engineering data": lambda item: item.kind == "engineering",
    "the safety-relevant configuration": lambda item: item.kind == "configuration" and item.safety_relevant,
    "the other configuration": lambda item: item.kind == "configuration" and not item.safety_relevant,
    "the data with a checksum": lambda item: item.kind != "firmware" and item.uses_checksum,
    "the item that reboots": lambda item: item.reboots,
    "the item that sets the luminosity": lambda item: item.different.default_luminosity,
    "the slow item": lambda item: item.slow,
}
_ONE = "|".join([*_ROLES, "the first item", "the largest item", r'the item "[^"]+"', "that item"])
ITEM = rf"(?P<item>{_ONE})"
ITEMS = rf"(?P<item>{_ONE}|each item|each item that needs no reboot|those items)"
TIMERS: dict[str, Timer] = {
    "Con_tmax_SMI_Connection": "smi_connection_s",
    "Con_tmax_Response_MDM": "response_mdm_s",
    "Con_tmax_DataTransmission": "data_transmission_s",
    "Con_tmax_DataInstallation": "data_installation_s",
}
TIMER = "|".join(TIMERS)
CONTROL = r"(?P<control>as a control, )?"
"""Shows that what was refused works in the right state. If it does not, the scenario is inconclusive."""


@dataclass
class Maintenance:
    """What the SMI steps of a scenario have done so far."""

    items: list[tuple[Item, ItemVersion]] = field(default_factory=list)
    """Those last named, each with the version that is sent for it."""
    release: Event | None = None
    question: Event | None = None
    """The last version check that asked whether PDI is available."""
    owed: list[tuple[str, Watch]] = field(default_factory=list)
    """What the MDM's last procedure leaves for a Then to check, by "preload" or "activation"."""


def mdm_of(bench: Bench) -> Mdm:
    return bench.attach(Mdm)


def items_of(bench: Bench, words: str) -> list[tuple[Item, ItemVersion]]:
    """Returns the items that a step names, each with the version that is sent for it.

    Items that reboot come last, and fill a role only if no other can.
    """
    maintenance = bench.memory(Maintenance)
    if words in ("that item", "those items"):
        if not maintenance.items:
            raise BenchError(f'"{words}" needs an earlier step that names one')
    else:
        chosen = _chosen(sorted(mdm_of(bench).smi.items, key=lambda item: item.reboots), words)
        if not chosen:
            raise LacksMeansError(f"needs {words} in [[smi.items]]")
        maintenance.items = [(item, (words == "the slow item" and item.slow) or item.different) for item in chosen]
    return maintenance.items


def item_of(bench: Bench, words: str) -> tuple[Item, ItemVersion]:
    return items_of(bench, words)[0]


def expect_smi(bench: Bench, watched: Watch, control: str = "") -> None:
    if control:
        watched = replace(watched, expectation=watched.expectation.model_copy(update={"control": True}))
    expect(bench, watched)


def _chosen(items: list[Item], words: str) -> list[Item]:
    if words == "each item":
        return items
    if words == "each item that needs no reboot":
        return [item for item in items if not item.reboots] or items[:1]
    if words == "the first item":
        return items[:1]
    if words == "the largest item":
        return sorted(items, key=lambda item: item.different.file.stat().st_size)[-1:]
    if words.startswith('the item "'):
        return [item for item in items if item.name == words.split('"')[1]]
    return [item for item in items if _ROLES[words](item)][:1]
