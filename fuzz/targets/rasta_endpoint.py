"""Both RaSTA endpoints, fed frames with right codes: they deliver only what came, and send only valid PDUs."""

from dataclasses import replace

from eulynx_codecs.rasta import Coding, PduType, RastaError
from eulynx_transport.rasta.endpoint import Endpoint
from eulynx_transport.rasta.events import Connected, Delivered, Transmit
from eulynx_transport.rasta.parameters import Parameters
from eulynx_transport.rasta.redundancy import RedundancyLayer
from eulynx_transport.rasta.safety import SafetyLayer
from fuzz.samples import PROFILE, frames_of, script

_CODING = Coding()


def seeds() -> list[bytes]:
    return [script()]


def check(data: bytes) -> bool:
    return all([_feed(data, to_device=True), _feed(data, to_device=False)])


def _feed(data: bytes, *, to_device: bool) -> bool:
    parameters = Parameters.of(PROFILE.rasta, "device" if to_device else "interlocking")
    endpoint = Endpoint(SafetyLayer(parameters), RedundancyLayer(parameters))
    endpoint.open(0.0)
    came, connected, shift = b"", False, (0, 0)
    for now, from_interlocking, frame in frames_of(data):
        endpoint.handle_timer(now)
        if from_interlocking == to_device:
            came += frame
            endpoint.receive(_answering(frame, *shift), now)
        events = list(iter(lambda: endpoint.next_event(now), None))  # noqa: B023
        for event in events:
            connected |= isinstance(event, Connected)
            if isinstance(event, Delivered):
                assert event.message in came
            elif isinstance(event, Transmit):
                sent = _CODING.decode(event.data)[1]
                shift = (sent.sn, sent.ts)
    return connected


def _answering(frame: bytes, sn: int, ts: int) -> bytes:
    """The endpoint's numbers start at random, so most frames are made to confirm its last PDU, or one near it."""
    try:
        rsn, pdu = _CODING.decode(frame)
    except RastaError:
        return frame
    if pdu.type == PduType.CONN_REQ:
        return frame
    cs = sn + {0: -1, 2**32 - 1: 1}.get(pdu.cs, 0)
    return _CODING.encode(rsn, replace(pdu, cs=cs % 2**32, cts=pdu.cts if pdu.cts == 2**32 - 1 else ts))
