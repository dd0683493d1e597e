import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eulynx_codecs import sci
from eulynx_codecs.errors import DecodeError
from eulynx_codecs.signal_vector import SignalVector
from support.shared import shared_file
from support.telegrams import seeded, telegrams

ASPECT = sci.MsgIndicatedSignalAspect("99N1", "EIL1", SignalVector(0x04, speed=0x06))
COMMAND = sci.CdIndicateSignalAspect("EIL1", "99N1", SignalVector(0x01))
VERSION = sci.MsgPdiVersionCheck("LS1", "EIL1", sci.VersionResult.MATCH, 5, b"\x01\x02")
LUMINOSITY = sci.CdSetLuminosity("EIL1", "99N1", sci.Luminosity.DAY)
RESET = sci.MsgResetPdi("LS1", "EIL1", sci.ResetReason.PROTOCOL_ERROR)


def vectors():
    return json.loads(shared_file("wire/sci-vectors.json").read_text())


def refusal(data):
    with pytest.raises(sci.TelegramError) as caught:
        sci.decode(data)
    return caught.value


def test_an_aspect_message_has_these_bytes():
    payload = bytes.fromhex("04ff06ffffff fe fe 01" + "fe" * 9)
    assert sci.encode(ASPECT) == b"\x30\x03\x00" + b"99N1".ljust(20, b"_") + b"EIL1".ljust(20, b"_") + payload


def test_every_4r3_vector_encodes_and_decodes_exactly():
    current = [vector for vector in vectors() if vector["baseline"] == "4R3"]
    assert {vector["fields"]["message_type"] for vector in current} == sci.LAYOUTS.keys()
    for vector in current:
        assert sci.fields(sci.decode(bytes.fromhex(vector["hex"]))) == vector["fields"]
        assert sci.encode(sci.from_fields(vector["fields"])).hex() == vector["hex"]


def test_older_dialects_are_refused_by_name():
    older = [vector for vector in vectors() if vector["baseline"] != "4R3"]
    assert older
    for vector in older:
        error = refusal(bytes.fromhex(vector["hex"]))
        assert error.dialect == vector["baseline"]
        assert error.dialect in str(error)
    assert refusal(sci.forge(LUMINOSITY, length=128)).dialect == "padded-128"


@pytest.mark.parametrize(
    ("telegram", "changes", "category", "byte", "field", "value", "requirement"),
    [
        (ASPECT, {"protocol_type": 0x40}, "formal", 0, "protocol_type", 0x40, "Eu.SCI-XX.PDI.53"),
        (ASPECT, {"message_type": 7}, "formal", 1, "message_type", 7, "Eu.SCI-XX.PDI.48"),
        (ASPECT, {"message_type": 0x26}, "formal", 1, "message_type", 0x26, "Eu.SCI-XX.PDI.140"),
        (ASPECT, {"message_type": 0x300}, "formal", 1, "message_type", 0x300, "Eu.SCI.257"),
        (ASPECT, {"length": 0}, "formal", 0, "length", 0, "Eu.SCI-XX.PDI.48"),
        (ASPECT, {"length": 60}, "formal", 60, "length", 60, "Eu.SCI-XX.PDI.48"),
        (ASPECT, {"length": 62}, "formal", 61, "length", 62, "Eu.SCI-XX.PDI.48"),
        (ASPECT, {"sender": b"99N1" + bytes(16)}, "content", 7, "sender", 0, "Eu.SCI-LS.PDI.180"),
        (ASPECT, {"downgrade": 0x80}, "content", 49, "downgrade", 0x80, "Eu.SCI-LS.PDI.292"),
        (ASPECT, {"route": 0}, "content", 50, "route", 0, "Eu.SCI-LS.PDI.331"),
        (ASPECT, {"intentionally_dark": 2}, "content", 51, "intentionally_dark", 2, "Eu.SCI-LS.PDI.332"),
        (ASPECT, {"national": b"\xfe" * 8 + b"\xff"}, "content", 60, "national", 0xFF, "Eu.SCI-LS.PDI.333"),
        (COMMAND, {"downgrade": 0}, "content", 49, "downgrade", 0, "Eu.SCI-LS.PDI.298"),
        (LUMINOSITY, {"luminosity": 0xFE}, "content", 43, "luminosity", 0xFE, "Eu.SCI-LS.PDI.200"),
        (RESET, {"reason": 4}, "content", 43, "reason", 4, "Eu.SCI-XX.PDI.197"),
        (VERSION, {"result": 0}, "content", 43, "result", 0, "Eu.SCI-XX.PDI.84"),
        (VERSION, {"pdi_version": 0xFF}, "content", 44, "pdi_version", 0xFF, "Eu.SCI-XX.PDI.88"),
        (VERSION, {"result": 1}, "content", 45, "checksum_length", 2, "Eu.SCI-XX.PDI.92"),
        (VERSION, {"checksum_length": 3}, "formal", 48, "length", 48, "Eu.SCI-XX.PDI.48"),
    ],
)
def test_a_refusal_names_its_cause(telegram, changes, category, byte, field, value, requirement):
    error = refusal(sci.forge(telegram, **changes))
    assert (error.category, error.byte, error.field, error.value) == (category, byte, field, value)
    assert (error.requirement, error.dialect) == (requirement, "legacy-be" if value == 0x300 else None)
    assert f"byte {byte} ({field})" in str(error)
    assert requirement in str(error)


