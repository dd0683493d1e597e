"""What the console does for every kind of device: the safe connection, any bytes, and the rigs."""

import asyncio
import shlex
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from inspect import Parameter, signature
from typing import Generic, TypeVar

from eulynx_codecs import sci
from eulynx_codecs.hexadecimal import from_hex
from eulynx_fixtures.equipment import Equipment
from eulynx_fixtures.peer import Peer
from eulynx_fixtures.prompt import tell
from eulynx_fixtures.timekeeping import now
from eulynx_model.errors import BenchError, UsageError
from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Action
from eulynx_model.text import printable
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.narration import in_words
from eulynx_runner.campaign.terminal import say
from eulynx_runner.tools.console.display import Display
from eulynx_runner.tools.console.words import number_up_to, one_of

_LONGEST_WAIT_S = 86_400


P = TypeVar("P", bound=Peer)


class Console(ABC, Generic[P]):
    """Carries commands out. Each method `do_...` is a command, and its docstring the command's help."""

    def __init__(self, bench: Equipment, peer: P) -> None:
        """A bench that is open already is neither opened nor closed."""
        self._profile, self._display, self._peer = bench.profile, Display(bench.profile), peer
        self._recorder, self._rigs, self._switchboard = bench.recorder, bench.rigs, bench.switchboard
        self._signal: str | None = None
        names = (name for kind in type(self).__mro__ for name in vars(kind))
        self._commands: dict[str, Callable[..., Awaitable[None]]] = {
            name.removeprefix("do_"): getattr(self, name) for name in names if name.startswith("do_")
        }

    @contextmanager
    def showing_events(self) -> Iterator[None]:
        self._recorder.listeners.append(self._display)
        try:
            yield
        finally:
            self._recorder.listeners.remove(self._display)

    async def open(self) -> None:
        await self._peer.link.start()
        await self._rigs.open()

    async def close(self) -> None:
        """Leaves the device disconnected, so in its safe state, with no fault and its supply on."""
        try:
            if self._switchboard.faulted:
                await self._switchboard.switch(Action.CLEAR)
                await asyncio.sleep(self._profile.limits.fault_detection_s)  # or closing could mean fallback (L11)
            if not self._switchboard.powered:
                await self._switchboard.switch(Action.POWER_ON)
            await self._end_connections()
        except BenchError as error:
            tell(f"warning: could not tidy up: {error}")
        finally:
            await self._peer.link.stop()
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
        command = self._commands[one_of("command", words[0], [*self._commands, "quit"])]
        parameters = signature(command).parameters.values()
        try:
            signature(command).bind(*words[1:])
        except TypeError:
            wanted = sum(parameter.kind is not Parameter.VAR_POSITIONAL for parameter in parameters)
            raise UsageError(f"write {_usage(command)}" if wanted else f"{words[0]} takes no arguments") from None
        await command(*words[1:])
        return True

    async def do_send(self, first: str, *more: str) -> None:
        """send HEX: send any bytes as one telegram"""
        try:
            data = from_hex(" ".join((first, *more)))
        except ValueError as error:
            raise UsageError(str(error)) from None
        if not 1 <= len(data) <= sci.MAX_LENGTH:
            raise UsageError(f"a telegram has 1 to {sci.MAX_LENGTH} bytes")
        await self._exchange(data)

    async def do_disconnect(self) -> None:
        """disconnect: end the RaSTA connection"""
        self._peer.close_link()

    async def do_rig(self, action: str, target: str | None = None) -> None:
        """rig ACTION [TARGET]: switch, as in `rig reset`, `rig clear` or, at a signal, `rig break-lamp green`"""
        chosen = Action(one_of("action", action, list(Action)))
        if chosen in (Action.BREAK_OUTPUT, Action.MEND_OUTPUT):
            target = one_of("output", target or "", list(self._profile.signal.outputs))
        elif chosen in (Action.BREAK_LAMP, Action.MEND_LAMP, Action.BREAK_FILAMENT, Action.MEND_FILAMENT):
            lamp, mark, filament = (target or "").partition("#")
            target = one_of("lamp", lamp, list(self._profile.signal.lamps_with_national)) + mark + filament
        elif chosen in (Action.WANT_ASPECT, Action.WANT_DARK):
            target = self._aspect(target or "").name
        elif chosen in (Action.BREAK_LUMINOSITY, Action.MEND_LUMINOSITY, Action.WANT_LUMINOSITY):
            target = one_of("luminosity", target or "", ["day", "night"])
        elif target:
            raise UsageError(f"{chosen} takes no target")
        await self._switchboard.switch(chosen, target, self._signal)
        self._switched(chosen)

    async def do_signal(self, name: str) -> None:
        """signal NAME: turn to another signal of the controller"""
        main = self._profile.sci.operational_id
        name = one_of("signal", name, [main, *(subsystem.operational_id for subsystem in self._profile.neighbours)])
        self._signal = None if name == main else name

    async def do_status(self) -> None:
        """status: the state of RaSTA and PDI, and what the rigs see"""
        await self._rigs.look()
        link, seen = self._peer.link, self._recorder.views.get(self._signal)
        shown = self._rigs.trouble or (in_words(self._profile, seen) if seen else "no rig sees it")
        rasta = "up" if link.is_up else f"down ({link.trouble})"
        name = self._profile.subsystem(self._signal).operational_id
        say(printable("; ".join([f"RaSTA {rasta}", *self._own_states(), f"{name}: {shown}"])))

    async def do_bytes(self, switch: str) -> None:
        """bytes on|off: also show RaSTA frames, and all bytes"""
        self._display.shows_bytes = one_of("choice", switch, ["on", "off"]) == "on"

    async def do_wait(self, seconds: str) -> None:
        """wait SECONDS: go on watching"""
        await asyncio.sleep(number_up_to(seconds, _LONGEST_WAIT_S))

    async def do_help(self) -> None:
        """help: this list"""
        for text in (*(command.__doc__ or "" for command in self._commands.values()), "quit: tidy up and end"):
            usage, _, meaning = text.partition(": ")
            say(f"  {usage:<53} {meaning}")

    @abstractmethod
    async def _end_connections(self) -> None:
        """Ends what the bench's end of the interface has begun."""

    @abstractmethod
    def _switched(self, action: Action) -> None:
        """Takes note of what a rig has done."""

    @abstractmethod
    def _own_states(self) -> list[str]:
        """Returns what the bench's end adds to the status."""

    def _aspect(self, name: str) -> Aspect:
        table = self._profile.signal
        return table.aspect(one_of("aspect", name, [aspect.name for aspect in table.aspects]))

    async def _exchange(self, data: bytes) -> None:
        """Sends a telegram and waits for its answer, so that a script's output is in order."""
        before = self._display.answers
        await self._peer.send(data)
        due = now() + ids.limit_s(ids.COMMAND_DEADLINE) + ids.limit_s(ids.REPORT_DEADLINE)
        await self._recorder.wait_for(lambda: self._display.answers > before, due)


def _usage(command: Callable[..., object]) -> str:
    return (command.__doc__ or "").partition(": ")[0]
