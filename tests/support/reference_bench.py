"""A bare interlocking and rig around the reference device, on the simulated clock. It judges nothing."""

import asyncio
from dataclasses import replace
from itertools import pairwise

from eulynx_codecs import sci
from eulynx_codecs.signal_vector import SignalVector
from eulynx_model.rig import Observation, RigRequest
from eulynx_reference.deviation import DEFAULT_CONFIGURATION
from eulynx_reference.device import ReferenceDevice
from eulynx_reference.profiles import reference_profile
from eulynx_transport.clock import VirtualTimeLoop
from eulynx_transport.links import make_link
from eulynx_transport.memory import MemoryNetwork

SETTLE_S = 2.5
ROLES = {"MR": "most_restrictive", "A1": "aspect_1", "A2": "aspect_2"}


class Interlocking:
    """A link listener that keeps what arrives."""

    def __init__(self, profile, network=None):
        self.received = []
        self.frames = []
        self.link = make_link(profile.rasta, "interlocking", self, network)

    def message_received(self, message, at, frame):
        self.received.append((at.t, message))

    def link_down(self, at, loss):
        self.received.append((at.t, None))

    def link_up(self, at):
        pass

    def message_sent(self, message, at, frame):
        pass

    def frame_passed(self, frame):
        self.frames.append(frame)


