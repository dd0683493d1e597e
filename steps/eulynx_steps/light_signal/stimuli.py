"""Steps that act on the signal: commands, faults, repairs, the supply and the connection.

After Given, each waits until the signal has had its time. Several When steps in a row act at once.
"""

from collections.abc import Coroutine
from typing import Any

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.initial_state import request_pdi
from eulynx_fixtures.signal_head import SignalHead
from eulynx_fixtures.timekeeping import sleep_until
from eulynx_model.errors import LacksMeansError
from eulynx_model.events import Event
from eulynx_model.expectations.light_signal import Settles
from eulynx_model.rig import Action, Capability
from eulynx_steps.light_signal.words import ASPECT, AT, LUMINOSITY, aspect_of, head_of, luminosities_of
from eulynx_steps.phrases import earlier, phrase

_FATE = r"(?:fails|has failed|(?P<repaired>is repaired|has been repaired))"
_LONGEST_INTO_BOOTING_S = 2.0


def act(head: SignalHead, stimulus: Coroutine[Any, Any, Event | None]) -> None:
    head.bench.stimulate(stimulus)
    if head.bench.in_given:
        head.bench.expect(Settles(connected=head.connected, signal=head.name))


@phrase(
    rf"the interlocking (?:commands|has commanded) {ASPECT}(?P<dark>, dark)?"
    r"(?: with degradation information (?P<information>\d{1,3}))?"
    r"(?: (?:with|and) route information (?P<route>\d{1,3}))?"
    rf"(?P<again> again)?{AT}"
)
def commands_aspect(
    bench: Bench,
    aspect: str,
    dark: str = "",
    information: str = "254",
    route: str = "254",
    again: str = "",
    signal: str = "the signal",
) -> None:
    """Sends the command.

    Say `again` where the same command is sent twice running, which an interlocking never does (L16).
    """
    head = head_of(bench, signal)
    command = head.aspect_command(
        aspect_of(head, aspect), dark=bool(dark), information=int(information), route=int(route)
    )
    act(head, head.command(command, "repeated" if again else None))


@phrase(rf"the interlocking (?:commands|has commanded) {LUMINOSITY}(?P<again> again)?{AT}")
def commands_luminosity(bench: Bench, luminosity: str, again: str = "", signal: str = "the signal") -> None:
    head = head_of(bench, signal)
    [wanted] = luminosities_of(head, luminosity)
    act(head, head.command(head.luminosity_command(wanted), "repeated" if again else None))


@phrase(rf"(?:a|the) lamp needed for {ASPECT}{AT} {_FATE}", needs=[Capability.LAMP_FAULT])
def lamp_of_aspect(bench: Bench, aspect: str, repaired: str = "", signal: str = "the signal") -> None:
    """Breaks or repairs a lamp that the other two roles do not need."""
    head = head_of(bench, signal)
    named_lamp(bench, head.own_lamp(aspect_of(head, aspect)), repaired, signal)


@phrase(rf'the lamp "(?P<lamp>[^"]+)"{AT} {_FATE}', needs=[Capability.LAMP_FAULT])
def named_lamp(bench: Bench, lamp: str, repaired: str = "", signal: str = "the signal") -> None:
    head = head_of(bench, signal)
    if lamp not in head.table.lamps:
        raise LacksMeansError(f"needs a lamp named {lamp!r} in [signal]")
    act(head, head.switch(Action.MEND_LAMP if repaired else Action.BREAK_LAMP, lamp))


@phrase(rf'filament (?P<number>[1-9]) of the lamp "(?P<lamp>[^"]+)"{AT} {_FATE}', needs=[Capability.FILAMENT_FAULT])
def filament(bench: Bench, number: str, lamp: str, repaired: str = "", signal: str = "the signal") -> None:
    """Breaks or repairs one filament. The main filament is 1."""
    head = head_of(bench, signal)
    if head.table.filaments.get(lamp, 0) < int(number):
        raise LacksMeansError(f"needs a lamp named {lamp!r} with {max(2, int(number))} filaments in [signal.filaments]")
    act(head, head.switch(Action.MEND_FILAMENT if repaired else Action.BREAK_FILAMENT, f"{lamp}#{number}"))


@phrase(rf'the output "(?P<channel>[^"]+)"{AT} {_FATE}', needs=[Capability.OUTPUT_FAULT])
def output_fault(bench: Bench, channel: str, repaired: str = "", signal: str = "the signal") -> None:
    """Breaks or repairs what an output channel drives, such as an indicator."""
    head = head_of(bench, signal)
    if channel not in head.table.outputs:
        raise LacksMeansError(f"needs an output named {channel!r} in [signal.outputs]")
    act(head, head.switch(Action.MEND_OUTPUT if repaired else Action.BREAK_OUTPUT, channel))


