"""What a server must see of a request before asyncua decodes it, or of a response before asyncua sends it."""

import logging
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Any

from asyncua import ua
from asyncua.common.connection import TransportLimits
from asyncua.common.utils import Buffer
from asyncua.server.uaprocessor import UaProcessor
from asyncua.ua.ua_binary import Primitives, nodeid_from_binary, struct_from_binary

from eulynx_transport.opcua.server_security import presented_chain
from eulynx_transport.opcua.server_sessions import Sessions

_WRITE = ua.NodeId(ua.Int32(ua.ObjectIds.WriteRequest_Encoding_DefaultBinary))
_STATUS_CODE, _TIMES = 0b10, 0b1100
"""In the encoding mask of a DataValue (OPC 10000-6, 5.2.2.17)."""

# A refusal is no error of the server: after each reboot, a client asks for the session that it had.
logging.getLogger(UaProcessor.__module__).addFilter(lambda record: "service fault" not in str(record.msg))


class Processor(UaProcessor):
    def __init__(self, sessions: Sessions, transport: Any, limits: TransportLimits) -> None:
        super().__init__(sessions, transport, limits)
        self._habits = habits = sessions.habits
        self._refused = (0 if habits.takes_status_codes else _STATUS_CODE) | (0 if habits.takes_timestamps else _TIMES)
        channel: Any = self._connection
        channel.open = partial(self._issue_token, channel.open)

    def open_secure_channel(self, algohdr: Any, seqhdr: Any, body: Any) -> None:
        presented_chain.set(algohdr.SenderCertificate or b"")
        super().open_secure_channel(algohdr, seqhdr, body)  # type: ignore[no-untyped-call]

    def _issue_token(self, issue: Any, wish: Any, server: Any) -> Any:
        wish.RequestedLifetime = min(wish.RequestedLifetime, round(self._habits.longest_token_s * 1000))
        result = issue(wish, server)
        created = result.SecurityToken.CreatedAt + timedelta(seconds=self._habits.clock_error_s)
        result.SecurityToken = replace(result.SecurityToken, CreatedAt=created)
        return result

    async def _process_message(self, typeid: Any, requesthdr: Any, seqhdr: Any, body: Buffer) -> Any:
        masks = _encoding_masks(body.copy()) if self._refused and typeid == _WRITE else []
        if not any(mask & self._refused for mask in masks):
            return await super()._process_message(typeid, requesthdr, seqhdr, body)  # type: ignore[no-untyped-call]
        response = ua.WriteResponse(
            Results=[ua.StatusCode(ua.UInt32(ua.StatusCodes.BadWriteNotSupported))] * len(masks)
        )
        self.send_response(requesthdr.RequestHandle, seqhdr, response)  # type: ignore[no-untyped-call]
        return True


def _encoding_masks(request: Buffer) -> list[int]:
    """Returns what each value of a Write carries. Once decoded, a value with no status code has the code Good."""
    masks = []
    for _ in range(Primitives.Int32.unpack(request)):
        ahead = request.copy()
        nodeid_from_binary(ahead)
        Primitives.UInt32.unpack(ahead)
        Primitives.String.unpack(ahead)
        masks.append(ahead.read(1)[0])
        struct_from_binary(ua.WriteValue, request)
    return masks
