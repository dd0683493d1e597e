"""The reference bench with an MDM that reaches the SMI machine directly, on the simulated clock."""

import hashlib

from eulynx_codecs import sci
from eulynx_reference.profiles import reference_profile
from eulynx_reference.smi.controller import Unreachable
from eulynx_reference.smi.diagnostics import Diagnostics
from eulynx_reference.smi.presentation import Presentation
from eulynx_reference.smi.samples import MDM_CONFIGURATION, with_sample_files
from support.reference_bench import Bench

ITEMS = {"S": "SignalConfiguration", "D": "DiagnosticConfiguration", "E": "EngineeringData", "F": "Firmware"}
STEP_S = 0.05
CALLS = {
    "async": "start_async_preload",
    "finish": "maintaining_finished",
    "abort": "update_aborted",
    "restart": "request_reset",
    "maintain": "safe_maintenance",
    "session": "connection_opened",
    "read": "mdm_acted",
}


class SmiBench(Bench):
    """It starts in WAITING_FOR_PDI_OR_MAINTENANCE. `mdm` takes words, of which these are its own:

    A number waits so many seconds. `register`, `leave` and `CALLS` are the MDM's. `open.S`, `write.S`, `close.S`,
    `load.S` (all three) and `activate.S` act on one of `ITEMS`; a further `.baseline`, `.slow`, `.wrong` or `.none`
    picks a version or a checksum. Any other word is for `play`, with a tenth of a second to settle.
    """

    def __init__(self, profile, deviations=()):
        controllers = []

        class Found(Unreachable):
            async def start(self):
                controllers.append(self)
                await super().start()

        super().__init__(profile, deviations, parts=[Found])
        (controller,) = controllers
        self.machine, self.presentation = controller.machines[0], controller.parts.of(Presentation)()
        self._diagnostics = controller.parts.of(Diagnostics)
        self.taken = None

    def mdm(self, script):
        """Returns the telegrams that came back, as words."""
        start = len(self.interlocking.received)
        for word in script.split():
            self._word_of_mdm(word)
        return " ".join(self.word(data) for _, data in self.interlocking.received[start:])

    def slot(self, letter):
        return next(slot for slot in self.machine.slots if slot.item.name == ITEMS[letter])

    def states(self, letter):
        slot = self.slot(letter)
        return f"{self.presentation.preload_state(slot)} {self.presentation.activation_state(slot)}"

    def version(self, letter):
        return self.machine.installer.version(self.slot(letter).item)

    def pdi_checksum(self):
        """Of the last version check."""
        telegrams = (sci.decode(data) for _, data in reversed(self.interlocking.received) if data)
        return next((telegram.checksum for telegram in telegrams if isinstance(telegram, sci.MsgPdiVersionCheck)), None)

    def sdi(self):
        reading, lamps = self._diagnostics(self.profile.signal, self.machine.diagnosis), self.profile.signal.lamps
        return reading.signal() | reading.pdi() | {x: reading.light_point(x) | reading.filament(x) for x in lamps}

    def _word_of_mdm(self, word):
        verb, *details = word.split(".")
        if word[0].isdigit():
            self.wait(float(word))
        elif details or verb in (*CALLS, "register", "leave"):
            self._run(self._act(verb, *details))
            self.wait(STEP_S)
        else:
            self.play(f"{word}!")

    async def _act(self, verb, letter=None, choice="different"):
        machine = self.machine
        if verb in CALLS:
            self.taken = getattr(machine, CALLS[verb])()
        elif letter is None:
            self.taken = (machine.registrations_ready if verb == "register" else machine.connection_closed)("mdm")
        else:
            for step in ("open", "write", "close") if verb == "load" else (verb,):
                machine.mdm_acted()
                self.taken = self._act_on_item(step, self.slot(letter), choice)

    def _act_on_item(self, step, slot, choice):
        if step != "write":
            stimuli = {"open": "preload_started", "close": "preload_finished", "activate": "activate"}
            return getattr(self.machine, stimuli[step])(slot)
        version = getattr(slot.item, choice, slot.item.different)
        content = version.file.read_bytes()
        slot.identifier = version.version
        slot.checksum = {"wrong": bytes(32), "none": b""}.get(choice, hashlib.sha256(content).digest())
        return self.machine.preload_data(slot, content)


def furnished_profile(folder, configuration=MDM_CONFIGURATION):
    return with_sample_files(
        reference_profile(configuration), folder, endpoint="127.0.0.1:4840", listen="127.0.0.1:4841"
    )