@pytest.mark.parametrize(
    ("telegram", "field"),
    [
        (sci.CdPdiVersionCheck("A", "B", 0), "pdi_version"),
        (sci.CdPdiVersionCheck("A", "B", 256), "pdi_version"),
        (sci.MsgPdiAvailable("A" * 21, "B"), "sender"),
        (sci.MsgPdiAvailable("A", "€"), "receiver"),
        (sci.MsgPdiVersionCheck("A", "B", sci.VersionResult.MATCH, 5, bytes(256)), "checksum_length"),
        (sci.CdIndicateSignalAspect("A", "B", SignalVector(1), national=b"\xfe"), "national"),
    ],
)
def test_encode_refuses_invalid_values(telegram, field):
    with pytest.raises(sci.TelegramError) as caught:
        sci.encode(telegram)
    assert caught.value.field == field


def test_forge_refuses_a_field_that_the_telegram_lacks():
    with pytest.raises(TypeError, match="no field luminosity"):
        sci.forge(ASPECT, luminosity=1)


def test_a_telegram_shows_only_the_codes_that_it_uses():
    shown = sci.requirements_shown(ASPECT)
    assert {"Eu.SCI-LS.PDI.354", "Eu.SCI-LS.PDI.377", "Eu.SCI-LS.PDI.286", "Eu.SCI-XX.PDI.48"} <= shown
    assert not {"Eu.SCI-LS.PDI.355", "Eu.SCI-LS.PDI.357", "Eu.SCI-LS.PDI.180"} & shown
    assert "Eu.SCI-XX.PDI.92" not in sci.requirements_shown(VERSION)


def test_every_cited_row_is_a_requirement_of_the_standards():
    names = ("eu-doc-33-v4.3-1A", "eu-doc-93-v3.3-1A", "eu-doc-92-v4.3-1A")
    text = "\n".join(shared_file(f"standards/{name}.txt").read_text() for name in names)
    cited = set().union(*(layout.requirements for layout in sci.LAYOUTS.values()))
    assert cited <= set(re.findall(r"^\s*(Eu\.\S+)\s+Req\b", text, re.MULTILINE))


def test_a_signal_vector_has_six_bytes():
    assert bytes(SignalVector.from_bytes(b"abcdef")) == b"abcdef"
    with pytest.raises(DecodeError, match="not 5"):
        SignalVector.from_bytes(bytes(5))
    with pytest.raises(ValueError, match="speed"):
        SignalVector(1, speed=256)


@seeded
@given(telegrams)
def test_a_valid_telegram_survives_the_wire(telegram):
    assert sci.decode(sci.encode(telegram)) == telegram
    assert sci.from_fields(sci.fields(telegram)) == telegram
    assert sci.requirements_shown(telegram) <= sci.layout_of(telegram).requirements


@seeded
@given(telegrams, st.dictionaries(st.integers(0, 60), st.integers(0, 255), max_size=3), st.none() | st.integers(0, 70))
def test_damaged_bytes_are_refused_or_decode_exactly_and_are_always_explained(telegram, damage, length):
    data = bytes(damage.get(place, byte) for place, byte in enumerate(sci.forge(telegram, length=length)))
    spans = sci.explain(data)
    assert b"".join(span.raw for span in spans) == data
    try:
        assert sci.encode(sci.decode(data)) == data
        assert not any(span.problem for span in spans)
    except sci.TelegramError as error:
        assert str(error) in [span.problem for span in spans]