@phrase(rf"{LUMINOSITY}{AT} {_FATE}", needs=[Capability.LUMINOSITY_FAULT])
def luminosity_fault(bench: Bench, luminosity: str, repaired: str = "", signal: str = "the signal") -> None:
    head = head_of(bench, signal)
    [target] = luminosities_of(head, luminosity)
    act(head, head.switch(Action.MEND_LUMINOSITY if repaired else Action.BREAK_LUMINOSITY, target))


@phrase(
    r"the other luminosity, if the signal can change to it, (?:fails|has failed)", needs=[Capability.LUMINOSITY_FAULT]
)
def no_alternative_luminosity(bench: Bench) -> None:
    """Leaves the default luminosity as the only usable one, in every configuration."""
    if bench.profile.signal.luminosity_changeable:
        luminosity_fault(bench, "the other luminosity")


@phrase(r"every fault (?:is|has been) repaired")
def all_repaired(bench: Bench) -> None:
    head = head_of(bench)
    act(head, head.switch(Action.CLEAR))


@phrase(r"a fault (?:forces|has forced) the device into fallback", needs=[Capability.FALLBACK], restarts=True)
def forced_fallback(bench: Bench) -> None:
    head = head_of(bench)
    act(head, head.switch(Action.FORCE_FALLBACK))


@phrase(r"the supply (?:is|has been) switched (?:off|(?P<on>on))", needs=[Capability.POWER], restarts=True)
def supply_switched(bench: Bench, on: str = "") -> None:
    head = head_of(bench)
    act(head, head.switch(Action.POWER_ON if on else Action.POWER_OFF))


@phrase(r"the supply (?:falls|has fallen) below its operating range", needs=[Capability.UNDERVOLTAGE], restarts=True)
def supply_lowered(bench: Bench) -> None:
    head = head_of(bench)
    act(head, head.switch(Action.LOWER_SUPPLY))


@phrase(r"the supply (?:rises|has risen) above its operating range", needs=[Capability.OVERVOLTAGE], restarts=True)
def supply_raised(bench: Bench) -> None:
    head = head_of(bench)
    act(head, head.switch(Action.RAISE_SUPPLY))


@phrase(r"the basic data (?:is|has been) (?:made invalid|(?P<restored>restored))", needs=[Capability.BASIC_DATA])
def basic_data(bench: Bench, restored: str = "") -> None:
    """Spoils or restores the basic data, which the device checks as it boots (Eu.Gen.3306)."""
    head = head_of(bench)
    act(head, head.switch(Action.RESTORE_BASIC_DATA if restored else Action.SPOIL_BASIC_DATA))


@phrase(r"booting is under way")
def booting_is_under_way(bench: Bench) -> None:
    """Waits for a sixth of the declared boot time, and for 2 s at most. No interface shows when BOOTING ends."""
    restarted = earlier(bench.switchboard.restarted, "switches the supply on, or resets the device")
    bench.call(sleep_until(restarted.latest + min(bench.profile.limits.boot_s / 6, _LONGEST_INTO_BOOTING_S)))


@phrase(r"the signal has just sent its (?P<sent>version|aspect|luminosity)")
def has_just_sent(bench: Bench, sent: str) -> None:
    """Waits for that telegram of the handshake which has been asked for, so that the next step falls within it."""
    bench.call(head_of(bench).wait_for_handshake(sent))


@phrase(r"the device (?:is|has been) reset", needs=[Capability.RESET], restarts=True)
def is_reset(bench: Bench) -> None:
    head = head_of(bench)
    act(head, head.switch(Action.RESET))


@phrase(rf"the interlocking (?:closes|has closed) the PDI connection{AT}")
def closes_pdi(bench: Bench, signal: str = "the signal") -> None:
    head = head_of(bench, signal)
    act(head, bench.interlocking.end_pdi(signal=head.name))


@phrase(r"the interlocking (?:ends|has ended) the safe connection")
def ends_link(bench: Bench) -> None:
    """Sends a RaSTA DiscReq without closing PDI first."""

    async def disconnect() -> None:
        bench.interlocking.close_link()

    act(head_of(bench), disconnect())


@phrase(rf"the interlocking (?:asks|has asked) for a PDI connection{AT}")
def asks_for_pdi(bench: Bench, signal: str = "the signal") -> None:
    """Goes through the whole handshake. Follow it with a step on the connection or the initial status."""
    bench.stimulate(request_pdi(bench, head_of(bench, signal).name))
