"""Steps that say what the device does on SMI, and what maintenance does to PDI and to the lamps."""

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.mdm import procedures
from eulynx_fixtures.mdm.procedures import last_input, of_item, of_subsystem
from eulynx_fixtures.mdm.watching import Watch, expect, record
from eulynx_model.errors import BenchError, LacksMeansError
from eulynx_model.events import Event, OpcUa, Step, Switched
from eulynx_model.expectations.light_signal import KeepsShowing, Shows
from eulynx_model.expectations.smi import (
    CallsMdm,
    ChecksumCoversItem,
    DoesNotReboot,
    GrantsPdi,
    IsAborted,
    IsActivating,
    IsConnected,
    IsNotPreloading,
    IsPreloading,
    ItemTimesOut,
    NoUpdateBegins,
    OffersPdiAtOnce,
    PdiIsUndisturbed,
    ReadyOnlyWithData,
    UpdateEnds,
    UpdateTimesOut,
    WithholdsPdi,
)
from eulynx_steps.light_signal.words import ASPECT, aspect_of, head_of
from eulynx_steps.phrases import earlier, phrase
from eulynx_steps.smi.words import (
    CONTROL,
    ITEM,
    ITEMS,
    TIMER,
    TIMERS,
    Maintenance,
    expect_smi,
    item_of,
    items_of,
    mdm_of,
)


@phrase(r"each state can be subscribed to and read")
def is_connected(bench: Bench) -> None:
    record(bench, Watch(IsConnected(), last_input(mdm_of(bench))))


@phrase(r"the device has called the MDM")
def has_called(bench: Bench) -> None:
    record(bench, Watch(CallsMdm(), last_input(mdm_of(bench))))


@phrase(rf"{CONTROL}an update begins(?:, with {ITEMS} ready for activation)?")
def update_begins(bench: Bench, item: str = "", control: str = "") -> None:
    """Checks that maintenance is shown unless it is asynchronous, each item has its first states, and initialisation is
    done.
    """
    preloaded = [named for named, _ in items_of(bench, item)] if item else []
    expect_smi(bench, procedures.update_begins(mdm_of(bench), preloaded), control)


@phrase(r"no update begins")
def no_update(bench: Bench) -> None:
    """Checks that the device stays outside an update. Cite the requirements that forbid it."""
    expect(bench, of_subsystem(mdm_of(bench), NoUpdateBegins()))


@phrase(rf"{ITEM} is ready for activation only if it holds data")
def ready_only_with_data(bench: Bench, item: str) -> None:
    expect(bench, of_item(mdm_of(bench), ReadyOnlyWithData(item=item_of(bench, item)[0].name)))


@phrase(rf"{CONTROL}(?:the|each) (?P<step>preload|activation) succeeds")
def succeeds(bench: Bench, step: str, control: str = "") -> None:
    """Checks for Preloading, then NotYetPreloadable and ReadyForActivation; or the new version, with a reboot just if
    declared.
    """
    owed = [expectation for stage, expectation in bench.memory(Maintenance).owed if stage == step]
    if not owed:
        raise BenchError(f"the MDM did not get as far as any {step}")
    for expectation in owed:
        expect_smi(bench, expectation, control)


@phrase(rf"{ITEM} is (?P<negation>not )?Preloading")
def is_preloading(bench: Bench, item: str, negation: str = "") -> None:
    kind = IsNotPreloading if negation else IsPreloading
    expect(bench, of_item(mdm_of(bench), kind(item=item_of(bench, item)[0].name)))


@phrase(rf"{ITEM} is Activating")
def is_activating(bench: Bench, item: str) -> None:
    named, version = item_of(bench, item)
    expect(bench, of_item(mdm_of(bench), IsActivating(item=named.name, slow=version is named.slow)))


@phrase(rf"{ITEM} is (?:PreloadingAborted|ActivationAborted)")
def is_aborted(bench: Bench, item: str) -> None:
    """Checks that it aborts on the MDM's abort, and before its timer."""
    expect(bench, of_item(mdm_of(bench), IsAborted(item=item_of(bench, item)[0].name)))


@phrase(r"the device aborts the (?:preload after Con_tmax_DataTransmission|activation after Con_tmax_DataInstallation)")
def item_times_out(bench: Bench) -> None:
    """Checks that the abort is neither early nor late."""
    expect(bench, of_item(mdm_of(bench), ItemTimesOut(item=item_of(bench, "that item")[0].name)))


