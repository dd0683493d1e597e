"""scapy layers for SCI-LS, made from the codec's own layouts. Like any scapy layer they accept invalid values."""

from typing import Any

from scapy.fields import AnyField, FieldLenField, RawVal, StrFixedLenField, XStrLenField
from scapy.packet import Packet, Raw, bind_layers

from eulynx_codecs import sci
from eulynx_codecs.layers.fields import Style, field_of, fields_of, layer_name
from eulynx_codecs.sci import layouts
from eulynx_codecs.sci.codec import pad, unpad
from eulynx_codecs.sci.protocols import NAMES
from eulynx_codecs.sci.telegrams import NO_INFORMATION
from eulynx_codecs.signal_vector import NOTHING_SHOWN

_ANSWERS: dict[int, tuple[int, ...]] = {
    sci.CdPdiVersionCheck.MESSAGE_TYPE: (sci.MsgPdiVersionCheck.MESSAGE_TYPE, sci.MsgPdiNotAvailable.MESSAGE_TYPE),
    sci.CdInitialisationRequest.MESSAGE_TYPE: (
        sci.MsgStartInitialisation.MESSAGE_TYPE,
        sci.MsgInitialisationCompleted.MESSAGE_TYPE,
    ),
    sci.CdIndicateSignalAspect.MESSAGE_TYPE: (sci.MsgIndicatedSignalAspect.MESSAGE_TYPE,),
    sci.CdSetLuminosity.MESSAGE_TYPE: (sci.MsgSetLuminosity.MESSAGE_TYPE,),
}
"""By the type of a command, those of the messages that answer it."""


class _IdentifierField(StrFixedLenField):
    """A sender or receiver. Text is padded as the codec pads it. Bytes go out as they are."""

    def any2i(self, pkt: Packet | None, x: Any) -> bytes:
        return pad(x, self.name) if isinstance(x, str) else super().any2i(pkt, x)

    def i2repr(self, pkt: Packet | None, v: bytes) -> str:
        return repr(unpad(bytes(v)))


class SCI(Packet):
    """The header. `SCI(sender=..., receiver=...) / Cd_Set_Luminosity(luminosity="night")` sets the message type."""

    name = "SCI"
    fields_desc = fields_of(
        layouts.HEADER,
        protocol_type=Style(sci.PROTOCOL_TYPE, NAMES),
        message_type=Style(0, {code: layout.telegram.NAME for code, layout in sci.LAYOUTS.items()}),
        sender=Style(pad("", "sender"), string=_IdentifierField),
        receiver=Style(pad("", "receiver"), string=_IdentifierField),
    )

    def hashret(self) -> bytes:
        """Returns the same for all telegrams, since a reset need share no field with the one that it refuses."""
        return b""

    def answers(self, other: Packet) -> int:
        """Tells whether this is the addressed signal's message for that command, or a reset that may refuse it."""
        command = other.getlayer(SCI)
        if self.message_type == sci.MsgResetPdi.MESSAGE_TYPE:
            return command is None or command.sender != self.sender
        return (
            command is not None
            and self.message_type in _ANSWERS.get(command.message_type, ())
            and (self.sender, self.receiver) == (command.receiver, command.sender)
        )

    def do_dissect_payload(self, s: bytes) -> None:
        layer = _LAYERS.get(self.message_type)
        if not s and layer and not layer.fields_desc:
            self.add_payload(layer())  # scapy would leave out the layer of a telegram that has no payload
        else:
            super().do_dissect_payload(s)


def _field(field: layouts.Field) -> AnyField:
    if field.name == "checksum_length":
        return FieldLenField(field.name, None, length_of="checksum", fmt="B")
    if field.size is None:
        return XStrLenField(field.name, b"", length_from=lambda packet: packet.checksum_length, max_length=0xFF)
    return field_of(field.name, field.format, _style(field))


def _style(field: layouts.Field) -> Style:
    if field.enum:
        return Style(int(field.codes[0].low), {int(code): code.name.lower() for code in field.enum})
    if field.size and field.size > 1:
        return Style(bytes([NO_INFORMATION]) * field.size)
    if field.name in layouts.VECTOR_PARTS:
        return Style(NOTHING_SHOWN, hexadecimal=True)
    return Style(layouts.PDI_VERSION if field.name == "pdi_version" else NO_INFORMATION, hexadecimal=True)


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


def to_layer(telegram: sci.SciTelegram, **changes: int | str | bytes) -> Packet:
    """Makes the packet of a valid telegram, and then sets the fields in `changes` to any values.

    Raises TelegramError if the telegram itself is invalid, and TypeError for a field that it does not have.
    """
    packet = SCI(sci.encode(telegram))
    if isinstance(telegram, sci.MsgPdiVersionCheck):
        del packet.payload.checksum_length  # so that it follows a changed checksum
    for name, value in changes.items():
        field = layer_name(name)
        layer = next((layer for layer in packet.iterpayloads() if field in layer.fieldtype), None)
        if layer is None:
            raise TypeError(f"{telegram.NAME} has no field {name}")
        layer.setfieldval(field, value)
    return packet


def resized(telegram: Packet, length: int) -> Packet:
    """Returns a copy that is filled with zeros to `length` bytes, or whose fields are cut off there."""
    if length < 0:
        raise ValueError(f"a telegram cannot have {length} bytes")
    packet = next(iter(telegram))  # a copy, with any random values drawn
    data, start = bytes(packet), 0
    if length > len(data):
        return packet / Raw(bytes(length - len(data)))
    for layer in packet.iterpayloads():
        for field in layer.fields_desc:
            value = layer.getfieldval(field.name)
            end = start + len(bytes(value) if isinstance(value, RawVal) else field.addfield(layer, b"", value))
            if end > length or value is None:  # a computed length goes on stating the whole
                layer.setfieldval(field.name, RawVal(data[start : min(end, length)]))
            start = end
    return packet


def overwritten(telegram: Packet, offset: int, data: bytes) -> Packet:
    """Returns a copy whose fields hold `data` from byte `offset` on."""
    packet = next(iter(telegram))
    old = bytes(packet)
    if not 0 <= offset <= len(old) - len(data):
        raise ValueError(f"a telegram of {len(old)} bytes has no room for {len(data)} at byte {offset}")
    rest = old[:offset] + data + old[offset + len(data) :]
    for layer in packet.iterpayloads():
        for field in layer.fields_desc:
            rest, value = field.getfield(layer, rest)
            layer.setfieldval(field.name, value)
    return packet


def from_layer(packet: Packet) -> sci.SciTelegram:
    """Returns the first telegram in `packet`, decoded strictly. Raises TelegramError."""
    layer = packet.getlayer(SCI)
    return sci.decode(bytes(packet if layer is None else layer))
