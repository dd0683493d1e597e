"""The console as the interlocking."""

from contextlib import suppress

from eulynx_codecs import sci
from eulynx_codecs.hexadecimal import from_hex
from eulynx_codecs.signal_vector import SignalVector
from eulynx_fixtures.interlocking import Interlocking, KnownSignal
from eulynx_model.errors import BenchError, UsageError
from eulynx_model.rig import SUPPLY_LOSSES, Action
from eulynx_oracle.pdi.primary.table import ACTIVE, Trigger
from eulynx_runner.tools.console.common import Console
from eulynx_runner.tools.console.words import number_up_to, one_of


class ElementConsole(Console[Interlocking]):
    """Has the commands that every field element takes."""

    async def do_connect(self) -> None:
        """connect: establish RaSTA and PDI"""
        if self._connection.established and not self._peer.link_is_stale:
            raise UsageError("PDI is established already")
        await self._peer.establish_pdi(self._signal)

    async def do_close(self) -> None:
        """close: close PDI"""
        await self._peer.end_pdi(signal=self._signal)

    async def do_release(self) -> None:
        """release: release PDI for maintenance"""
        await self._peer.end_pdi(Trigger.MAINTAIN, self._signal)

    async def _end_connections(self) -> None:
        for name, connection in self._peer.connections.items():
            if connection.pdi.state in ACTIVE and not self._peer.link_is_stale:
                await self._peer.end_pdi(signal=name)

    def _switched(self, action: Action) -> None:
        self._peer.link_is_stale |= action in (*SUPPLY_LOSSES, Action.RESET, Action.FORCE_FALLBACK)

    def _own_states(self) -> list[str]:
        return [f"PDI {self._connection.pdi.state.name}"]

    @property
    def _connection(self) -> KnownSignal:
        return self._peer.connections[self._signal]


class LightSignalConsole(ElementConsole):
    async def do_aspect(self, name: str, *options: str) -> None:
        """aspect NAME|VECTOR [dark] [information=N] [route=N]: command an aspect"""
        table, values, dark = self._profile.signal, {"information": 0xFE, "route": 0xFE}, False
        vector = b""
        with suppress(ValueError):
            vector = from_hex(name)
        if len(vector) != 6:
            vector = self._aspect(name).vector
        for option in options:
            key, _, value = option.partition("=")
            if (key := one_of("option", key, ["dark", *values])) == "dark":
                dark = True
            else:
                values[key] = int(number_up_to(value, 255))
        darkness = sci.Darkness.DARK if dark else sci.Darkness.LIT
        fields = (SignalVector(*vector), values["information"], values["route"], darkness, table.national_bytes)
        sender, receiver = self._names
        await self._command(sci.CdIndicateSignalAspect(sender, receiver, *fields))

    async def do_luminosity(self, name: str) -> None:
        """luminosity day|night: command a luminosity"""
        luminosity = sci.Luminosity[one_of("luminosity", name, ["day", "night"]).upper()]
        await self._command(sci.CdSetLuminosity(*self._names, luminosity))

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