@phrase(rf"{ITEMS} (?:still )?ha(?:s|ve) the (?P<which>baseline|new) version")
def has_version(bench: Bench, item: str, which: str) -> None:
    """Reads the current version. Cite the requirements that demand it."""
    for named, version in items_of(bench, item):
        expect(bench, procedures.has_version(mdm_of(bench), named, named.baseline if which == "baseline" else version))


@phrase(r"the device reboots and begins a new update")
def reboots(bench: Bench) -> None:
    """Checks for a reboot. The MDM connects again as soon as it can."""
    mdm = mdm_of(bench)
    if expect(bench, procedures.reboots(bench.anchor if isinstance(bench.anchor, Switched) else last_input(mdm))):
        bench.switchboard.note_fallback(possible=False)


@phrase(r"the device does not reboot")
def does_not_reboot(bench: Bench) -> None:
    expect(bench, of_subsystem(mdm_of(bench), DoesNotReboot()))


@phrase(r"the signal offers PDI at once")
def offers_at_once(bench: Bench) -> None:
    """Checks that PDI is offered on Maintaining_finished, and not before."""
    record(bench, Watch(OffersPdiAtOnce(), last_input(mdm_of(bench))))


@phrase(r"the signal offers PDI after Con_tmax_(?:SMI_Connection|Response_MDM)")
def offers_on_time(bench: Bench) -> None:
    """Checks that the offer is neither early nor late."""
    record(bench, Watch(UpdateTimesOut(), last_input(mdm_of(bench))))


@phrase(rf"the signal offers PDI within (?P<timers>(?:{TIMER})(?: and (?:{TIMER}))*)")
def offers_within(bench: Bench, timers: str) -> None:
    """Allows the timers to run one after the other. Cite the requirements that demand it."""
    ends = UpdateEnds(timers=tuple(TIMERS[timer] for timer in timers.split(" and ")))
    record(bench, Watch(ends, last_input(mdm_of(bench))))


@phrase(r"the signal answers that PDI is (?P<negation>not )?available")
def answers(bench: Bench, negation: str = "") -> None:
    record(bench, Watch(WithholdsPdi() if negation else GrantsPdi(), _question(bench)))


@phrase(r"the PDI checksum covers that item just if it is safety-relevant")
def pdi_checksum(bench: Bench) -> None:
    """Checks the checksum in the last version check. Cite the requirements that demand it."""
    item, _ = item_of(bench, "that item")
    record(bench, Watch(ChecksumCoversItem(item=item.name), _question(bench)))


@phrase(r"the PDI connection has been undisturbed throughout")
def undisturbed(bench: Bench) -> None:
    record(bench, Watch(PdiIsUndisturbed(), _first_action(bench)))


@phrase(rf"the signal has shown {ASPECT} throughout")
def has_shown_throughout(bench: Bench, aspect: str) -> None:
    """Checks the lamps since the MDM first acted after the last Given or release.

    New data may change the luminosity.
    """
    if bench.profile.signal.optics:
        kept = KeepsShowing(aspect=aspect_of(head_of(bench), aspect).name, luminosities=("day", "night"), within_s=0)
        record(bench, Watch(kept, _first_action(bench)))
    else:
        raise LacksMeansError("needs a signal with optics")


@phrase(r"the signal shows the most restrictive aspect in the default luminosity of the new version")
def shows_new_default(bench: Bench) -> None:
    signal, (_, version) = bench.profile.signal, item_of(bench, "that item")
    luminosity = version.default_luminosity or signal.default_luminosity
    bench.expect(Shows(aspect=signal.most_restrictive.name, luminosities=(luminosity,)))


def _question(bench: Bench) -> Event:
    return earlier(bench.memory(Maintenance).question, "asks whether PDI is available")


def _first_action(bench: Bench) -> Event:
    """Returns the step in which the MDM first acted, after the last Given and the last release."""
    step: Step | None = None
    first: Event | None = None
    for event in bench.recorder.events:
        if isinstance(event, Step):
            step, first = event, None if event.kind == "given" else first
        elif event is bench.memory(Maintenance).release:
            first = None
        elif isinstance(event, OpcUa) and event.operation in ("connect", "call") and step and step.kind == "when":
            first = first or step
    if first is None:
        raise BenchError("this step needs an earlier When in which the MDM acts")
    return first
