"""The console: an interlocking and the rigs under an engineer's hand."""

import asyncio
import shlex
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from inspect import Parameter, signature

from eulynx_codecs import sci
from eulynx_codecs.hexadecimal import from_hex
from eulynx_codecs.signal_vector import SignalVector
from eulynx_fixtures.equipment import Equipment
from eulynx_fixtures.interlocking import Interlocking, KnownSignal
from eulynx_fixtures.prompt import ask, tell
from eulynx_fixtures.recorder import Recorder
from eulynx_fixtures.rigs.group import RigGroup
from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_fixtures.switchboard import Switchboard
from eulynx_fixtures.timekeeping import now
from eulynx_model.errors import BenchError, ConformanceError, UsageError
from eulynx_model.events import Event, Frame, Link, Seen, Switched, Telegram
from eulynx_model.profile import Profile
from eulynx_model.profile.spelling import quoted, spelt_as, suggestion
from eulynx_model.rig import SUPPLY_LOSSES, Action
from eulynx_model.text import printable
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.narration import in_words
from eulynx_oracle.pdi.primary.table import ACTIVE, Trigger
from eulynx_runner.campaign.terminal import say

_LONGEST_WAIT_S = 86_400


class _Display:
    """Prints events, and keeps none."""

    def __init__(self, profile: Profile) -> None:
        self.shows_bytes = False
        self.answers = 0
        self._profile, self._began = profile, now()

    def __call__(self, event: Event) -> None:
        self.answers += isinstance(event, Telegram) and event.direction == "received"
        if isinstance(event, Telegram | Link | Seen | Switched) or (isinstance(event, Frame) and self.shows_bytes):
            self._show(event)

    def _show(self, event: Event) -> None:
        words, label = in_words(self._profile, event), {Link: "<->", Seen: "seen", Switched: "rig"}.get(type(event))
        if isinstance(event, Telegram | Frame):
            label, spelt_out = "->" if event.direction == "sent" else "<-", self.shows_bytes
            if isinstance(event, Telegram):
                try:
                    telegram = sci.decode(event.data)
                    words += f", from {telegram.sender} to {telegram.receiver}"
                    if isinstance(telegram, sci.MsgPdiVersionCheck):
                        words += f", checksum {telegram.checksum.hex() or 'empty'}"
                except sci.TelegramError as error:
                    words, spelt_out = f"{words}: {error}", True
            words += f" [{event.data.hex()}]" * spelt_out
        say(printable(f"{event.t - self._began:8.3f} {label:<4} {words}"))


