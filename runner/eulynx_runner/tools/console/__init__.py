"""The console: the bench's end of the interface and the rigs, under an engineer's hand."""

from typing import Any

from eulynx_fixtures.equipment import Equipment
from eulynx_fixtures.prompt import ask, tell
from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_model.errors import ConformanceError
from eulynx_model.profile import Profile
from eulynx_runner.campaign.terminal import say
from eulynx_runner.tools.console.common import Console
from eulynx_runner.tools.console.toward_an_element import ElementConsole, LightSignalConsole
from eulynx_runner.tools.console.toward_an_interlocking import InterlockingConsole


def console_on(bench: Equipment) -> Console[Any]:
    """Returns the console for the kind of the bench's device."""
    if bench.profile.is_interlocking:
        return InterlockingConsole(bench, bench.signals)
    return (ElementConsole if bench.profile.is_generic else LightSignalConsole)(bench, bench.interlocking)


async def converse(profile: Profile, *, interactive: bool) -> None:
    """Reads and obeys commands. At a terminal an error is printed and the session goes on; in a script it is raised."""
    console = console_on(Equipment(profile, make_rigs(profile), None))
    with console.showing_events():
        await _converse(console, interactive=interactive)


async def _converse(console: Console[Any], *, interactive: bool) -> None:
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
