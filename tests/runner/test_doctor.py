"""Each diagnosis, against the reference device on real sockets."""

import asyncio
from contextlib import AsyncExitStack

import pytest

from eulynx_codecs import sci
from eulynx_model.profile import Profile
from eulynx_model.profile.rasta import Tls
from eulynx_model.profile.rigs import RigSettings
from eulynx_reference.device import ReferenceDevice
from eulynx_reference.free_ports import PortBlock
from eulynx_reference.profiles import http_rig, reference_profile
from eulynx_reference.receiver import Receiver
from eulynx_reference.rig_server import RigServer
from eulynx_reference.sender import Sender
from eulynx_runner.bench.real import reference_device
from eulynx_runner.tools.doctor import examine
from eulynx_runner.tools.doctor.bench import examine_lamp_table, examine_rigs
from eulynx_runner.tools.doctor.findings import Checklist, SetupError
from eulynx_runner.tools.doctor.pdi import Status
from eulynx_transport.certificates import LOOPBACK, make_credentials
from support.modbus_bench import WiredModule

BASE = "day-changeable-stepwise-dark"
WORDS = "afb16782 304c59de 98badcfe 10325476"
CROWDED = {"poll_s": 0.1, "max_gap_s": 0.9, "flash_phase_s": [1, 1.1]}
"""All benches of this file share one loop, and no time is measured on them."""


def changed(profile, **sections):
    document = profile.model_dump(mode="json")
    return Profile.model_validate(document | {name: document[name] | keys for name, keys in sections.items()})


async def diagnosis(ours=None, theirs=None, *, configuration=BASE, parts=(), wiring=None, running=True):
    """What the doctor says, on one line, when the profile and the device each differ from the reference's."""
    received, lines = [], []

    class Witness(Receiver):
        def receive(self, data):
            received.append(data[1:3])
            super().receive(data)

    async with AsyncExitStack() as stack:
        ports = stack.enter_context(PortBlock())
        channels = [{"local": ports.address(), "remote": ports.address()} for _ in range(2)]
        common = changed(reference_profile(configuration), rasta={"channels": channels}, limits={"answer_s": 1})
        common = common.model_copy(update={"rigs": ()})
        profile = changed(common, **(ours(common) if callable(ours) else ours or {}))
        device = ReferenceDevice(changed(common, **theirs or {}), parts=[Witness, *parts], mark_interval_s=60)
        if running:
            await device.start()
            stack.push_async_callback(device.stop)
        if wiring:
            module = WiredModule(device)
            await module.start()
            stack.push_async_callback(module.stop)
            rig = RigSettings.model_validate(module.settings() | CROWDED | wiring(module, ports))
            profile = profile.model_copy(update={"rigs": (rig,)})
        ready = await examine(profile, Checklist(lines.append))
        assert not (wiring and any(module.coils))
    assert not {b"\x01\x00", b"\x02\x00"} & set(received), "it commands no aspect and no luminosity"
    said = " ".join(" ".join(lines).split())
    assert ready == ("WRONG" not in said)
    return said


class BigEndian(Receiver):
    def decode(self, data):
        return sci.decode(data[:1] + data[2:0:-1] + data[3:])


class BigEndianSender(Sender):
    def encode(self, telegram):
        data = super().encode(telegram)
        return data[:1] + data[2:0:-1] + data[3:]


class ShortAspects(Sender):
    def encode(self, telegram):
        return super().encode(telegram)[: 52 if isinstance(telegram, sci.AspectTelegram) else None]


def rasta(**keys):
    return {"rasta": keys}


def second_channel_astray(profile):
    first, second = (channel.model_dump() for channel in profile.rasta.channels)
    host, _, port = second["remote"].rpartition(":")
    return rasta(channels=[first, second | {"remote": f"{host}:{int(port) + 1}"}])  # the next of our own ports


