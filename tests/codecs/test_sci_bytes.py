"""Every telegram and every code as literal bytes, from Eu.Doc.93 v3.3 and Eu.Doc.33 v4.3.

No expected byte comes from the codec or its tables. A case is named after the requirements that give its bytes: XX.n
is Eu.SCI-XX.PDI.n, and LS.n is Eu.SCI-LS.PDI.n. Byte 0 is 30 (XX.53), and the message type has its low byte first
(Eu.SCI.257).
"""

import pytest

from eulynx_codecs import layers, sci
from eulynx_codecs.signal_vector import SignalVector

# Twenty bytes of ISO 8859-1 each. Eu.Doc.16 gives the filling, so here the underscores rest on public encoders.
INTERLOCKING = "45 49 4c 30 31 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f"
SIGNAL = "53 fc 64 5f 4e 31 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f 5f"
DOWN, UP = f"{INTERLOCKING} {SIGNAL}", f"{SIGNAL} {INTERLOCKING}"
TO_SIGNAL, FROM_SIGNAL = {"sender": "EIL01", "receiver": "Süd_N1"}, {"sender": "Süd_N1", "receiver": "EIL01"}

STOP = SignalVector(basic_aspect=0x01)
SIX_PARTS = SignalVector(
    basic_aspect=0x04, extension=0x13, speed=0x06, speed_announcement=0x08, direction=0x1A, direction_announcement=0x02
)
NOTHING_NATIONAL = "fe fe fe fe fe fe fe fe fe"


def close(reason):
    return sci.CdClosePdi(**TO_SIGNAL, reason=reason)


def reset(reason):
    return sci.MsgResetPdi(**FROM_SIGNAL, reason=reason)


def version_answer(result, version, checksum=b""):
    return sci.MsgPdiVersionCheck(**FROM_SIGNAL, result=result, pdi_version=version, checksum=checksum)


GENERIC = {
    "XX.73 XX.76 LS.385": (sci.CdPdiVersionCheck(**TO_SIGNAL, pdi_version=5), f"30 24 00 {DOWN} 05"),
    "XX.76 least": (sci.CdPdiVersionCheck(**TO_SIGNAL, pdi_version=1), f"30 24 00 {DOWN} 01"),
    "XX.76 greatest": (sci.CdPdiVersionCheck(**TO_SIGNAL, pdi_version=254), f"30 24 00 {DOWN} fe"),
    "XX.81 XX.86 XX.92 XX.94": (version_answer(sci.VersionResult.NO_MATCH, 254), f"30 25 00 {UP} 01 fe 00"),
    "XX.81 XX.87 XX.90 XX.91 XX.93": (
        version_answer(sci.VersionResult.MATCH, 5, b"\xc0\xff\xee"),
        f"30 25 00 {UP} 02 05 03 c0 ff ee",
    ),
    "XX.99": (sci.CdInitialisationRequest(**TO_SIGNAL), f"30 21 00 {DOWN}"),
    "XX.106": (sci.MsgStartInitialisation(**FROM_SIGNAL), f"30 22 00 {UP}"),
    "XX.113": (sci.MsgInitialisationCompleted(**FROM_SIGNAL), f"30 23 00 {UP}"),
    "XX.161 XX.203": (close(sci.CloseReason.PROTOCOL_ERROR), f"30 27 00 {DOWN} 01"),
    "XX.161 XX.204": (close(sci.CloseReason.FORMAL_TELEGRAM_ERROR), f"30 27 00 {DOWN} 02"),
    "XX.161 XX.205": (close(sci.CloseReason.CONTENT_TELEGRAM_ERROR), f"30 27 00 {DOWN} 03"),
    "XX.161 XX.206": (close(sci.CloseReason.NORMAL_CLOSE), f"30 27 00 {DOWN} 04"),
    "XX.161 XX.207": (close(sci.CloseReason.OTHER_VERSION_REQUIRED), f"30 27 00 {DOWN} 05"),
    "XX.161 XX.208": (close(sci.CloseReason.TIMEOUT), f"30 27 00 {DOWN} 06"),
    "XX.161 XX.209": (close(sci.CloseReason.CHECKSUM_MISMATCH), f"30 27 00 {DOWN} 07"),
    "XX.169": (sci.CdReleasePdiForMaintenance(**TO_SIGNAL), f"30 28 00 {DOWN}"),
    "XX.177": (sci.MsgPdiAvailable(**FROM_SIGNAL), f"30 29 00 {UP}"),
    "XX.185": (sci.MsgPdiNotAvailable(**FROM_SIGNAL), f"30 2a 00 {UP}"),
    "XX.193 XX.199": (reset(sci.ResetReason.PROTOCOL_ERROR), f"30 2b 00 {UP} 01"),
    "XX.193 XX.200": (reset(sci.ResetReason.FORMAL_TELEGRAM_ERROR), f"30 2b 00 {UP} 02"),
    "XX.193 XX.201": (reset(sci.ResetReason.CONTENT_TELEGRAM_ERROR), f"30 2b 00 {UP} 03"),
}

