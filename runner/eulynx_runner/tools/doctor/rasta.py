"""The layers port and RaSTA.

A device that disagrees with us on a code or an ID stays silent. So after the profile's settings we try the likely
slips in them, each as one well-formed connection request. Any frame that comes back shows the device's own settings.
"""

import asyncio
import re
import secrets
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from dataclasses import replace
from itertools import product

from eulynx_codecs.check_code import CHECK_CODE_SIZES
from eulynx_codecs.md4 import DEFAULT_START_WORDS, in_other_notation
from eulynx_codecs.rasta import SAFETY_CODE_SIZES, Coding, PduType, RastaError, SafetyPdu, SetUpPayload
from eulynx_model.errors import BenchError
from eulynx_model.profile.rasta import DEFAULT_MD4_KEY, Rasta
from eulynx_runner.tools.doctor.findings import Checklist, SetupError
from eulynx_runner.tools.doctor.line import TestLine
from eulynx_transport.link import WireFrame
from eulynx_transport.rasta.driver import RastaLink
from eulynx_transport.stream import UNANSWERED_HANDSHAKE
from eulynx_transport.tls import NOTHING_IN_COMMON

_BETWEEN_TRIES_S = 0.04
_CERTIFICATE_TROUBLE = (
    (
        "is not meant for its role",
        'check rasta.client, or set rasta.tls.peer_purpose = "any" and trust that very certificate',
    ),
    ("too weak)", "lower rasta.tls.security_level"),
    ("shows no certificate", "give the device a certificate, and make it trust the file rasta.tls.certificate"),
    ("we do not trust", "put the device's certificate, or that of its authority, in the file rasta.tls.trusted"),
    ("does not bear the name", "correct rasta.tls.peer_name, or leave it out"),
    (
        "may not trust our",
        "make the device trust the file rasta.tls.certificate, and check the date on its clock. A device that hangs up "
        "without a reason may also want another version, cipher suite or group in [rasta.tls]",
    ),
)
_TLS_TROUBLE = (
    (UNANSWERED_HANDSHAKE, "let the device boot, and check that it uses TLS on this port and which end is the client"),
    ("no version of TLS", "compare rasta.tls.minimum_version and maximum_version with the device's"),
    (NOTHING_IN_COMMON, "give the device's choice as rasta.tls.cipher_suites and groups, and check its kind of key"),
    (
        "not among the profile's cipher",
        "add it to rasta.tls.cipher_suites, or take it out of the offer by OPENSSL_CONF",
    ),
    ("too weak", "lower rasta.tls.security_level"),
    ("TLS failed", "check that the device uses TLS on this port, and rasta.tls.minimum_version"),
)
_SWAPPED = "`local` (this computer) and `remote` (the device) may be swapped"
_UNREACHED = re.compile(r"nothing listens on \S+|cannot (?:reach|connect to) \S+: [^;]+")
_UNKNOWN_PEER = re.compile(r"datagrams from \S+ are ignored|refused \S+, since the peer is [^;\s]+")


@asynccontextmanager
async def connected(settings: Rasta, checklist: Checklist) -> AsyncIterator[TestLine]:
    """Yields the safe connection, once it is up. Raises SetupError."""
    async with _started(settings) as line:
        line.link.open()
        # A device that still holds an earlier connection answers only after its timeout.
        await line.wait_for(lambda: line.link.is_up or _misfit(settings, line.frames), 2.2 * _t_max_s(settings) + 0.5)
        if line.link.is_up:
            await _report(line, checklist)
            yield line
            return
        frames, trouble = list(line.frames), line.link.trouble
    if not frames:
        _raise_for_tls(trouble)
        frames = await _provoke(settings, trouble)
    if frames:
        checklist.fine("port", f"the device answers from {frames[-1].source}")
        remedy = (
            "check the device's RaSTA version and timers against [rasta]; `console` with `bytes on` shows the frames"
        )
        raise _misfit(settings, frames) or SetupError("RaSTA", trouble, remedy)
    raise _silence(settings, trouble)


@asynccontextmanager
async def _started(settings: Rasta) -> AsyncIterator[TestLine]:
    line = TestLine(settings)
    try:
        await line.link.start()
    except BenchError as error:
        files = (settings.tls.certificate, settings.tls.key, settings.tls.trusted) if settings.tls else ()
        if any(str(named) in str(error) for named in ("rasta.tls.", *files)):
            raise SetupError("TLS", str(error), "correct [rasta.tls]") from None
        remedy = "correct [rasta]: `local` is an address of this computer, and no other run or console may hold it"
        remedy += f"; {_SWAPPED}"
        raise SetupError("port", str(error), remedy) from None
    try:
        yield line
    finally:
        await line.link.stop()


