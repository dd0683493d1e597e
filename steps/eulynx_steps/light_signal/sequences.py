"""Steps for stimuli that overlap, and for long series of commands."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, islice

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.series import command_in_turn
from eulynx_fixtures.timekeeping import now, sleep_until
from eulynx_model.errors import BenchError, LacksMeansError
from eulynx_model.events import Step
from eulynx_model.expectations.light_signal import FollowsTables, LastReportsAreTrue, ObeysEachCommand, Shows
from eulynx_model.profile.signal import Aspect
from eulynx_steps.light_signal.words import (
    DURATION,
    LUMINOSITIES,
    SHOWN,
    SIGNAL,
    aspect_of,
    head_of,
    luminosities_of,
    seconds_of,
    shown_of,
)
from eulynx_steps.phrases import earlier, phrase

_HANDSHAKE = (
    "Cd_PDI_Version_Check|Msg_PDI_Version_Check|Cd_Initialisation_Request|Msg_Start_Initialisation"
    "|Msg_Indicated_Signal_Aspect|Msg_Set_Luminosity|Msg_Initialisation_Completed"
)


@dataclass
class _Series:
    commands: int | None = None


@phrase(rf"{DURATION} pass(?:es)?")
def time_passes(bench: Bench, duration: str) -> None:
    """Waits between two stimuli, which still count as one."""
    bench.call(_pause(seconds_of(duration)))


@phrase(r"(?P<percent>\d{1,3}) % of the time for booting pass")
def booting_goes_on(bench: Bench, percent: str) -> None:
    """Waits for that share of `boot_s`."""
    bench.call(_pause(bench.profile.limits.boot_s * int(percent) / 100))


@phrase(rf"the handshake gets as far as (?P<telegram>{_HANDSHAKE})")
def handshake_reaches(bench: Bench, telegram: str) -> None:
    """Waits until that telegram has passed, in a handshake that the step before has asked for."""
    bench.call(_wait_for_telegram(bench, telegram))


@phrase(r'the interlocking commands in turn (?P<aspects>"[^"]+"(?:, "[^"]+")*)')
def commands_in_turn(bench: Bench, aspects: str) -> None:
    """Sends each command as soon as the one before has been shown and reported."""
    _command(bench, [aspect_of(head_of(bench), name) for name in re.findall(r'"[^"]+"', aspects)])


@phrase(r"the interlocking commands (?P<count>[1-9]\d{0,3}) aspects in turn")
def commands_many(bench: Bench, count: str) -> None:
    """Goes round the aspect table, starting after the most restrictive aspect."""
    table = bench.profile.signal
    if len(table.aspects) < 2:
        raise LacksMeansError("needs a second aspect in [signal]")
    others = [aspect for aspect in table.aspects if aspect != table.most_restrictive]
    _command(bench, list(islice(cycle([*others, table.most_restrictive]), int(count))))


@phrase(r"the signal shows and reports each in time")
def obeys_each(bench: Bench) -> None:
    bench.expect(ObeysEachCommand(commands=earlier(bench.memory(_Series).commands, "commands aspects in turn")))


@phrase(rf"{SIGNAL} comes to rest at {SHOWN}(?P<dark>, dark)?(?: in {LUMINOSITIES})?")
def comes_to_rest(bench: Bench, signal: str, aspect: str, dark: str = "", luminosity: str = "") -> None:
    """Watches until the time for every stimulus has run out, so an earlier command cannot take effect afterwards."""
    head = head_of(bench, signal)
    luminosities = tuple(luminosities_of(head, luminosity or "the default luminosity"))
    shown = shown_of(head, aspect)
    bench.expect(Shows(aspect=shown, dark=bool(dark), luminosities=luminosities, at_rest=True, signal=head.name))


@phrase(rf"{SIGNAL} comes to rest as the state tables allow")
def comes_to_rest_somewhere(bench: Bench, signal: str) -> None:
    """Accepts the outcome of the stimuli in any order."""
    bench.expect(FollowsTables(at_rest=True, signal=head_of(bench, signal).name))


@phrase(r"its last reports are true")
def last_reports_are_true(bench: Bench) -> None:
    """Holds the last report of the aspect, and that of the luminosity, against the lamps."""
    bench.expect(LastReportsAreTrue(signal=head_of(bench, "it").name))


def _command(bench: Bench, aspects: Sequence[Aspect]) -> None:
    bench.memory(_Series).commands = len(aspects)
    bench.stimulate(command_in_turn(head_of(bench), aspects))


async def _pause(seconds: float) -> None:
    await sleep_until(now() + seconds)


async def _wait_for_telegram(bench: Bench, name: str) -> None:
    asked, profile = [event for event in bench.recorder.events if isinstance(event, Step)][-2], bench.profile

    def has_passed() -> bool:
        later = (traced.telegram for traced in bench.timeline().telegrams if traced.event.index > asked.index)
        return any(telegram and name == telegram.NAME for telegram in later)

    if not await bench.recorder.wait_for(has_passed, now() + profile.start_up_s + profile.timers.pdi_connection_s):
        raise BenchError(f"the handshake did not get as far as {name}")
