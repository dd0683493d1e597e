"""RaSTA over TLS with a peer that loses power, is choosy, or is no TLS peer at all."""

import shutil
import socket
import subprocess
from contextlib import contextmanager

import pytest

from eulynx_model.errors import BenchError
from eulynx_model.profile.rasta import Tls
from eulynx_model.profile.values import split_address
from eulynx_runner.tools.doctor.findings import Checklist, SetupError
from eulynx_runner.tools.doctor.rasta import connected
from eulynx_transport import certificates, stream
from eulynx_transport.links import make_link
from eulynx_transport.tls import make_context
from support.links import Pair, Recorder, in_real_time, loopback_settings
from support.waiting import until

OLDER = {"minimum_version": "1.2"}
CHACHA = OLDER | {"cipher_suites": ("ECDHE-RSA-CHACHA20-POLY1305",)}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tls")
    made = {name: certificates.make_credentials(folder, name) for name in ("ours", "theirs")}
    with pytest.MonkeyPatch.context() as patch:
        usage = certificates.x509.ExtendedKeyUsage
        patch.setattr(
            certificates.x509, "ExtendedKeyUsage", lambda _: usage([certificates.ExtendedKeyUsageOID.CODE_SIGNING])
        )
        return made | {"odd": certificates.make_credentials(folder, "odd")}


def tls(files, own, peer, **keys):
    return Tls(certificate=files[own].certificate, key=files[own].key, trusted=files[peer].certificate, **keys)


def pair_of(files, ours=None, theirs=None, device="theirs", **keys):
    settings = loopback_settings(transport="tls", tls=tls(files, "ours", device, **ours or {}), **keys)
    return Pair(
        settings, device_settings=settings.model_copy(update={"tls": tls(files, device, "ours", **theirs or {})})
    )


@pytest.mark.parametrize("client", ["interlocking", "device"])
@in_real_time
async def test_a_device_that_lost_power_is_reached_without_waiting_for_tcp(files, monkeypatch, client):
    monkeypatch.setattr(stream, "_FIRST_RETRANSMISSION_S", 3600)  # as after a long boot
    async with pair_of(files, client=client, tls_profile="fast-timeout") as pair:
        await pair.connect()
        pair.theirs.abandon()
        pair.theirs.carrier.fall_silent()
        await until(lambda: not pair.ours.is_up)
        assert (pair.we.downs[-1][1].by, "closed the connection" in pair.ours.trouble) == ("timeout", False)
        await pair.connect()


@in_real_time
async def test_a_timeout_keeps_the_connection_of_a_peer_that_still_talks(files):
    async with pair_of(files, t_max_ms=20_000) as pair:
        await pair.connect()
        pair.ours.drop_dead_connections()
        pair.theirs.send(b"x")
        await until(lambda: pair.we.received)
        assert pair.ours.carrier.send(0, b"") or pair.ours.carrier.send(1, b"")


@pytest.mark.parametrize(
    ("ours", "theirs", "trouble"),
    [
        ({}, CHACHA, "TLS"),
        (CHACHA, CHACHA, None),
        (OLDER | {"maximum_version": "1.2"}, OLDER | {"cipher_suites": ("AES128-CCM8",), "security_level": 1}, "TLS"),
        (*[OLDER | {"cipher_suites": ("AES128-CCM8",), "security_level": 1}] * 2, None),
        ({"groups": ("secp384r1",)}, {"groups": ("P-384",)}, None),
        ({"groups": ("secp384r1",)}, {"groups": ("x25519",)}, "TLS"),
    ],
)
@in_real_time
async def test_the_profile_chooses_suites_and_groups(files, ours, theirs, trouble):
    async with pair_of(files, ours, theirs) as pair:
        pair.open()
        await until(lambda: " in common" in pair.theirs.trouble if trouble else pair.ours.is_up)
        assert bool(pair.we.ups) == (not trouble)


