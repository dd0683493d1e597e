import pytest

from eulynx_codecs import sci
from eulynx_codecs.rasta import PduType, pack_messages
from eulynx_model.events import Frame, Link, Telegram
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.pdi.invariant import telegrams
from eulynx_oracle.timeline import Timeline
from support.traffic import EIL, ESTABLISH, LS, PROCEED, PROFILE, TELEGRAMS, Wire, fails, passed, remarks


def forged(word):
    """`stop~length=60` replaces a field."""
    word, *changes = word.split("~")
    pairs = (change.split("=") for change in changes)
    values = {k: bytes.fromhex(v) if k == "checksum" else int(v, 0) if v[0].isdigit() else v for k, v in pairs}
    return TELEGRAMS[word].FROM_INTERLOCKING, sci.forge(TELEGRAMS[word], **values)


def judged(script, linked=True):
    """`<` in front makes the device send it, `!` is on purpose, and `wait` lets ten seconds pass."""
    events, t = [Link(t=0, up=True)] if linked else [], 0
    for word in script.split():
        t += 10 if word == "wait" else 0.01
        if word == "withheld":
            events.append(Frame(t=t, direction="sent", channel=0, data=b"", source="", destination="", disturbed=word))
        elif word != "wait":
            commanded, data = forged(word.lstrip("<!"))
            direction = "sent" if commanded and word[0] != "<" else "received"
            events.append(Telegram(t=t, direction=direction, data=data, purpose="untimely" if word[0] == "!" else None))
    events = [event.model_copy(update={"index": index}) for index, event in enumerate(events)]
    return list(telegrams(Timeline(PROFILE, ()).update(events, (), t)))


def rows(text):
    prefixes = {"XX": "Eu.SCI-XX.PDI", "LS": "Eu.SCI-LS.PDI", "Gen": "Eu.Gen-SCI"}
    return {f"{prefixes.get(kind, 'Eu.' + kind)}.{n}" for kind, n in (each.split(".") for each in text.split())}


REPORT = {"Eu.LS.7299"}


@pytest.mark.parametrize(
    ("script", "broken"),
    [
        (f"{ESTABLISH} stop~length=60", rows("XX.48")),
        (f"{ESTABLISH} stop~protocol_type=0x40", rows("XX.53")),
        (f"{ESTABLISH} stop~message_type=0x0300", rows("SCI.257 LS.179")),
        (f"{ESTABLISH} start~message_type=0x26", rows("XX.140")),
        (f"{ESTABLISH} stop~intentionally_dark=2", rows("LS.332")),
        (f"{ESTABLISH} day~luminosity=0xFE", rows("LS.276")),
        (f"{ESTABLISH} stop~sender={PROFILE.sci.technical_id}", rows("LS.180 XX.61")),
        (f"{ESTABLISH} day~receiver=other", rows("LS.185")),
        (f"version match~sender={PROFILE.sci.operational_id}", rows("XX.82 XX.62")),
        (f"{ESTABLISH} <Night", rows("XX.48")),
        (f"{ESTABLISH} Proceed proceed~basic_aspect=0xFF~direction={PROCEED.basic_aspect}", None),
        ("version no-match", rows("XX.84 XX.87 Gen.254")),
        ("version~pdi_version=6 match", rows("XX.84 XX.86 Gen.257")),
        ("version no-match~pdi_version=4", rows("LS.385 XX.88")),
        (f"version match~checksum={PROFILE.sci.checksum[::-1].hex()}", rows("XX.93 SCI.257")),
        ("match", rows("Gen.284")),
        ("version match start", rows("Gen.264")),
        ("version~pdi_version=6 no-match request start", rows("Gen.264")),
        ("version match request completed", rows("Gen.267")),
        ("version match request start stop completed", rows("Gen.267") | REPORT),
        ("stop", REPORT),
        ("version match request stop", rows("Gen.264")),
        (f"{ESTABLISH} close wait stop", REPORT),
        (f"{ESTABLISH} not-available wait day", REPORT),
        ("not-available", rows("Gen.285")),
        ("available", rows("Gen.290")),
        (f"{ESTABLISH} available", rows("Gen.280")),
    ],
)
def test_a_breach_fails_its_rows(script, broken):
    cited = {row for finding in fails(judged(script)) for row in finding.requirements}
    assert cited == broken if broken else cited >= rows("LS.286 LS.290 SCI.250")
    assert cited <= requirements().keys() and not cited & passed(judged(script))


@pytest.mark.parametrize(
    "script",
    [
        "version match request start day stop completed stop day",
        f"{ESTABLISH} close stop day version stop match request start stop day completed",
        f"{ESTABLISH} release stop wait available {ESTABLISH}",
        f"{ESTABLISH} not-available stop",
        f"version not-available wait available {ESTABLISH}",
        f"{ESTABLISH} reset {ESTABLISH}",
        f"{ESTABLISH} close~reason=7 wait stop",
        f"{ESTABLISH} close withheld wait stop",
        "!Proceed proceed",
        "!request start",
        "!version~length=50 match",
        "!version~pdi_version=6 version no-match match",
        "Proceed~length=3 <reset",
        f"{ESTABLISH} day~protocol_type=0x40~sender=point",
    ],
)
def test_what_is_legal_or_our_own_doing_fails_nothing(script):
    assert not fails(judged(script))


