"""scapy layers for SCI-LS, made from the codec's own layouts. Like any scapy layer they accept invalid values."""

from typing import Any

from scapy.fields import (
    AnyField,
    ByteEnumField,
    FieldLenField,
    LEShortEnumField,
    StrFixedLenField,
    XByteEnumField,
    XByteField,
    XStrFixedLenField,
    XStrLenField,
)
from scapy.packet import Packet, bind_layers

from eulynx_codecs import sci
from eulynx_codecs.sci import layouts
from eulynx_codecs.sci.codec import pad, unpad
from eulynx_codecs.sci.problems import OTHER_PROTOCOLS
from eulynx_codecs.sci.telegrams import NO_INFORMATION
from eulynx_codecs.signal_vector import NOTHING_SHOWN

_RENAMED = {"direction": "direction_indicator", "route": "route_information"}  # scapy's Packet has both names already


class _IdentifierField(StrFixedLenField):
    """Text is padded as the codec pads it. Bytes go out as they are."""

    def __init__(self, name: str) -> None:
        super().__init__(name, pad("", name), layouts.IDENTIFIER_LENGTH)

    def any2i(self, pkt: Packet | None, x: Any) -> bytes:
        return pad(x, self.name) if isinstance(x, str) else super().any2i(pkt, x)

    def i2repr(self, pkt: Packet | None, v: bytes) -> str:
        return repr(unpad(bytes(v)))


class SCI(Packet):
    """The header. `SCI(sender=..., receiver=...) / Cd_Set_Luminosity(luminosity="night")` sets the message type."""

    name = "SCI"
    fields_desc = [
        XByteEnumField("protocol_type", sci.PROTOCOL_TYPE, OTHER_PROTOCOLS | {sci.PROTOCOL_TYPE: "SCI-LS"}),
        LEShortEnumField("message_type", 0, {code: layout.telegram.NAME for code, layout in sci.LAYOUTS.items()}),
        _IdentifierField("sender"),
        _IdentifierField("receiver"),
    ]

    def do_dissect_payload(self, s: bytes) -> None:
        layer = _LAYERS.get(self.message_type)
        if not s and layer and not layer.fields_desc:
            self.add_payload(layer())  # scapy would leave out the layer of a telegram that has no payload
        else:
            super().do_dissect_payload(s)


def _field(field: layouts.Field) -> AnyField:
    name = _RENAMED.get(field.name, field.name)
    if field.enum:
        return ByteEnumField(name, int(field.codes[0].low), {int(code): code.name.lower() for code in field.enum})
    if field.name == "checksum_length":
        return FieldLenField(name, None, length_of="checksum", fmt="B")
    if field.size is None:
        return XStrLenField(name, b"", length_from=lambda packet: packet.checksum_length)
    if field.size > 1:
        return XStrFixedLenField(name, bytes([NO_INFORMATION]) * field.size, field.size)
    if field.name in layouts.VECTOR_PARTS:
        return XByteField(name, NOTHING_SHOWN)
    return XByteField(name, layouts.PDI_VERSION if field.name == "pdi_version" else NO_INFORMATION)


_LAYERS: dict[int, type[Packet]] = {}


def _layer(telegram: type[sci.SciTelegram]) -> type[Packet]:
    body = {"__module__": __name__, "fields_desc": [_field(field) for field in sci.layout_of(telegram).payload]}
    layer = _LAYERS[telegram.MESSAGE_TYPE] = type(telegram.NAME, (Packet,), body)
    bind_layers(SCI, layer, message_type=telegram.MESSAGE_TYPE)
    return layer


Cd_PDI_Version_Check = _layer(sci.CdPdiVersionCheck)
Msg_PDI_Version_Check = _layer(sci.MsgPdiVersionCheck)
Cd_Initialisation_Request = _layer(sci.CdInitialisationRequest)
Msg_Start_Initialisation = _layer(sci.MsgStartInitialisation)
Msg_Initialisation_Completed = _layer(sci.MsgInitialisationCompleted)
Cd_Close_PDI = _layer(sci.CdClosePdi)
Cd_Release_PDI_for_Maintenance = _layer(sci.CdReleasePdiForMaintenance)
Msg_PDI_Available = _layer(sci.MsgPdiAvailable)
Msg_PDI_Not_Available = _layer(sci.MsgPdiNotAvailable)
Msg_Reset_PDI = _layer(sci.MsgResetPdi)
Cd_Indicate_Signal_Aspect = _layer(sci.CdIndicateSignalAspect)
Msg_Indicated_Signal_Aspect = _layer(sci.MsgIndicatedSignalAspect)
Cd_Set_Luminosity = _layer(sci.CdSetLuminosity)
Msg_Set_Luminosity = _layer(sci.MsgSetLuminosity)


def to_layer(telegram: sci.SciTelegram) -> Packet:
    """Raises TelegramError for a value that the standard does not permit; set such a value on the result instead."""
    packet = SCI(sci.encode(telegram))
    if isinstance(telegram, sci.MsgPdiVersionCheck):
        del packet.payload.checksum_length  # so that it follows a changed checksum
    return packet


def from_layer(packet: Packet) -> sci.SciTelegram:
    """The first telegram in `packet`, decoded strictly. Raises TelegramError."""
    layer = packet.getlayer(SCI)
    return sci.decode(bytes(packet if layer is None else layer))
