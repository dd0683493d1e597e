import pytest
from scapy.packet import Raw, fuzz

from eulynx_codecs import sci
from eulynx_codecs.layers import SCI, Msg_PDI_Version_Check, resized, to_layer
from eulynx_codecs.signal_vector import SignalVector

ASPECT = sci.CdIndicateSignalAspect("EIL1", "N1", SignalVector(basic_aspect=4))
NIGHT = sci.CdSetLuminosity("EIL1", "N1", sci.Luminosity.NIGHT)
VERSION = sci.MsgPdiVersionCheck("LS1", "EIL1", sci.VersionResult.MATCH, 5, b"abcd")
RESET = sci.MsgResetPdi("LS1", "EIL1", sci.ResetReason.PROTOCOL_ERROR)


@pytest.mark.parametrize("changes", [{"route": 0}, {"sender": "X", "national": bytes(9)}, {"message_type": 0x7E7E}])
def test_set_fields_give_the_bytes_that_the_codec_forges(changes):
    assert bytes(to_layer(ASPECT, **changes)) == sci.forge(ASPECT, **changes)


def test_an_unknown_field_is_refused():
    with pytest.raises(TypeError, match="no field luminosity"):
        to_layer(ASPECT, luminosity=1)


@pytest.mark.parametrize("telegram", [ASPECT, VERSION])
def test_a_copy_is_resized_to_any_length(telegram):
    packet = to_layer(telegram)
    for length in range(65):
        assert bytes(resized(packet, length)) == sci.forge(telegram, length=length)
    assert bytes(packet) == sci.encode(telegram)


@pytest.mark.parametrize(
    ("answer", "sent", "fits"),
    [
        (sci.MsgSetLuminosity("N1", "EIL1", sci.Luminosity.DAY), to_layer(NIGHT), True),
        (sci.MsgSetLuminosity("N2", "EIL1", sci.Luminosity.DAY), to_layer(NIGHT), False),
        (sci.MsgSetLuminosity("N1", "EIL1", sci.Luminosity.DAY), to_layer(ASPECT), False),
        (sci.MsgIndicatedSignalAspect("N1", "EIL1", SignalVector(1)), to_layer(ASPECT), True),
        (VERSION, to_layer(sci.CdPdiVersionCheck("EIL1", "LS1", 5)), True),
        (sci.MsgPdiNotAvailable("LS1", "EIL1"), to_layer(sci.CdPdiVersionCheck("EIL1", "LS1", 5)), True),
        (VERSION, Raw(b"0"), False),
        (NIGHT, to_layer(sci.MsgSetLuminosity("N1", "EIL1", sci.Luminosity.DAY)), False),
        (RESET, to_layer(NIGHT, sender="X"), True),
        (RESET, resized(to_layer(NIGHT), 10), True),
        (RESET, Raw(b"0"), True),
        (RESET, to_layer(VERSION), False),
    ],
)
def test_which_telegram_answers_which(answer, sent, fits):
    received = to_layer(answer)
    assert (received.hashret() == sent.hashret() and bool(received.answers(sent))) == fits


def test_a_fuzzed_checksum_fits_its_length():
    for _ in range(30):
        data = bytes(SCI() / fuzz(Msg_PDI_Version_Check()))
        assert data[45] == len(data) - 46