@pytest.mark.parametrize("client", ["interlocking", "device"])
@in_real_time
async def test_a_certificate_for_another_purpose_needs_the_profiles_word(files, client):
    async with pair_of(files, device="odd", client=client) as pair:
        pair.open()
        await until(lambda: "not meant for its role" in pair.ours.trouble)
    async with pair_of(files, {"peer_purpose": "any"}, device="odd", client=client) as pair:
        await pair.connect()
    any_but_this = {"peer_purpose": "any", "trusted": files["theirs"].certificate}
    settings = loopback_settings(
        transport="tls", tls=tls(files, "ours", "odd").model_copy(update=any_but_this), client=client
    )
    async with Pair(settings, device_settings=settings.model_copy(update={"tls": tls(files, "odd", "ours")})) as pair:
        pair.open()
        await until(lambda: "we do not trust" in pair.ours.trouble or "not meant" in pair.ours.trouble)
        assert not pair.we.ups


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (OLDER | {"cipher_suites": ("AES-999",)}, "AES-999 is unknown to OpenSSL"),
        ({"cipher_suites": ("AES128-CCM8",)}, "only suites of TLS 1.2"),
        ({"cipher_suites": ("TLS_NO_SUCH",)}, "TLS_NO_SUCH is"),
        ({"groups": ("curve9",)}, "cannot use curve9"),
        ({"security_level": 4}, "too weak"),
    ],
)
def test_a_choice_that_cannot_be_had_is_named(files, keys, cause):
    with pytest.raises(BenchError, match=cause):
        make_context(tls(files, "ours", "theirs", **keys), is_client=True)


@in_real_time
async def test_the_doctor_does_not_take_an_unanswered_handshake_for_a_wrong_key(files, monkeypatch):
    monkeypatch.setattr(stream, "_SLOW_HANDSHAKE_S", 0.05)
    settings = loopback_settings(transport="tls", tls=tls(files, "ours", "theirs"), tls_profile="fast-timeout")
    settings = settings.model_copy(update={"channels": settings.channels[:1]})
    with socket.create_server(split_address(settings.channels[0].remote)), pytest.raises(SetupError) as wrong:
        async with connected(settings, Checklist(print)):
            pass
    assert stream.UNANSWERED_HANDSHAKE in str(wrong.value.args)


@contextmanager
def openssl(*arguments):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(["openssl", *map(str, arguments)], **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs the program openssl")
@pytest.mark.parametrize(
    ("program", "options", "keys", "trouble"),
    [
        ("s_server", "-groups P-384", {"groups": ("secp384r1",)}, None),
        ("s_server", "-tls1_2", {}, "no version of TLS in common"),
        ("s_server", "-ciphersuites TLS_AES_128_CCM_SHA256", {}, "no cipher suite, group or kind of key in common"),
        ("s_client", "-tls1_2 -cipher ECDHE-RSA-CHACHA20-POLY1305", CHACHA, None),
        ("s_client", "-groups X448", {"groups": ("secp384r1",)}, "no cipher suite, group or kind of key in common"),
    ],
)
@in_real_time
async def test_against_the_openssl_program(files, program, options, keys, trouble):
    is_server = program == "s_server"
    settings = loopback_settings(
        transport="tls", tls=tls(files, "ours", "theirs", **keys), client="interlocking" if is_server else "device"
    )
    channel, theirs = settings.channels[0], files["theirs"]
    link = make_link(settings, "interlocking", heard := Recorder())
    await link.start()
    link.open()
    where = ("-accept", channel.remote, "-Verify", 1) if is_server else ("-connect", channel.local)
    identity = ("-cert", theirs.certificate, "-key", theirs.key, "-CAfile", files["ours"].certificate)
    with openssl(program, *where, *identity, "-quiet", "-verify_return_error", *options.split()) as peer:
        peer.stdin.write(frame := settings.coding.encode(0, link.draft(6220)))
        peer.stdin.flush()
        await until(lambda: trouble in link.trouble if trouble else frame in [passed.data for passed in heard.frames])
    await link.stop()
