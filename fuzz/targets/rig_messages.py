"""A rig's answers and its stream, a line each: what is believed is finite, past, and fit for a journal."""

from math import isfinite

from pydantic import TypeAdapter, ValidationError

from eulynx_fixtures.rigs.stream import RigClock, StreamReader
from eulynx_model.errors import BenchError
from eulynx_model.events import Seen
from eulynx_model.rig import Capability, Mark, Observation, RigDone, RigInfo, StreamMessage, View

_MESSAGE: TypeAdapter[Observation | Mark] = TypeAdapter(StreamMessage)
_NOW = 100.0


class _Observer:
    def seen(self, observation: Seen) -> None:
        assert isfinite(observation.t + observation.u) and observation.earliest <= _NOW + 0.1
        assert Seen.model_validate_json(observation.model_dump_json()) == observation

    def watched(self, since: float, until: float) -> None:
        assert isfinite(since) and since < until <= _NOW + 0.1


def seeds() -> list[bytes]:
    view = View(lamps=("red",), flashing=("white",), luminosity="day", outputs={"indicator": "a"})
    messages = (
        RigInfo(name="rig", capabilities=tuple(Capability), resolution_s=0.01),
        RigDone(earliest=1, latest=2),
        Observation(sequence=4, time=1, view=view),
        Mark(sequence=5, time=2),
        Observation(sequence=6, time=2.5, signal="N2", view=View()),
        Mark(sequence=7, time=3),
    )
    return ["\n".join(message.model_dump_json() for message in messages).encode()]


def check(data: bytes) -> bool:
    first, second, *stream = [*data.split(b"\n"), b""]
    try:
        info = RigInfo.model_validate_json(first)
        assert RigInfo.model_validate_json(info.model_dump_json()) == info
        earliest, latest = RigClock().interval(RigDone.model_validate_json(second))
        assert earliest <= latest and isfinite(earliest) and isfinite(latest)
        reader = StreamReader(info, RigClock(), _Observer())
        for line in filter(bytes.strip, stream):
            reader.take(_MESSAGE.validate_json(line), _NOW)
    except (BenchError, ValidationError):
        return False
    return reader.marked