LUMINOSITIES = {
    "LS.174 LS.278": (sci.CdSetLuminosity(**TO_SIGNAL, luminosity=sci.Luminosity.DAY), f"30 02 00 {DOWN} 01"),
    "LS.174 LS.280": (sci.CdSetLuminosity(**TO_SIGNAL, luminosity=sci.Luminosity.NIGHT), f"30 02 00 {DOWN} 02"),
    "LS.183 LS.360": (sci.MsgSetLuminosity(**FROM_SIGNAL, luminosity=sci.Luminosity.DAY), f"30 04 00 {UP} 01"),
    "LS.183 LS.361": (sci.MsgSetLuminosity(**FROM_SIGNAL, luminosity=sci.Luminosity.NIGHT), f"30 04 00 {UP} 02"),
}

# The command's requirements, the message's, the values, and bytes 43 to 60.
ASPECT_PAYLOADS = [
    (
        "LS.170 LS.365 LS.368 LS.325 LS.370",
        "LS.179 LS.373 LS.376 LS.354 LS.377",
        {"vector": STOP},
        f"01 ff ff ff ff ff  fe fe 01  {NOTHING_NATIONAL}",
    ),
    (
        "LS.191 LS.192 LS.193 LS.194 LS.195 LS.196",
        "LS.286 LS.287 LS.288 LS.289 LS.290 LS.291",
        {"vector": SIX_PARTS, "intentionally_dark": sci.Darkness.LIT},
        f"04 13 06 08 1a 02  fe fe 01  {NOTHING_NATIONAL}",
    ),
    (
        "LS.326",
        "LS.355",
        {"vector": STOP, "intentionally_dark": sci.Darkness.DARK},
        f"01 ff ff ff ff ff  fe fe 0f  {NOTHING_NATIONAL}",
    ),
    (
        "LS.310 LS.323 LS.369",
        "LS.339 LS.352 LS.374",
        {"vector": STOP, "downgrade": 255, "route": 255, "intentionally_dark": sci.Darkness.NOT_APPLICABLE},
        f"01 ff ff ff ff ff  ff ff ff  {NOTHING_NATIONAL}",
    ),
    (
        "LS.307 LS.312",
        "LS.336 LS.341",
        {"vector": STOP, "downgrade": 1, "route": 253},
        f"01 ff ff ff ff ff  01 fd 01  {NOTHING_NATIONAL}",
    ),
    (
        "LS.307 LS.312 LS.304",
        "LS.336 LS.341 LS.357",
        {"vector": STOP, "downgrade": 127, "route": 1, "national": bytes([1, 2, 3, 4, 5, 6, 7, 8, 253])},
        "01 ff ff ff ff ff  7f 01 01  01 02 03 04 05 06 07 08 fd",
    ),
]
ASPECTS = {
    rows: (kind(**parties, **values), f"{header} {payload}")
    for of_command, of_message, values, payload in ASPECT_PAYLOADS
    for rows, kind, parties, header in (
        (of_command, sci.CdIndicateSignalAspect, TO_SIGNAL, f"30 01 00 {DOWN}"),
        (of_message, sci.MsgIndicatedSignalAspect, FROM_SIGNAL, f"30 03 00 {UP}"),
    )
}
CASES = GENERIC | LUMINOSITIES | ASPECTS
each_case = pytest.mark.parametrize(("telegram", "written"), CASES.values(), ids=CASES)