def _t_max_s(settings: Rasta) -> float:
    return settings.t_max_ms / 1000


async def _report(line: TestLine, checklist: Checklist) -> None:
    settings = line.settings
    if settings.transport == "grpc":
        checklist.fine("port", "the gRPC stream is open; it carries no RaSTA")
        return

    def silent() -> list[int]:
        return sorted(set(range(len(settings.channels))) - {frame.channel for frame in line.frames})

    await line.wait_for(lambda: not silent(), _t_max_s(settings))
    heard = [channel.remote for number, channel in enumerate(settings.channels) if number not in silent()]
    checklist.fine("port", f"the device answers over {settings.transport.upper()} from {' and '.join(heard)}")
    for number in silent():
        remedy = f"check its cable and rasta.channels[{number}], or the scenarios on redundancy will fail"
        checklist.note("port", f"nothing came from {settings.channels[number].remote}; {remedy}")
    role = "client" if settings.interlocking_is_client else "server"
    checklist.fine("RaSTA", f"connected as {role} {settings.interlocking_id:#x} with {settings.device_id:#x}")


def _raise_for_tls(trouble: str) -> None:
    for layer, troubles in (("certificate", _CERTIFICATE_TROUBLE), ("TLS", _TLS_TROUBLE)):
        for sign, remedy in troubles:
            if cause := next((part for part in trouble.split("; ") if sign in part), None):
                raise SetupError(layer, cause, remedy)


async def _provoke(settings: Rasta, trouble: str) -> list[WireFrame]:
    """Returns the frames that the device can be brought to send."""
    if settings.transport == "grpc":
        return []
    refused = len(_UNREACHED.findall(trouble)) >= len(settings.channels)
    if refused and settings.transport == "udp":
        return []
    async with _started(settings.model_copy(update={"client": "device" if refused else "interlocking"})) as line:
        if refused:  # over TCP, a device that does not listen may be dialling us
            line.link.open()
        else:
            await _try_variants(line)
        await line.wait_for(lambda: line.frames, _t_max_s(settings) * (2.2 if refused else 0.5))
        if not line.frames and settings.transport == "tls":
            _raise_for_tls(line.link.trouble)
        return list(line.frames)


async def _try_variants(line: TestLine) -> None:
    settings, link = line.settings, line.link
    assert isinstance(link, RastaLink)
    link.carrier.want(True)
    await asyncio.sleep(0 if settings.transport == "udp" else 1)
    ids = (settings.device_id, settings.interlocking_id)
    request = SetUpPayload(settings.n_send_max).encode()
    for number, (coding, (receiver, sender)) in enumerate(product(_codings(settings.coding), (ids, ids[::-1])), 1):
        pdu = SafetyPdu(PduType.CONN_REQ, receiver, sender, secrets.randbits(32), 0, number, 0, request)
        for rsn in (0, number):  # a redundancy layer may have counted the frames that its safety layer dropped
            link.inject_frame(coding.encode(rsn, pdu))
            if await line.wait_for(lambda: line.frames, _BETWEEN_TRIES_S / 2):
                return


def _codings(ours: Coding) -> list[Coding]:
    """Ours first, then those that differ least."""
    keys = (ours.start_words, in_other_notation(ours.start_words), DEFAULT_START_WORDS)
    codings = dict.fromkeys(
        Coding(kind, ours.start_words if kind == "none" else key, option)
        for option, kind, key in product(CHECK_CODE_SIZES, SAFETY_CODE_SIZES, keys)
    )
    return sorted(
        codings,
        key=lambda coding: (
            coding.check_code != ours.check_code,
            coding.safety_code != ours.safety_code,
            coding != ours,
        ),
    )


