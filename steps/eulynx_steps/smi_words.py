"""The words that SMI phrases share for items, and what they mean for a profile."""

from collections.abc import Callable
from dataclasses import replace

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.mdm.mdm import Mdm
from eulynx_fixtures.mdm.watching import Watch, expect
from eulynx_model.errors import LacksMeansError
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
_ONE = "|".join([*_ROLES, "the largest item", r'the item "[^"]+"', "that item"])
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


def mdm_of(bench: Bench) -> Mdm:
    return bench.attach(Mdm)


def items_of(bench: Bench, words: str) -> list[tuple[Item, ItemVersion]]:
    """Each with the version that is sent for it. Items that reboot come last, and fill a role only if no other can."""
    if words in ("that item", "those items"):
        if "items" not in bench.notes:
            raise LacksMeansError(f'"{words}" needs an earlier step that names one')
    else:
        chosen = _chosen(sorted(mdm_of(bench).smi.items, key=lambda item: item.reboots), words)
        if not chosen:
            raise LacksMeansError(f"needs {words} in [[smi.items]]")
        bench.notes["items"] = [(item, item.slow if words == "the slow item" else item.different) for item in chosen]
    items: list[tuple[Item, ItemVersion]] = bench.notes["items"]
    return items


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
    if words == "the largest item":
        return sorted(items, key=lambda item: item.different.file.stat().st_size)[-1:]
    if words.startswith('the item "'):
        return [item for item in items if item.name == words.split('"')[1]]
    return [item for item in items if _ROLES[words](item)][:1]
