"""The console as a light signal."""

from eulynx_fixtures.equipment import Equipment
from eulynx_fixtures.played_signals import PlayedSignals
from eulynx_model.errors import BenchError, UsageError
from eulynx_model.rig import Action
from eulynx_runner.tools.console.common import Console
from eulynx_runner.tools.console.words import one_of


class InterlockingConsole(Console[PlayedSignals]):
    """Its signals answer as sound ones do, and report what they are told to."""

    def __init__(self, bench: Equipment, peer: PlayedSignals) -> None:
        super().__init__(bench, peer)
        for signal in peer.signals.values():  # a scenario may have taken them over
            signal.manual = False

    async def do_connect(self) -> None:
        """connect: offer RaSTA, and answer as a sound signal"""
        self._peer.seek_link()
        if not await self._peer.wait_for_link():
            raise BenchError(f"the interlocking has set up no safe connection yet: {self._peer.link.trouble}")

    async def do_report(self, what: str, dark: str | None = None) -> None:
        """report ASPECT [dark]|no-aspect|day|night: send a report"""
        signal, names = self._peer.signals[self._signal], [aspect.name for aspect in self._profile.signal.aspects]
        chosen = one_of("aspect or luminosity", what, [*names, "no-aspect", "day", "night"])
        if chosen in names or chosen == "no-aspect":
            is_dark = bool(dark and one_of("option", dark, ["dark"]))
            await self._peer.send(signal.aspect_report(self._aspect(chosen) if chosen in names else None, dark=is_dark))
        elif dark:
            raise UsageError("only an aspect can be dark")
        else:
            await self._peer.send(signal.luminosity_report("day" if chosen == "day" else "night"))

    async def _end_connections(self) -> None:
        self._peer.close_link()

    def _switched(self, action: Action) -> None:
        """Does nothing: it is for the interlocking to connect again."""

    def _own_states(self) -> list[str]:
        return []
