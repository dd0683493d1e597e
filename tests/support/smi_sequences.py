"""The sequences of Eu.Doc.120 as a bare MDM plays them toward a device process, whichever OPC UA stack it has."""

import asyncio
import urllib.request

import pytest
from asyncua import ua

from eulynx_transport.certificates import make_credentials
from support.bare_mdm import connected, eventually, make_client


async def act(profile, *actions):
    """The device's rig, on loopback."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for action in actions:
        body = f'{{"action": "{action}"}}'.encode()
        (await asyncio.to_thread(opener.open, f"{profile.rigs[0].url}/actions", body)).close()


async def is_gone(mdm):
    try:
        await mdm.read("operation_state")
    except (OSError, ua.UaError):
        return True
    return False


async def load_and_activate(profile, reverse):
    """SD 1.1.2 or a call by the device, 1.2.1, 1.2.2, 1.5.1 and 1.2.3."""
    item = profile.smi.items[0]
    await act(profile, "clear", "reset")
    async with connected(profile, reverse) as mdm:
        seen = await mdm.subscribe("preload_state", item)
        await mdm.start_update()
        assert await mdm.read("operation_state") == "Maintenance"
        assert await mdm.read("preload_state", item) == "ReadyForPreload"
        handle = await mdm.start_preload(item)
        assert await mdm.read("preload_state", item) == "Preloading"
        await eventually(seen.last, await (await mdm.node("preload_state", item)).read_value())
        await mdm.finish_preload(item, handle, item.different)
        assert await mdm.read("preload_state", item) == "NotYetPreloadable"
        assert await mdm.read("preloaded_version", item) == item.different.version
        await mdm.call("activate", item)
        await mdm.expect("activation_state", "NotYetActivatable", item)
        assert await mdm.read("current_version", item) == item.different.version

        await mdm.preload(item, item.baseline)
        await mdm.call("maintaining_finished")
        assert await mdm.read("initialisation_done") is False
        await mdm.call("mdm_safe_maintenance")
        assert await mdm.read("activation_state", item) == "ReadyForActivation"
        await mdm.call("activate", item)
        await mdm.expect("current_version", item.baseline.version, item)
        await mdm.call("maintaining_finished")


async def preload_asynchronously(profile):
    """SD 1.3.1."""
    item = profile.smi.items[2]
    await act(profile, "clear", "reset")
    async with connected(profile) as mdm:
        await mdm.start_update()
        await mdm.call("maintaining_finished")
        await mdm.call("start_async_preload")
        await mdm.preload(item, item.different)
        assert await mdm.read("activation_state", item) == "ReadyForActivation"
        with pytest.raises(ua.UaStatusCodeError):
            await mdm.call("activate", item)
        await mdm.preload(item, item.different, checksum=bytes(32))
        assert await mdm.read("preload_state", item) == "PreloadingAborted"


async def reset_from_fallback(profile):
    """SD 1.4.1."""
    await act(profile, "clear", "reset")
    async with connected(profile) as mdm:
        await mdm.start_update()
        await act(profile, "force-fallback")
        await mdm.expect("initialisation_done", False)
        await act(profile, "remove-fallback-cause")
        await mdm.call("mdm_request_reset")
        await eventually(lambda: is_gone(mdm), True)
    async with connected(profile, reverse=True) as mdm:
        await mdm.start_update()


async def reboot_into_firmware(profile):
    firmware = next(item for item in profile.smi.items if item.reboots)
    await act(profile, "clear", "reset")
    for version, before in ((firmware.different, firmware.baseline), (firmware.baseline, firmware.different)):
        async with connected(profile, reverse=True) as mdm:
            await mdm.start_update()
            assert await mdm.read("current_version", firmware) == before.version
            await mdm.preload(firmware, version)
            await mdm.call("activate", firmware)
            await eventually(lambda mdm=mdm: is_gone(mdm), True)


async def notice_a_lost_connection(profile):
    """Eu.Gen-SMI.125: a client that vanishes without closing its session counts as gone."""
    await act(profile, "clear", "reset")
    async with connected(profile) as mdm:
        await mdm.start_update()
        await mdm.call("maintaining_finished")
        mdm.client.uaclient.protocol.transport.abort()
    async with connected(profile) as mdm:
        with pytest.raises(ua.UaStatusCodeError):
            await mdm.call("mdm_safe_maintenance")


async def refuse_a_stranger(profile, folder):
    stranger = make_credentials(folder, "stranger")
    security = profile.smi.security.model_copy(update={"certificate": stranger.certificate, "key": stranger.key})
    async with connected(profile):
        for client in (await make_client(profile.smi.endpoint, security), await make_client(profile.smi.endpoint)):
            # asyncua 2.1 fails an assertion of its own on the ServiceFault with which node-opcua refuses a channel.
            with pytest.raises((ua.UaError, ConnectionError, AssertionError)):
                await client.connect()
