"""A SCPI power supply on loopback, with a ramp, a queue of errors, and a protection that can trip."""

import asyncio
from contextlib import asynccontextmanager
from time import monotonic as now

IDENTITY = "Example,PS 60-5,0042,1.0"


class Supply:
    def __init__(self):
        self.set_v, self.is_on, self.highest_v, self.ramp_s = 24.0, True, 60, 0.0
        self.answers = {}
        """In place of its own, by query. None is silence."""
        self.heard, self.changed = [], now()
        self._from_v, self._errors = 24.0, []

    @property
    def volts(self):
        done = min(1, (now() - self.changed) / self.ramp_s) if self.ramp_s else 1
        return self._from_v + (self.set_v * self.is_on - self._from_v) * done

    def change(self, **state):
        self._from_v, self.changed = self.volts, now()
        vars(self).update(state)

    def _answer(self, line):
        self.heard.append(line)
        match line.split():
            case _ if line in self.answers:
                return self.answers[line]
            case ["*IDN?"]:
                return IDENTITY
            case ["*CLS"]:
                self._errors.clear()
            case ["SYST:ERR?"]:
                return self._errors.pop(0) if self._errors else '+0,"No error"'
            case ["MEAS:VOLT?"]:
                return f"{self.volts:+.5E}"
            case ["MEAS:CURR?"]:
                return f"{self.volts / 48:+.5E}"
            case ["VOLT", volts] if float(volts) > self.highest_v:
                self._errors.append('-222,"Data out of range"')
            case ["VOLT", volts]:
                self.change(set_v=float(volts))
            case ["OUTP", state]:
                self.change(is_on=state == "ON")
            case ["CURR" | "INST:NSEL", _]:
                pass
            case _:
                self._errors.append('-113,"Undefined header"')
        return None

    @asynccontextmanager
    async def served(self):
        """Yields the settings of a rig for it."""

        async def serve(reader, writer):
            async for line in reader:
                if (answer := self._answer(line.decode().strip())) is not None:
                    writer.write(answer.encode() + b"\r\n")
            writer.close()

        async with await asyncio.start_server(serve, "127.0.0.1", 0) as server:
            resource = f"TCPIP::127.0.0.1::{server.sockets[0].getsockname()[1]}::SOCKET"
            yield {"kind": "scpi", "resource": resource, "nominal_v": 24, "under_v": 15, "over_v": 32, "max_v": 36}
