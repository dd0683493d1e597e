"""`--pause`: the console, on a bench that is held at a failure. The attempt is in the journal before it opens."""

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.prompt import ask, tell
from eulynx_model.errors import ConformanceError
from eulynx_runner.campaign.terminal import say
from eulynx_runner.tools.console import console_on


async def pause(bench: Bench) -> bool:
    """Obeys commands, and says whether the run is to go on."""
    state = "The bench is as the failure left it" if bench.held else "It failed while the bench was tidying up"
    say(f"Paused. {state}. Nothing that you do here is evidence.")
    say("Type help for the commands, continue to go on with the run, or quit to end it.")
    console = console_on(bench)
    with console.showing_events():
        line: str | None = "status"
        while line is not None and line.lower() != "continue":
            try:
                if not await console.obey(line):
                    return False
            except ConformanceError as error:
                tell(f"error: {bench.secrets.withhold(str(error))}")
            line = await ask("> ")
    return line is not None
