"""A bare signal and rig around the reference interlocking, on the simulated clock. It judges nothing.

Telegrams are written out here byte for byte, so that no codec stands between the standard and the test.
"""

import asyncio

from eulynx_model.rig import Observation, RigRequest
from eulynx_reference.device import make_device
from eulynx_reference.profiles import reference_profile
from eulynx_transport.clock import VirtualTimeLoop
from eulynx_transport.links import make_link
from eulynx_transport.memory import MemoryNetwork

EIL = b"EUREF__EIL__01##0001"
TECHNICAL = {1: b"EUREF__LS___01##0001", 2: b"EUREF__LS___01##0002"}
OPERATIONAL = {1: b"N1".ljust(20, b"_"), 2: b"N2".ljust(20, b"_")}
STOP, PROCEED, CAUTION = "01ffffffffff", "04130608020c", "070506ff02ff"
LIT, DARK = "fefe01" + "fe" * 9, "fefe0f" + "fe" * 9

FROM_SIGNAL = {
    "match": (0x25, "020510{sum}"),
    "match-4": (0x25, "020410{sum}"),
    "other-sum": (0x25, "020510" + "ab" * 16),
    "near-sum": (0x25, "020510{near}"),
    "zero-sum": (0x25, "020510" + "00" * 16),
    "reversed-sum": (0x25, "020510{reversed}"),
    "first-sum": (0x25, "020510{first}"),
    "no-sum": (0x25, "020500"),
    "long-sum": (0x25, "020511{sum}00"),
    "odd-result": (0x25, "030510{sum}"),
    "other-sum-4": (0x25, "020410" + "ab" * 16),
    "no-match": (0x25, "010200"),
    "start": (0x22, ""),
    "completed": (0x23, ""),
    "available": (0x29, ""),
    "not-available": (0x2A, ""),
    **{f"reset-{reason}": (0x2B, f"0{reason}") for reason in range(1, 5)},
    "stop": (3, STOP + LIT),
    "proceed": (3, PROCEED + LIT),
    "caution": (3, CAUTION + LIT),
    "dark": (3, PROCEED + DARK),
    "none": (3, "ff" * 6 + LIT),
    "unknown": (3, "04137708020c" + LIT),
    "bad-dark": (3, PROCEED + "fefe02" + "fe" * 9),
    "short": (3, PROCEED + LIT[:-2]),
    "long": (3, PROCEED + LIT + "fe"),
    "day": (4, "01"),
    "night": (4, "02"),
    "dusk": (4, "03"),
    "command": (1, PROCEED + LIT),
    "alien": (0x77, ""),
    "status-completed": (0x26, ""),
}
FROM_INTERLOCKING = {
    **{f"version-{version}": (0x24, f"0{version}") for version in (3, 4, 5)},
    **{f"close-{reason}": (0x27, f"0{reason}") for reason in range(1, 8)},
    "request": (0x21, ""),
    "release": (0x28, ""),
    "stop": (1, STOP + LIT),
    "proceed": (1, PROCEED + LIT),
    "dark": (1, PROCEED + DARK),
    "day": (2, "01"),
    "night": (2, "02"),
}
SPOILED = {"longer": 22, "protocol": 0, "high-byte": 2, "sender": 5, "receiver": 25}
CONNECT = "match start stop day completed"


def _signal_name(kind, number):
    return (TECHNICAL if kind > 0x20 else OPERATIONAL)[number]


_NAMES = {
    bytes([0x30, kind, 0]) + EIL + _signal_name(kind, number) + bytes.fromhex(payload): "2:" * (number - 1) + name
    for name, (kind, payload) in FROM_INTERLOCKING.items()
    for number in (1, 2)
}


class SignalBench:
    """Plays a script, whose words are:

    a key of FROM_SIGNAL, perhaps with `~` and a key of SPOILED; `!action` or `!action=target` for the rig; either
    after `2:` for the neighbour; `down` and `up` for the safe connection; or seconds to wait.
    """

    def __init__(self, configuration="interlocking", deviations=(), step_s=0.05, **options):
        self.profile = reference_profile(configuration) if isinstance(configuration, str) else configuration
        self.step_s, self._closing = step_s, False
        self.loop = VirtualTimeLoop()
        self.errors, self.heard, self.beliefs, self.states = [], [], {}, []
        self.loop.set_exception_handler(lambda loop, context: self.errors.append(context))
        self.loop.run_until_complete(self._start(deviations, options))

    async def _start(self, deviations, options):
        network = MemoryNetwork()
        self.device = make_device(self.profile, deviations, network=network, mark_interval_s=60, **options)
        self.link = make_link(self.profile.bench_rasta, "interlocking", self, network)
        await self.link.start()
        await self.device.start()
        self.device.rig.subscribe(self._observe)
        await asyncio.sleep(self.profile.limits.boot_s)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.loop.run_until_complete(self.device.stop())
        self.loop.run_until_complete(self.link.stop())
        self.loop.close()
        assert not self.errors

    @property
    def belief(self):
        return self.beliefs[None]

    def play(self, script):
        """Returns what the interlocking sent meanwhile: each telegram's name, or else its bytes."""
        self.heard.clear()
        for word in script.split():
            self.loop.run_until_complete(self._do(word))
        return " ".join(self.heard)

    async def _do(self, word):
        number, word = (2, word[2:]) if word.startswith("2:") else (1, word)
        if word[0].isdigit():
            await asyncio.sleep(float(word))
        elif word == "up":
            self._closing = False
            self.link.open()
            for _ in range(100):
                if not self.link.is_up:
                    await asyncio.sleep(0.05)
        elif word == "down":
            self._closing = True
            self.link.close()
        elif word[0] == "!":
            action, _, target = word[1:].partition("=")
            self.device.rig.act(RigRequest(action=action, target=target or None, signal="N2" if number == 2 else None))
        elif self.link.is_up:
            self.link.send(self._telegram(word, number))
        await asyncio.sleep(self.step_s)

    def _telegram(self, word, number):
        name, _, spoiled = word.partition("~")
        kind, payload = FROM_SIGNAL[name]
        checksum = (self.profile.sci, *self.profile.neighbours)[number - 1].checksum
        near, first = checksum[:-1].hex() + f"{checksum[-1] ^ 1:02x}", self.profile.sci.checksum.hex()
        payload = payload.format(sum=checksum.hex(), near=near, reversed=checksum[::-1].hex(), first=first)
        data = bytearray(bytes([0x30, kind, 0]) + _signal_name(kind, number) + EIL + bytes.fromhex(payload))
        if spoiled:
            data[SPOILED[spoiled]] = 0x40
        return bytes(data)

    def _observe(self, message):
        if isinstance(message, Observation):
            self.beliefs[message.signal] = message.view.belief
            self.states.append(message.view.belief.state)

    def message_received(self, message, at, frame):
        self.heard.append(_NAMES.get(message, message.hex()))

    def link_down(self, at, loss):
        if not self._closing:
            self.heard.append("lost")

    def link_up(self, at):
        pass

    def message_sent(self, message, at, frame):
        pass

    def frame_passed(self, frame):
        pass