CASES = {
    "ready": ({"wiring": lambda *_: {}}, "ok rig it sees 'stop' (red) at day", "will break red for 'stop', green for"),
    "no rig": ({}, "ok status N1 reports 'stop' at day", "note rig there is none"),
    "neighbour": ({"configuration": f"{BASE}-two"}, "ok status N1 reports", "ok status N2 reports"),
    "not running": ({"running": False}, "WRONG port nothing listens on", "start the device"),
    "port taken": (
        {
            "ours": lambda p: rasta(
                channels=[{"local": p.rasta.channels[0].remote, "remote": p.rasta.channels[1].remote}]
            )
        },
        "WRONG port cannot use the local address",
    ),
    "one channel": ({"ours": second_channel_astray}, "note port nothing came from", "rasta.channels[1]"),
    "unknown key, silent": ({"theirs": rasta(md4_key=WORDS)}, "WRONG RaSTA the device is silent", "rasta.md4_key"),
    "decimal IDs": (
        {"ours": rasta(interlocking_id=60, device_id=61)},
        "0x3c (decimal 60) for us and 0x3d (decimal 61) for the device",
        "`remote` (the device) may be swapped",
    ),
    "unknown key, calling": (
        {"theirs": rasta(md4_key=WORDS, client="device"), "ours": rasta(client="device")},
        "WRONG RaSTA wrong MD4 key",
    ),
    "standard key": ({"ours": rasta(md4_key=WORDS)}, "wrong MD4 key: the device uses the standard", "67452301"),
    "words for bytes": (
        {"ours": rasta(md4_key=WORDS), "theirs": rasta(md4_key=WORDS.replace(" ", ""))},
        "wrong notation of the MD4 key",
        "as 32 digits with no spaces",
    ),
    "bytes for words": (
        {"ours": rasta(md4_key=WORDS.replace(" ", "")), "theirs": rasta(md4_key=WORDS)},
        "in four groups of 8",
    ),
    "check code": ({"theirs": rasta(check_code="C")}, "WRONG RaSTA wrong check code", 'set rasta.check_code = "C"'),
    "no check code": ({"ours": rasta(check_code="E")}, 'set rasta.check_code = "A"'),
    "two codes": (
        {"theirs": rasta(safety_code="full", check_code="D")},
        'set rasta.check_code = "D"; set rasta.safety_code = "full"',
    ),
    "swapped IDs, both wait": (
        {"ours": rasta(interlocking_id=0x61, device_id=0x60)},
        "WRONG RaSTA swapped RaSTA IDs",
        "set rasta.device_id = 0x61 and rasta.interlocking_id = 0x60",
    ),
    "swapped IDs, both call": ({"theirs": rasta(interlocking_id=0x61, device_id=0x60)}, "swapped RaSTA IDs"),
    "both clients": ({"theirs": rasta(client="device")}, "swapped roles", 'set rasta.client = "device"'),
    "both servers": ({"ours": rasta(client="device")}, "swapped roles", 'set rasta.client = "interlocking"'),
    "both dial over TCP": (
        {"configuration": f"{BASE}-tcp", "theirs": rasta(client="device")},
        'set rasta.client = "device"',
    ),
    "both listen over TCP": (
        {"configuration": f"{BASE}-tcp", "ours": rasta(client="device")},
        'set rasta.client = "interlocking"',
    ),
    "swapped identifiers": (
        {"ours": lambda p: {"sci": {"technical_id": p.sci.interlocking_id, "interlocking_id": p.sci.technical_id}}},
        "WRONG identifiers",
        'set sci.technical_id = "EUREF__LS___01##0001" and sci.interlocking_id = "EUREF__EIL__01##0001"',
    ),
    "unknown identifier": ({"ours": {"sci": {"technical_id": "X"}}}, "WRONG identifiers the device does not answer"),
    "operational identifier": ({"ours": {"sci": {"operational_id": "P7"}}}, 'set sci.operational_id = "N1"'),
    "big-endian": ({"parts": [BigEndian, BigEndianSender]}, "WRONG dialect", "big-endian message type"),
    "short aspects": ({"parts": [ShortAspects]}, "WRONG dialect", "lack the nine national bytes"),
    "version": ({"ours": {"sci": {"pdi_version": 4}}}, "WRONG PDI version", "set sci.pdi_version = 5"),
    "checksum": (
        {"ours": {"sci": {"checksum": ""}}},
        "WRONG checksum",
        f'set sci.checksum = "{reference_profile(BASE).sci.checksum.hex()}"',
    ),
    "luminosity": ({"ours": {"signal": {"default_luminosity": "night"}}}, 'set signal.default_luminosity = "day"'),
    "rig off": ({"wiring": lambda _, ports: {"address": ports.address()}}, "WRONG rig", "nothing accepts a connection"),
    "rig miswired": (
        {"wiring": lambda *_: {"lamps": {"red": {"input": 0}, "green": {"input": 1}}}},
        "no rig sees speed-6, white, yellow",
        "WRONG rig it sees lamps green at day, where the signal should show 'stop' (red)",
    ),
    "rig miscalibrated": (
        {"wiring": lambda *_: {"luminosity": {"registers": 0, "night": [1, 2], "day": [3, 4]}}},
        "WRONG rig",
        "reads 900 with lamps lit, which is neither day nor night",
    ),
}