class Bench:
    """`play` takes stimuli as words, and lets the device settle after each.

    `MR A1 A2` or an aspect's name command it: `*` dark, `/2` with byte 49, `>1` with byte 50. `Day Night` command a
    luminosity. `+x -x` break and mend the lamp `x`, or `DAY` or `NIGHT`. `2:` in front addresses the second signal.
    Any other word is a rig action or one of `WORDS`. A trailing `!` leaves only 0.1 s to settle, and `@0.03`
    that many seconds.
    """

    def __init__(self, configuration=DEFAULT_CONFIGURATION, deviations=(), **options):
        self.profile = reference_profile(configuration) if isinstance(configuration, str) else configuration
        self.loop = VirtualTimeLoop()
        self.observations = []
        self.loop.set_exception_handler(lambda loop, context: self._errors.append(context))
        self._errors = []
        self._run(self._start(deviations, options))

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._run(self.interlocking.link.stop())
        self._run(self.device.stop())
        self.loop.close()

    @property
    def now(self):
        return self.loop.time()

    def play(self, script):
        """Returns the telegrams that came back, as words."""
        start = len(self.interlocking.received)
        for word in script.split():
            stimulus, _, settle_s = word.replace("!", "@0.1").partition("@")
            self._run(self._stimulate(stimulus, float(settle_s or SETTLE_S)))
        return " ".join(self.word(data) for _, data in self.interlocking.received[start:])

    def delays(self, script):
        """From the last stimulus to the last change of the lamps, the last of the outputs, and the last telegram."""
        before, _, last = script.rpartition(" ")
        self.play(before)
        start = self.now
        self.play(last)
        pairs = [(old.view, new.view, new.time) for old, new in pairwise(self.observations) if new.time >= start]
        times = (
            [at for old, new, at in pairs if (old.lamps, old.luminosity) != (new.lamps, new.luminosity)],
            [at for old, new, at in pairs if old.outputs != new.outputs],
            [at for at, _ in self.interlocking.received if at >= start],
        )
        return [time[-1] - start if time else None for time in times]

    def course(self, script):
        """What the main signal's lamps go through, each view with its time from the start of the script."""
        seen, start = len(self.observations), self.now
        lamps = "+".join(self.view().lamps)
        self.play(script)
        views = [
            ("+".join(observation.view.lamps), observation.time)
            for observation in self.observations[seen:]
            if observation.signal is None
        ]
        return [(new, round(at - start, 3)) for (old, _), (new, at) in pairwise([(lamps, 0), *views]) if new != old]

    def heard(self, script):
        """The telegrams that come back, each with its time from the start of the script."""
        received, start = len(self.interlocking.received), self.now
        self.play(script)
        return [(self.word(data), round(at - start, 3)) for at, data in self.interlocking.received[received:]]

    def wait(self, seconds):
        self._run(asyncio.sleep(seconds))

    def view(self, signal=None):
        return next(observation.view for observation in reversed(self.observations) if observation.signal == signal)

    def shown(self, signal=None):
        """Such as `A1 day`, `dark`, or the lamps if they are no aspect."""
        view = self.view(signal)
        lit = (set(view.lamps), set(view.flashing))
        for aspect in self.profile.signal.aspects:
            if view.luminosity and lit == (set(aspect.lamps), set(aspect.flashing)):
                return f"{self._role(aspect.name)} {view.luminosity}"
        return "+".join(view.lamps + view.flashing) or "dark"

    def word(self, data):
        if data is None:
            return "down"
        try:
            telegram = sci.decode(data)
        except sci.TelegramError:
            return "invalid"
        others = [(neighbour.technical_id, neighbour.operational_id) for neighbour in self.profile.neighbours]
        prefix = next((f"{number}:" for number, names in enumerate(others, 2) if telegram.sender in names), "")
        return prefix + self._word(telegram)

    def telegram(self, word, subsystem=None):
        subsystem, signal = subsystem or self.profile.sci, self.profile.signal
        generic = (self.profile.sci.interlocking_id, subsystem.technical_id)
        specific = (self.profile.sci.interlocking_id, subsystem.operational_id)
        word, _, value = word.partition("=")
        match word:
            case "version":
                return sci.CdPdiVersionCheck(*generic, int(value or self.profile.sci.pdi_version))
            case "request":
                return sci.CdInitialisationRequest(*generic)
            case "close":
                return sci.CdClosePdi(*generic, sci.CloseReason(int(value or 4)))
            case "release":
                return sci.CdReleasePdiForMaintenance(*generic)
            case "Day" | "Night":
                return sci.CdSetLuminosity(*specific, sci.Luminosity[word.upper()])
        word, _, route = word.partition(">")
        word, _, information = word.partition("/")
        name = word.rstrip("*")
        aspect = signal.aspect(getattr(signal.roles, ROLES[name]) if name in ROLES else name)
        command = sci.CdIndicateSignalAspect(
            *specific, SignalVector(*aspect.vector), int(information or 0xFE), int(route or 0xFE)
        )
        return replace(command, intentionally_dark=sci.Darkness.DARK) if word.endswith("*") else command

    def _run(self, coroutine):
        self.loop.run_until_complete(coroutine)
        if self._errors:
            raise self._errors.pop(0)["exception"]

    async def _start(self, deviations, options):
        network = MemoryNetwork()
        self.device = ReferenceDevice(self.profile, deviations, network=network, mark_interval_s=10, **options)
        self.interlocking = Interlocking(self.profile, network)
        self.device.rig.subscribe(lambda each: isinstance(each, Observation) and self.observations.append(each))
        await self.interlocking.link.start()
        await self.device.start()
        self.interlocking.link.open()
        await asyncio.sleep(2 * SETTLE_S)

    async def _stimulate(self, word, settle_s):
        number, _, word = word.rpartition(":")
        neighbour = self.profile.neighbours[int(number) - 2] if number else None
        signal, link = neighbour and neighbour.operational_id, self.interlocking.link
        if word == "connect":
            await self._stimulate(f"{number}:version", 0.6)
            await self._stimulate(f"{number}:request", 0)
        elif word in WORDS:
            WORDS[word](link)
        elif word[0] in "+-":
            kind = "luminosity" if word[1:] in ("DAY", "NIGHT") else "lamp"
            action = f"{'break' if word[0] == '+' else 'mend'}-{kind}"
            self.device.rig.act(RigRequest(action=action, target=word[1:].lower(), signal=signal))
        elif word in ACTIONS:
            self.device.rig.act(RigRequest(action=ACTIONS[word], signal=signal))
        elif link.is_up:
            link.send(self._encode(word, neighbour))
        await asyncio.sleep(settle_s)

    def _encode(self, word, subsystem):
        """`A1~length=60` forges a field."""
        word, _, change = word.partition("~")
        name, _, value = change.partition("=")
        changes = {name: int(value, 0) if value[0].isdigit() else value} if change else {}
        if name == "national":
            changes = {name: bytes.fromhex(value) * 9}
        return sci.forge(self.telegram(word, subsystem), **changes)

    def _role(self, name):
        return next((word for word, role in ROLES.items() if getattr(self.profile.signal.roles, role) == name), name)

    def _word(self, telegram):
        match telegram:
            case sci.MsgIndicatedSignalAspect():
                names = {aspect.vector: aspect.name for aspect in self.profile.signal.aspects}
                dark = "*" if telegram.intentionally_dark is sci.Darkness.DARK else ""
                return self._role(names.get(bytes(telegram.vector), "NONE")) + dark
            case sci.MsgSetLuminosity():
                return telegram.luminosity.name.title()
            case sci.MsgPdiVersionCheck():
                return "match" if telegram.result is sci.VersionResult.MATCH else "no-match"
            case sci.MsgResetPdi():
                return f"reset={int(telegram.reason)}"
        return NAMES.get(type(telegram), telegram.NAME)


WORDS = {
    "wait": lambda link: None,
    "hang-up": lambda link: link.close(),
    "fall-silent": lambda link: link.abandon(),
    "dial": lambda link: link.open(),
}
ACTIONS = {
    "on": "power-on",
    "off": "power-off",
    "sag": "lower-supply",
    "surge": "raise-supply",
    "spoil": "spoil-basic-data",
    "reset": "reset",
    "fallback": "force-fallback",
    "cure": "remove-fallback-cause",
    "clear": "clear",
}
NAMES = {
    sci.MsgStartInitialisation: "start",
    sci.MsgInitialisationCompleted: "completed",
    sci.MsgPdiAvailable: "available",
    sci.MsgPdiNotAvailable: "not-available",
}