class Console:
    """Carries commands out. Each method `do_...` is a command, and its docstring the command's help."""

    def __init__(self, profile: Profile, bench: Equipment | None = None) -> None:
        """With a `bench`, which is open already, it works on that and is neither opened nor closed."""
        self._profile, self._display = profile, _Display(profile)
        self._recorder = bench.recorder if bench else Recorder()
        self._interlocking = bench.interlocking if bench else Interlocking(profile, self._recorder)
        self._rigs = bench.rigs if bench else RigGroup(make_rigs(profile), self._recorder)
        self._switchboard = bench.switchboard if bench else Switchboard(profile, self._rigs, self._recorder)
        self._signal: str | None = None
        self._commands: dict[str, Callable[..., Awaitable[None]]] = {
            name.removeprefix("do_"): getattr(self, name) for name in vars(Console) if name.startswith("do_")
        }

    @contextmanager
    def showing_events(self) -> Iterator[None]:
        self._recorder.listeners.append(self._display)
        try:
            yield
        finally:
            self._recorder.listeners.remove(self._display)

    async def open(self) -> None:
        await self._interlocking.link.start()
        await self._rigs.open()

    async def close(self) -> None:
        """Leaves the signal disconnected, so at its most restrictive aspect, with no fault and its supply on."""
        try:
            if self._switchboard.faulted:
                await self._switchboard.switch(Action.CLEAR)
                await asyncio.sleep(self._profile.limits.fault_detection_s)  # or closing could mean fallback (L11)
            if not self._switchboard.powered:
                await self._switchboard.switch(Action.POWER_ON)
            for name, connection in self._interlocking.connections.items():
                if connection.pdi.state in ACTIVE and not self._interlocking.link_is_stale:
                    await self._interlocking.end_pdi(signal=name)
        except BenchError as error:
            tell(f"warning: could not tidy up: {error}")
        finally:
            await self._interlocking.link.stop()
            await self._rigs.close()

    async def obey(self, line: str) -> bool:
        """Carries a command line out, and returns False for `quit`. Raises ConformanceError."""
        lexer = shlex.shlex(line, posix=True)
        lexer.whitespace_split, lexer.commenters = True, ""
        try:
            words = [] if line.startswith("#") else list(lexer)
        except ValueError:
            raise UsageError("a quote is not closed") from None
        if not words or words[0].lower() in ("quit", "exit"):
            return not words
        command = self._commands[_one_of("command", words[0], [*self._commands, "quit"])]
        parameters = signature(command).parameters.values()
        try:
            signature(command).bind(*words[1:])
        except TypeError:
            wanted = sum(parameter.kind is not Parameter.VAR_POSITIONAL for parameter in parameters)
            raise UsageError(f"write {_usage(command)}" if wanted else f"{words[0]} takes no arguments") from None
        await command(*words[1:])
        return True

    async def do_connect(self) -> None:
        """connect: establish RaSTA and PDI"""
        if self._connection.established and not self._interlocking.link_is_stale:
            raise UsageError("PDI is established already")
        await self._interlocking.establish_pdi(self._signal)

    async def do_aspect(self, name: str, *options: str) -> None:
        """aspect NAME|VECTOR [dark] [information=N] [route=N]: command an aspect"""
        table, values, dark = self._profile.signal, {"information": 0xFE, "route": 0xFE}, False
        vector = b""
        with suppress(ValueError):
            vector = from_hex(name)
        if len(vector) != 6:
            vector = table.aspect(_one_of("aspect", name, [aspect.name for aspect in table.aspects])).vector
        for option in options:
            key, _, value = option.partition("=")
            if (key := _one_of("option", key, ["dark", *values])) == "dark":
                dark = True
            else:
                values[key] = int(_number(value, 255))
        darkness = sci.Darkness.DARK if dark else sci.Darkness.LIT
        fields = (SignalVector(*vector), values["information"], values["route"], darkness, table.national_bytes)
        sender, receiver = self._names
        await self._command(sci.CdIndicateSignalAspect(sender, receiver, *fields))

    async def do_luminosity(self, name: str) -> None:
        """luminosity day|night: command a luminosity"""
        luminosity = sci.Luminosity[_one_of("luminosity", name, ["day", "night"]).upper()]
        await self._command(sci.CdSetLuminosity(*self._names, luminosity))

    async def do_send(self, first: str, *more: str) -> None:
        """send HEX: send any bytes as one telegram"""
        try:
            data = from_hex(" ".join((first, *more)))
        except ValueError as error:
            raise UsageError(str(error)) from None
        if not 1 <= len(data) <= sci.MAX_LENGTH:
            raise UsageError(f"a telegram has 1 to {sci.MAX_LENGTH} bytes")
        await self._exchange(data)

    async def do_close(self) -> None:
        """close: close PDI"""
        await self._interlocking.end_pdi(signal=self._signal)

    async def do_release(self) -> None:
        """release: release PDI for maintenance"""
        await self._interlocking.end_pdi(Trigger.MAINTAIN, self._signal)

    async def do_disconnect(self) -> None:
        """disconnect: end the RaSTA connection"""
        self._interlocking.close_link()

    async def do_rig(self, action: str, target: str | None = None) -> None:
        """rig ACTION [TARGET]: switch, as in `rig break-lamp green`, `rig clear` or `rig reset`"""
        chosen = Action(_one_of("action", action, list(Action)))
        if chosen in (Action.BREAK_OUTPUT, Action.MEND_OUTPUT):
            target = _one_of("output", target or "", list(self._profile.signal.outputs))
        elif chosen in (Action.BREAK_LAMP, Action.MEND_LAMP, Action.BREAK_FILAMENT, Action.MEND_FILAMENT):
            lamp, mark, filament = (target or "").partition("#")
            target = _one_of("lamp", lamp, list(self._profile.signal.lamps_with_national)) + mark + filament
        elif chosen in (Action.BREAK_LUMINOSITY, Action.MEND_LUMINOSITY):
            target = _one_of("luminosity", target or "", ["day", "night"])
        elif target:
            raise UsageError(f"{chosen} takes no target")
        await self._switchboard.switch(chosen, target, self._signal)
        restarts = (*SUPPLY_LOSSES, Action.RESET, Action.FORCE_FALLBACK)
        self._interlocking.link_is_stale |= chosen in restarts

    async def do_signal(self, name: str) -> None:
        """signal NAME: turn to another signal of the controller"""
        main = self._profile.sci.operational_id
        name = _one_of("signal", name, [main, *(subsystem.operational_id for subsystem in self._profile.neighbours)])
        self._signal = None if name == main else name

    async def do_status(self) -> None:
        """status: the state of RaSTA and PDI, and what the rigs see"""
        await self._rigs.look()
        link, seen = self._interlocking.link, self._recorder.views.get(self._signal)
        shown = self._rigs.trouble or (in_words(self._profile, seen) if seen else "no rig sees it")
        rasta = "up" if link.is_up else f"down ({link.trouble})"
        say(printable(f"RaSTA {rasta}; PDI {self._connection.pdi.state.name}; {self._names[1]}: {shown}"))

    async def do_bytes(self, switch: str) -> None:
        """bytes on|off: also show RaSTA frames, and all bytes"""
        self._display.shows_bytes = _one_of("choice", switch, ["on", "off"]) == "on"

    async def do_wait(self, seconds: str) -> None:
        """wait SECONDS: go on watching"""
        await asyncio.sleep(_number(seconds, _LONGEST_WAIT_S))

    async def do_help(self) -> None:
        """help: this list"""
        for text in (*(command.__doc__ or "" for command in self._commands.values()), "quit: tidy up and end"):
            usage, _, meaning = text.partition(": ")
            say(f"  {usage:<53} {meaning}")

    @property
    def _connection(self) -> KnownSignal:
        return self._interlocking.connections[self._signal]

    @property
    def _names(self) -> tuple[str, str]:
        return self._profile.sci.interlocking_id, self._profile.subsystem(self._signal).operational_id

    async def _command(self, telegram: sci.SciTelegram) -> None:
        if not self._connection.established:
            raise BenchError("there is no PDI connection; type connect")
        try:
            data = sci.encode(telegram)
        except sci.TelegramError as error:
            raise UsageError(f"{error}; `send` takes any bytes") from None
        await self._exchange(data)

    async def _exchange(self, data: bytes) -> None:
        """Sends a telegram and waits for its answer, so that a script's output is in order."""
        before = self._display.answers
        await self._interlocking.send(data)
        due = now() + ids.limit_s(ids.COMMAND_DEADLINE) + ids.limit_s(ids.REPORT_DEADLINE)
        await self._recorder.wait_for(lambda: self._display.answers > before, due)