def test_a_trace_may_begin_in_the_middle_of_a_connection():
    assert not fails(judged("stop completed available", linked=False))
    assert fails(judged("version match start", linked=False))


def test_a_row_on_meaning_passes_only_on_the_right_value():
    meanings = rows("LS.286 LS.276 LS.332 SCI.250")
    assert not passed(judged(f"{ESTABLISH} Proceed stop Night day")) & meanings
    shown = passed(judged(f"{ESTABLISH} Proceed proceed Night night"))
    assert shown >= meanings | rows("XX.87 XX.93 XX.140 LS.385 Gen.254 Gen.264 Gen.267")
    assert not shown & rows("XX.86 XX.92 LS.355 XX.177 Gen.257")
    assert all(requirements()[row].binds == "device" for row in shown)


def test_another_checksum_or_vector_is_a_remark_and_no_pass():
    findings = judged("version match~checksum=0102 request start stop day completed Proceed proceed stop~speed=9")
    assert not fails(findings) and "checksum '0102'" in remarks(findings) and "vector" in remarks(findings)
    assert not passed(findings) & rows("XX.93 Gen.254 LS.286")


def captured(script, profile, missed=None):
    wire = Wire().connect()
    for number, word in enumerate(script.split()):
        commanded, data = forged(word)
        wire.send(EIL if commanded else LS, PduType.DATA, pack_messages([data]), seen=number != missed)
    return wire.findings(profile)


@pytest.mark.parametrize("profile", [PROFILE, None])
def test_a_capture_that_lost_any_one_telegram_fails_nobody(profile):
    script = f"{ESTABLISH} Proceed proceed release available {ESTABLISH}"
    for missed in range(len(script.split())):
        assert not fails(captured(script, profile, missed))
    assert fails(captured("version match request start stop completed", profile))


def test_a_capture_blames_the_interlocking_too():
    (finding,) = fails(captured("version~pdi_version=6 no-match request", None))
    assert finding.observed.startswith("the interlocking") and finding.requirements == ("Eu.Gen-SCI.375",)


OF_THE_INTERLOCKING = PROFILE.model_copy(update={"kind": "interlocking"})
ODD = "version match~checksum=0102"
ON_THE_CHECKSUM = rows("Gen.368 Gen.374 Gen.375 Gen.383")


@pytest.mark.parametrize(
    ("script", "profile", "failed", "shown"),
    [
        (f"{ODD} request", OF_THE_INTERLOCKING, "Gen.374 Gen.375 Gen.368", ""),
        (f"{ESTABLISH} release available {ODD} request", OF_THE_INTERLOCKING, "Gen.374 Gen.375 Gen.368", "Gen.383"),
        (f"{ODD} release", OF_THE_INTERLOCKING, "", "Gen.368 Gen.374 Gen.383"),
        ("version match request", OF_THE_INTERLOCKING, "", "Gen.368 Gen.375 Gen.383"),
        ("version match match~checksum=0102 request", OF_THE_INTERLOCKING, "", ""),
        ("version match request", PROFILE, "", "Gen.368 Gen.375 Gen.383"),
        (f"{ESTABLISH} release available {ODD} request", PROFILE, "", ""),
        (f"{ODD} release", PROFILE, "", ""),
        ("version match request", None, "", ""),
    ],
)
def test_a_capture_shows_the_comparing_of_checksums_only_against_a_known_one(script, profile, failed, shown):
    findings = [finding for finding in captured(script, profile) if ON_THE_CHECKSUM & set(finding.requirements)]
    assert {row for finding in fails(findings) for row in finding.requirements} == rows(failed)
    assert passed(findings) & ON_THE_CHECKSUM == rows(shown)


def test_a_signal_that_the_profile_leaves_out_is_no_wrong_identifier():
    findings = captured("version~receiver=LS2 match~sender=LS2", PROFILE)
    assert not fails(findings) and "'LS2', which is not in the profile" in remarks(findings)
    assert fails(captured("version match~sender=LS2", PROFILE))


def with_another_element(script, protocol_type, profile):
    """A signal connects, and then an element that no profile names sends these telegrams."""
    wire = Wire()
    wire.connect()
    wire.play(ESTABLISH)
    for word in script.split():
        commanded, data = forged(f"{word}~protocol_type={protocol_type}")
        data = data.replace(b"_LS_", b"_P__").replace(b"N1_", b"W1_")
        wire.send(EIL if commanded else LS, PduType.DATA, pack_messages([data]))
    wire.play("Proceed proceed")
    return {row for finding in fails(wire.findings(profile)) for row in finding.requirements}


@pytest.mark.parametrize("profile", [PROFILE, None])
@pytest.mark.parametrize(
    ("script", "protocol_type", "broken"),
    [
        ("version~pdi_version=2 match~pdi_version=2 request start day~luminosity=9 completed", 0x40, ""),
        ("version match start", 0x40, "Gen.264"),
        ("version~pdi_version=2 match", 0x20, "XX.84 XX.86 Gen.257"),
        ("reset~reason=9", 0x90, "XX.197"),
        ("start completed", 0x01, ""),
        ("reset~reason=9", 0x01, "XX.197"),
    ],
)
def test_a_capture_has_the_generic_telegrams_of_every_protocol_judged(script, protocol_type, broken, profile):
    assert with_another_element(script, protocol_type, profile) == rows(broken)
