"""Steps for the single arrows of SMI SD 1.2.1 to 1.3.1, and for the further rounds of their loops."""

from dataclasses import replace
from typing import Any

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.mdm import procedures
from eulynx_fixtures.mdm.procedures import Procedure, last_input, of_item
from eulynx_fixtures.mdm.watching import expect, record
from eulynx_model.expectations.smi import IsPreloaded, NotesActivating, UpdateBegins
from eulynx_steps.phrases import earlier, phrase
from eulynx_steps.smi.words import ITEM, ITEMS, Maintenance, item_of, items_of, mdm_of

_STATE_WITH: dict[str, Any] = {"NotYetPreloadable": "PreloadState", "ReadyForActivation": "ActivationState"}


@phrase(r"the operation state is Maintenance")
def is_in_maintenance(bench: Bench) -> None:
    _expect_beginning(bench, UpdateBegins(only="maintenance"))


@phrase(r"each item is ReadyForPreload, or NotYetPreloadable if it holds data")
def items_are_initialised(bench: Bench) -> None:
    """Checks the first states of all items. With data, either preload state will do (M3)."""
    _expect_beginning(bench, UpdateBegins(only="items"))


@phrase(rf"the update finds {ITEMS} ReadyForActivation")
def items_hold_data(bench: Bench, item: str) -> None:
    _expect_beginning(
        bench, UpdateBegins(only="items", preloaded=tuple(named.name for named, _ in items_of(bench, item)))
    )


@phrase(r"the initialisation of the update is done")
def initialisation_is_done(bench: Bench) -> None:
    _expect_beginning(bench, UpdateBegins(only="done"))


@phrase(rf"the MDM reads (?P<variable>CurrentVersion|PreloadedVersion) of {ITEM}")
def reads(bench: Bench, variable: str, item: str) -> None:
    bench.call(mdm_of(bench).connection.read([(item_of(bench, item)[0].name, variable)]))


@phrase(r"the MDM writes the item's attributes")
def writes_attributes(bench: Bench) -> None:
    bench.call(earlier(mdm_of(bench).preload, "starts a preload").describe())


@phrase(r"the MDM writes the file")
def writes_file(bench: Bench) -> None:
    bench.call(earlier(mdm_of(bench).preload, "starts a preload").send())


@phrase(rf"{ITEM} becomes (?P<value>{'|'.join(_STATE_WITH)})")
def becomes(bench: Bench, item: str, value: str) -> None:
    """Checks one of the two states that follow the end of a preload."""
    named, version = item_of(bench, item)
    expect(
        bench, of_item(mdm_of(bench), IsPreloaded(item=named.name, version=version.version, only=_STATE_WITH[value]))
    )


@phrase(rf"it is recorded whether {ITEM} is seen Activating")
def notes_activating(bench: Bench, item: str) -> None:
    record(bench, of_item(mdm_of(bench), NotesActivating(item=item_of(bench, item)[0].name)))


@phrase(rf"{ITEM} becomes NotYetActivatable with the new version")
def is_activated(bench: Bench, item: str) -> None:
    """Checks the end of the activation that the MDM has started. An item that is declared to reboot must do that."""
    mdm = mdm_of(bench)
    procedure = Procedure(mdm)
    bench.call(procedure.follow_activation(last_input(mdm), *item_of(bench, item)))
    bench.memory(Maintenance).owed += procedure.owed
    for _, watched in procedure.owed:
        record(bench, watched)


@phrase(rf"the MDM goes on to (?P<work>preload|activate|preload and activate) {ITEMS}, from the second")
def goes_on(bench: Bench, work: str, item: str) -> None:
    """Runs the loop for all but the first item. A Then on each preload or activation speaks for the first one too."""
    procedure = Procedure(mdm_of(bench))
    for named, version in items_of(bench, item)[1:]:
        if "preload" in work:
            bench.call(procedure.preload(named, version))
        if "activate" in work:
            bench.call(procedure.activate(named, version))
    bench.memory(Maintenance).owed += procedure.owed


def _expect_beginning(bench: Bench, arrow: UpdateBegins) -> None:
    expect(bench, replace(procedures.update_begins(mdm_of(bench)), expectation=arrow))