async def converse(profile: Profile, *, interactive: bool) -> None:
    """Reads and obeys commands. At a terminal an error is printed and the session goes on; in a script it is raised."""
    if profile.kind != "light-signal":
        raise UsageError(f"the console commands a light signal, and this profile is of the kind {profile.kind}")
    console = Console(profile)
    with console.showing_events():
        await _converse(console, interactive=interactive)


async def _converse(console: Console, *, interactive: bool) -> None:
    try:
        await console.open()
        if interactive:
            say("Type connect to begin, help for the commands, or quit.")
        number = 0
        while (line := await ask("> " if interactive else "")) is not None:
            number += 1
            try:
                if not await console.obey(line):
                    break
            except ConformanceError as error:
                if not interactive:
                    raise type(error)(f"line {number}: {error}") from None
                tell(f"error: {error}")
    finally:
        await console.close()


def _one_of(noun: str, word: str, known: list[str]) -> str:
    if (name := spelt_as(word, known)) is None:
        raise UsageError(f"there is no {noun} {quoted(word)}; {suggestion(word, known)}")
    return name


def _number(word: str, most: int) -> float:
    with suppress(ValueError):
        if 0 <= (number := int(word, 16) if word.lower().startswith("0x") else float(word)) <= most:
            return number
    raise UsageError(f"{quoted(word)} is not a number from 0 to {most}")


def _usage(command: Callable[..., object]) -> str:
    return (command.__doc__ or "").partition(": ")[0]