# The nearest values that the rows leave out, and the byte that is then wrong.
REFUSED = {
    "XX.53": (f"40 21 00 {DOWN}", 0),
    "XX.140": (f"30 26 00 {UP}", 1),
    "XX.76 below": (f"30 24 00 {DOWN} 00", 43),
    "XX.76 above": (f"30 24 00 {DOWN} ff", 43),
    "XX.84": (f"30 25 00 {UP} 03 05 00", 43),
    "XX.92": (f"30 25 00 {UP} 01 05 01 aa", 45),
    "XX.202": (f"30 27 00 {DOWN} 08", 43),
    "XX.197": (f"30 2b 00 {UP} 04", 43),
    "LS.200": (f"30 02 00 {DOWN} fe", 43),
    "LS.276": (f"30 04 00 {UP} 03", 43),
    "LS.298": (f"30 01 00 {DOWN} 01 ff ff ff ff ff  80 fe 01  {NOTHING_NATIONAL}", 49),
    "LS.292": (f"30 03 00 {UP} 01 ff ff ff ff ff  80 fe 01  {NOTHING_NATIONAL}", 49),
    "LS.299": (f"30 01 00 {DOWN} 01 ff ff ff ff ff  fe 00 01  {NOTHING_NATIONAL}", 50),
    "LS.331": (f"30 03 00 {UP} 01 ff ff ff ff ff  fe 00 01  {NOTHING_NATIONAL}", 50),
    "LS.300": (f"30 01 00 {DOWN} 01 ff ff ff ff ff  fe fe fe  {NOTHING_NATIONAL}", 51),
    "LS.332": (f"30 03 00 {UP} 01 ff ff ff ff ff  fe fe 02  {NOTHING_NATIONAL}", 51),
    "LS.301": (f"30 01 00 {DOWN} 01 ff ff ff ff ff  fe fe 01  ff fe fe fe fe fe fe fe fe", 52),
    "LS.333": (f"30 03 00 {UP} 01 ff ff ff ff ff  fe fe 01  fe fe fe fe fe fe fe fe 00", 60),
}


def requirements_in(name):
    return {f"Eu.SCI-{word[:2]}.PDI{word[2:]}" for word in name.split() if word[2:3] == "."}


@each_case
def test_a_telegram_encodes_to_its_bytes(telegram, written):
    assert sci.encode(telegram) == bytes.fromhex(written)


@each_case
def test_the_bytes_decode_to_their_telegram(telegram, written):
    assert repr(sci.decode(bytes.fromhex(written))) == repr(telegram)  # which, unlike equality, names each code


@each_case
def test_the_scapy_layers_agree(telegram, written):
    assert bytes(layers.to_layer(telegram)) == bytes.fromhex(written)
    assert layers.from_layer(layers.SCI(bytes.fromhex(written))) == telegram


@each_case
def test_a_telegram_has_its_direction_and_its_document(telegram, written):
    assert (DOWN in written) == telegram.FROM_INTERLOCKING
    assert ((telegram, written) in GENERIC.values()) == telegram.GENERIC


@pytest.mark.parametrize("name", CASES)
def test_the_bytes_are_evidence_for_the_requirements_that_give_them(name):
    shown = sci.requirements_shown(sci.decode(bytes.fromhex(CASES[name][1])))
    assert requirements_in(name) - {"Eu.SCI-LS.PDI.385"} <= shown  # the profile's version decides that one


@pytest.mark.parametrize("name", REFUSED)
def test_a_value_that_no_row_permits_is_refused(name):
    written, byte = REFUSED[name]
    with pytest.raises(sci.TelegramError) as caught:
        sci.decode(bytes.fromhex(written))
    assert (caught.value.byte, {caught.value.requirement}) == (byte, requirements_in(name))


def test_no_telegram_and_no_code_is_left_out():
    telegrams = [telegram for telegram, _ in CASES.values()]
    for layout in sci.LAYOUTS.values():
        written = [telegram for telegram in telegrams if type(telegram) is layout.telegram]
        shown = set().union(*map(sci.requirements_shown, written))
        codes = {codes.requirement for field in layout.payload for codes in field.codes if codes.requirement}
        assert written
        assert codes <= shown