@pytest.fixture(scope="module")
def diagnoses(tmp_path_factory):
    """Most of a diagnosis is waiting, so they all run side by side."""
    folder = tmp_path_factory.mktemp("certificates")
    us, device, other = (make_credentials(folder, name, LOOPBACK) for name in ("us", "device", "other"))

    def over_tls(we_trust, it_trusts):
        ours = Tls(certificate=us.certificate, key=us.key, trusted=we_trust.certificate)
        theirs = Tls(certificate=device.certificate, key=device.key, trusted=it_trusts.certificate)
        return {"configuration": f"{BASE}-tls", "ours": rasta(tls=ours), "theirs": rasta(tls=theirs)}

    arguments = {name: case[0] for name, case in CASES.items()}
    arguments |= {
        "tls": over_tls(device, us),
        "we distrust": over_tls(other, us),
        "it distrusts": over_tls(device, other),
    }

    async def one(position, keywords):
        await asyncio.sleep(position * 0.15)
        return await diagnosis(**keywords)

    async def all_of_them():
        await diagnosis(wiring=lambda *_: {})  # imports would stall the others
        return await asyncio.gather(*(one(*each) for each in enumerate(arguments.values())), return_exceptions=True)

    return dict(zip(arguments, asyncio.run(all_of_them()), strict=True))


def check(said, *expected):
    if isinstance(said, Exception):
        raise said
    for words in expected:
        assert words in said


@pytest.mark.parametrize("name", CASES)
def test_diagnosis(diagnoses, name):
    check(diagnoses[name], *CASES[name][1:])
    assert ("WRONG" in diagnoses[name]) == (name not in ("ready", "no rig", "neighbour", "one channel"))
    assert "afb16782" not in diagnoses[name]


def test_certificates(diagnoses):
    check(diagnoses["tls"], "ok port the device answers over TLS", "ok status")
    check(diagnoses["we distrust"], "WRONG certificate", "we do not trust", "rasta.tls.trusted")
    check(diagnoses["it distrusts"], "WRONG certificate", "make the device trust")


def test_roles_that_share_all_lamps_get_a_binding_that_works():
    roles = {"most_restrictive": "stop", "aspect_1": "caution-60", "aspect_2": "proceed-60"}
    lines = []
    examine_lamp_table(changed(reference_profile(BASE), signal={"roles": roles}).signal, Checklist(lines.append))
    check(" ".join(" ".join(lines).split()), "note lamp table", 'aspect_1 = "proceed-60", aspect_2 = "caution-60"')


def test_opc_ua_and_binding(tmp_path):
    stranger = make_credentials(tmp_path, "stranger", LOOPBACK)

    def said(profile, **smi):
        lines = []
        asyncio.run(examine(changed(profile, smi=smi, limits={"answer_s": 2}), Checklist(lines.append)))
        return " ".join(" ".join(lines).split())

    with reference_device(f"{BASE}-smi", method="spawn") as profile, PortBlock() as ports:
        check(said(profile), "ok OPC UA a session is open", "ok binding")
        misbound = said(profile, binding={"subsystem": {"operation_state": "State"}})
        check(misbound, "WRONG binding", "0 guessed and 0 to fill in", 'operation_state = "OperationState"')
        check(said(profile, binding={"checksum_encoding": "hex"}), "is a ByteString, but the MDM would write a String")
        untrusted = profile.smi.security.model_copy(update={"certificate": stranger.certificate, "key": stranger.key})
        check(said(profile, security=untrusted), "WRONG OPC UA", "the device trusts smi.security.certificate")
        check(said(profile, endpoint=f"opc.tcp://{ports.address()}", reconnect_s=0.1), "no OPC UA server answers")


def test_a_lamp_under_two_names_is_wrong():
    theirs = reference_profile(BASE)
    ours = Profile.model_validate_json(theirs.model_dump_json().replace('"green"', '"gruen"'))

    async def examined():
        server = RigServer(ReferenceDevice(theirs).rig)
        rigs = (http_rig(await server.start()),)
        try:
            await examine_rigs(ours.model_copy(update={"rigs": rigs}), Status(None, None), Checklist(print))
        finally:
            await server.stop()

    with pytest.raises(SetupError, match=r"no rig sees the profile's gruen, and .* the rig's green"):
        asyncio.run(examined())
