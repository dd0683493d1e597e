"""The reference device as a process, and a bare MDM on real sockets."""

import asyncio
import contextlib
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from asyncua import ua

from eulynx_model.profile.loading import load_profile
from eulynx_reference.smi import sdi_nodes
from eulynx_reference.smi.samples import MDM_CONFIGURATION
from support import smi_sequences as sequences
from support.bare_mdm import Notifications, Type, child, connected, eventually
from support.shared import shared_file

SERVE = """
import pathlib, sys
from eulynx_reference.service import serve
configuration, path, *deviations = sys.argv[1:]
serve(configuration, pathlib.Path(path), deviations, on_ready=lambda: print("ready", flush=True), exit_with_parent=True)
"""
PECULIARITIES = ["samples-slowly", "other-numbers", "names-of-the-diagrams", "refuses-silently", "refuses-timestamps"]


@contextlib.contextmanager
def device(folder, configuration, *deviations):
    path, log = folder / "profile.toml", folder / "log"
    command = [sys.executable, "-c", SERVE, configuration, path, *deviations]
    with log.open("wb") as errors, subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors) as process:
        try:
            assert process.stdout.readline() == b"ready\n", log.read_text()
            yield load_profile(path)
        finally:
            process.terminate()
    assert process.returncode == 0 and "Traceback" not in log.read_text()


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    with device(tmp_path_factory.mktemp("plain"), MDM_CONFIGURATION) as profile:
        yield profile


@pytest.fixture(scope="module")
def peculiar(tmp_path_factory):
    names = [f"smi-{name}" for name in PECULIARITIES]
    with device(tmp_path_factory.mktemp("peculiar"), f"{MDM_CONFIGURATION}-two", *names) as profile:
        yield profile


def in_an_update(profile, test):
    async def run():
        await sequences.act(profile, "clear", "reset")
        async with connected(profile) as mdm:
            await mdm.start_update()
            await test(mdm, profile.smi.items[0])

    asyncio.run(run())


@pytest.mark.parametrize("reverse", [False, True])
def test_it_loads_and_activates_data(profile, reverse):
    asyncio.run(sequences.load_and_activate(profile, reverse))


@pytest.mark.parametrize(
    "sequence",
    [
        sequences.preload_asynchronously,
        sequences.reset_from_fallback,
        sequences.reboot_into_firmware,
        sequences.notice_a_lost_connection,
    ],
)
def test_it_follows(profile, sequence):
    asyncio.run(sequence(profile))


def test_it_refuses_an_unknown_certificate_and_no_security(profile, tmp_path):
    asyncio.run(sequences.refuse_a_stranger(profile, tmp_path))


def test_it_keeps_to_loopback(profile):
    assert profile.smi.endpoint.startswith("opc.tcp://127.0.0.1:") and profile.smi.listen.startswith("127.0.0.1:")


def test_it_does_not_answer_without_supply(profile):
    async def test(mdm, item):
        await sequences.act(profile, "power-off")
        await eventually(lambda: sequences.is_gone(mdm), True)
        with pytest.raises(ConnectionRefusedError):
            await asyncio.open_connection(mdm.client.server_url.hostname, mdm.client.server_url.port)
        await sequences.act(profile, "power-on")

    in_an_update(profile, test)


def test_a_file_takes_only_its_own_mode_and_handle(profile):
    async def test(mdm, item):
        with pytest.raises(ua.uaerrors.BadInvalidArgument):
            await mdm.file(item, "Open", ua.Variant(1, Type.Byte))
        stale = await mdm.start_preload(item)
        await mdm.call("update_process_aborted")
        await mdm.start_preload(item)
        with pytest.raises(ua.uaerrors.BadInvalidArgument):
            await mdm.file(item, "Close", stale)
        assert await mdm.read("preload_state", item) == "Preloading"

    in_an_update(profile, test)


def test_activate_answers_while_the_installation_goes_on(profile):
    async def test(mdm, item):
        await mdm.preload(item, item.slow)
        seen = await mdm.subscribe("activation_state", item)
        await mdm.call("activate", item)
        await mdm.expect("activation_state", "ActivationAborted", item)
        await eventually(seen.last, 4)
        assert seen == [2, 3, 4]

    in_an_update(profile, test)


def test_sdi_has_each_signal_by_the_models_names(peculiar):
    async def run():
        await sequences.act(peculiar, "reset")
        async with connected(peculiar, reverse=True) as mdm:
            for subsystem in (peculiar.sci, *peculiar.neighbours):
                path = f"ProductGroupSet/LightSignalProductGroupSet/{subsystem.technical_id}"
                signal = await child(mdm.client.nodes.objects, path)
                assert await (await child(signal, "SubsystemIdentification")).read_value() == subsystem.technical_id
                vector = await (await child(signal, "SignalVectorCurrent")).read_value()
                assert bytes(vector) == peculiar.signal.most_restrictive.vector
                await eventually((await child(signal, "OperationStatus")).read_value, 2)  # the MDM's time is up

    asyncio.run(run())


def test_sdi_numbers_are_those_of_the_published_model():
    nodes = ElementTree.parse(shared_file("wire/nodesets/eulynx.generic.bl4r3.rev01.xml")).getroot()
    by_number = {node.get("NodeId"): node for node in nodes}
    for name, (number, _) in sdi_nodes.TYPES.items():
        assert by_number[f"ns=1;i={number}"].get("BrowseName") == f"1:{name}"
    for name, (number, values) in sdi_nodes.ENUMERATIONS.items():
        node = by_number[f"ns=1;i={number}"]
        assert node.get("BrowseName") == f"1:{name}"
        assert {int(each.get("Value")): each.get("Name") for each in node.findall(".//{*}Field")} == dict(
            enumerate(values)
        )


def test_a_peculiar_device_has_other_names_and_numbers(peculiar):
    async def run():
        await sequences.act(peculiar, "reset")
        async with connected(peculiar, reverse=True) as mdm:
            item = peculiar.smi.items[0]
            await mdm.call("registrations_ready")
            assert await (await mdm._at("UpdateIniStateChanged", None)).read_value() is True
            assert await mdm.read("preload_state", item) == "ReadyForPreloading"
            assert await (await mdm.node("operation_state")).read_value() == 0
            await mdm.call("activate", item)  # refused, with Good
            assert await mdm.read("activation_state", item) == "NotYetActivatable"

    asyncio.run(run())


def test_a_peculiar_device_refuses_timestamps_and_says_how_slowly_it_samples(peculiar):
    async def run():
        async with connected(peculiar) as mdm:
            item = peculiar.smi.items[0]
            with pytest.raises(ua.uaerrors.BadWriteNotSupported):
                await (await mdm.node("configuration_item_id", item)).write_value("2.0")
            await mdm.write("configuration_item_id", item, "2.0", Type.String)
            assert await mdm.read("configuration_item_id", item) == "2.0"
            subscription = await mdm.client.create_subscription(10, Notifications())
            assert subscription.parameters.RequestedPublishingInterval == 500

    asyncio.run(run())
