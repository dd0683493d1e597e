import asyncio
import json
from contextlib import asynccontextmanager

import aiohttp
import pytest

from eulynx_model.rig import OF_AN_INTERLOCKING, Capability
from eulynx_reference.device import ReferenceDevice
from eulynx_reference.profiles import reference_profile
from eulynx_reference.rig_server import RigServer
from eulynx_transport.memory import MemoryNetwork


@asynccontextmanager
async def rig():
    profile = reference_profile("day-changeable-stepwise-dark-two")
    device = ReferenceDevice(profile, network=MemoryNetwork(), mark_interval_s=0.01)
    await device.start()
    server = RigServer(device.rig)
    try:
        async with asyncio.timeout(30), aiohttp.ClientSession(f"http://127.0.0.1:{await server.start()}") as client:
            yield client
    finally:
        await server.stop()
        await device.stop()


def test_the_stream_starts_with_each_signal_has_no_gap_and_marks_never_cover_a_later_change():
    async def observe():
        async with rig() as client, client.get("/observations") as stream:
            messages = [json.loads(await stream.content.readline()) for _ in range(4)]
            done = await (await client.post("/actions", json={"action": "break-lamp", "target": "red"})).json()
            while messages[-1]["type"] != "mark" or messages[-1]["time"] < done["latest"]:
                messages.append(json.loads(await stream.content.readline()))
            return messages, done, await (await client.get("/time")).json(), await (await client.get("/info")).json()

    messages, done, clock, info = asyncio.run(observe())
    observations = [message for message in messages if message["type"] == "observation"]
    assert [(observation["signal"], observation["view"]["lamps"]) for observation in observations] == [
        (None, ["red"]),
        ("N2", ["red"]),
        (None, []),
    ]
    assert done["earliest"] <= observations[-1]["time"] <= done["latest"] <= clock["time"]
    assert [message["sequence"] for message in messages] == list(range(len(messages)))
    assert [message["time"] for message in messages] == sorted(message["time"] for message in messages)
    assert set(info["capabilities"]) == set(Capability) - OF_AN_INTERLOCKING


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('{"action": "break-lamp", "target": "blue"}', "there is no lamp 'blue'; the lamps are: green"),
        ('{"action": "break-lamp"}', "there is no lamp None"),
        ('{"action": "break-luminosity", "target": "dusk"}', "choose day or night"),
        ('{"action": "reset", "signal": "N9"}', "the neighbours are: N2"),
        ('{"action": "polish"}', "action: Input should be 'power-on'"),
        ("reset", "Invalid JSON"),
        (" " * 5000, "at most 4096 bytes"),
    ],
    ids=range(7),
)
def test_a_bad_request_is_refused_with_its_cause(body, cause):
    async def post():
        async with rig() as client:
            response = await client.post("/actions", data=body)
            return response.status, await response.json()

    status, answer = asyncio.run(post())
    assert status == 400
    assert cause in answer["error"]