def _misfit(settings: Rasta, frames: Iterable[WireFrame]) -> SetupError | None:
    """Says how the device's settings differ from the profile's, by the last of its frames."""
    frames = list(frames)
    if not frames:
        return None
    data, ours = frames[-1].data, settings.coding
    for verify, coding in product((True, False), _codings(ours)):
        try:
            _, pdu = coding.decode(data, verify=verify, strict=False)
        except RastaError:
            continue
        if not verify and pdu.type in (PduType.DATA, PduType.RETR_DATA):  # its length does not tell the safety code
            return None
        found = [*_other_codes(settings, coding, verify), *_other_party(settings, pdu)]
        problems, remedies = ("; ".join(misfit[part] for misfit in found) for part in (0, 1))
        return SetupError("RaSTA", problems, remedies) if found else None
    remedy = "check that rasta.channels names the device's RaSTA ports, and rasta.transport"
    return SetupError("RaSTA", f"what the device sends is not RaSTA: {data[:24].hex(' ')}", remedy)


def _other_codes(settings: Rasta, theirs: Coding, key_fits: bool) -> Iterable[tuple[str, str]]:
    """Yields each code that differs, with its remedy. The key is a secret, so it is never printed."""
    ours = settings.coding
    if theirs.check_code != ours.check_code:
        yield f"wrong check code: the device uses {theirs.check_code}", f'set rasta.check_code = "{theirs.check_code}"'
    if (kind := theirs.safety_code) != ours.safety_code:
        yield f"wrong safety code: the device uses {kind}", f'set rasta.safety_code = "{kind}"'
    if not key_fits:
        yield "wrong MD4 key: the device's frames are made with another", "copy the device's key to rasta.md4_key"
    elif theirs == replace(theirs, start_words=ours.start_words):
        return
    elif theirs.start_words == in_other_notation(ours.start_words):
        as_words = len(re.findall(r"[0-9a-f]{8,}", settings.md4_key.lower())) == 4
        other = (
            "as 32 digits with no spaces, which means bytes" if as_words else "in four groups of 8, which means words"
        )
        yield (
            "wrong notation of the MD4 key: words and bytes are mixed up",
            f"write the digits of rasta.md4_key {other}",
        )
    else:
        yield "wrong MD4 key: the device uses the standard start words", f'set rasta.md4_key = "{DEFAULT_MD4_KEY}"'


def _other_party(settings: Rasta, pdu: SafetyPdu) -> Iterable[tuple[str, str]]:
    if (pdu.sender, pdu.receiver) != (settings.device_id, settings.interlocking_id):
        how = "swapped" if (pdu.receiver, pdu.sender) == (settings.device_id, settings.interlocking_id) else "wrong"
        yield (
            f"{how} RaSTA IDs: the device calls itself {pdu.sender:#x} and us {pdu.receiver:#x}",
            f"set rasta.device_id = {pdu.sender:#x} and rasta.interlocking_id = {pdu.receiver:#x}",
        )
    corrected = settings.model_copy(update={"device_id": pdu.sender, "interlocking_id": pdu.receiver})
    if pdu.type == PduType.CONN_REQ and corrected.interlocking_is_client:
        yield "swapped roles: both ends ask for the connection", 'set rasta.client = "device"'
    elif pdu.type == PduType.CONN_RESP and not corrected.interlocking_is_client:
        yield "swapped roles: both ends wait to be asked for the connection", 'set rasta.client = "interlocking"'


def _silence(settings: Rasta, trouble: str) -> SetupError:
    if unknown_sender := _UNKNOWN_PEER.search(trouble):
        return SetupError(
            "port", unknown_sender[0], "if that is the device, give that address as `remote` in rasta.channels"
        )
    if unreached := _UNREACHED.findall(trouble):
        remedy = "start the device and let it boot, or correct `remote` in rasta.channels, and rasta.transport"
        remedy += f"; {_SWAPPED}"
        return SetupError("port", "; ".join(dict.fromkeys(unreached)), remedy)
    if settings.transport == "grpc":
        return SetupError("port", trouble, "start the simulator or bridge, or correct rasta.channels")
    local = " and ".join(channel.local for channel in settings.channels)
    ours, theirs = (
        f"{rasta_id:#x} (decimal {rasta_id})" for rasta_id in (settings.interlocking_id, settings.device_id)
    )
    return SetupError(
        "RaSTA",
        "the device is silent, also with every check code and safety code, the key in its other notation, the standard "
        f"key, and swapped IDs and roles. The RaSTA IDs were {ours} for us and {theirs} for the device",
        "compare rasta.md4_key, rasta.device_id and rasta.interlocking_id with the device's configuration (a "
        "hexadecimal ID needs its 0x); then check that it is running and not in fallback, "
        f"that it sends to {local}, and that no firewall is in the way; {_SWAPPED}",
    )
