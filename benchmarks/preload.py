"""A preload of 50 MB by our MDM, against a bare asyncua write loop with the same chunk size.

Both go to the reference device, encrypted. Ours includes the checksum of the file, the item's attributes, the reads of
its states and the trace. The bare loop has the data in memory already.
"""

import argparse
import asyncio
import os
import statistics
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

from asyncua import Client, ua
from asyncua.crypto import security_policies

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.mdm.files import DataFile
from eulynx_fixtures.mdm.mdm import Mdm
from eulynx_fixtures.mdm.procedures import Procedure
from eulynx_model.profile import Profile
from eulynx_model.profile.smi import Item
from eulynx_model.record import Scenario
from eulynx_reference.profiles import reference_profile
from eulynx_runner.bench.playing import play_step
from eulynx_runner.bench.real import real_bench, reference_device
from eulynx_transport.opcua import certificates
from eulynx_transport.opcua.client import NodeId

TARGET = 1.5
MEMORY_TARGET_MB = 8
SCENARIO = Scenario(id="B 1", title="", suite="user", feature="", heading="", requirements=(), steps=())


def patient_device() -> Profile:
    profile = reference_profile("day-changeable-stepwise-dark-smi")
    timers = profile.timers.model_copy(update={"response_mdm_s": 600, "data_transmission_s": 600})
    return profile.model_copy(update={"timers": timers})


def ours(bench: Bench, item: Item) -> float:
    procedure = Procedure(bench.attach(Mdm))
    began = time.perf_counter()
    DataFile.examine(item.different.file, "sha256")
    bench.call(procedure.preload(item, item.different))
    assert procedure.holds, "the device did not take the file"
    return time.perf_counter() - began


async def bare(profile: Profile, file: NodeId, methods: list[NodeId], data: bytes) -> float:
    assert profile.smi
    security, size = profile.smi.security, profile.smi.binding.chunk_bytes
    assert security.certificate and security.key and security.device_certificate
    client = Client(profile.smi.endpoint, timeout=60, watchdog_intervall=60)
    client.application_uri = certificates.application_uri(certificates.load_certificate(security.certificate))
    policy = security_policies.SecurityPolicyBasic256Sha256
    await client.set_security(policy, security.certificate, security.key, None, str(security.device_certificate))
    async with client:
        call, (open_file, write, close) = client.get_node(file).call_method, methods
        began = time.perf_counter()
        handle = ua.Variant(await call(open_file, ua.Variant(6, ua.VariantType.Byte)), ua.VariantType.UInt32)
        for start in range(0, len(data), size):
            await call(write, handle, ua.Variant(data[start : start + size], ua.VariantType.ByteString))
        await call(close, handle)
        return time.perf_counter() - began


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=50)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, reference_device(patient_device()) as profile:
        assert profile.smi
        data, path = os.urandom(arguments.megabytes * 1_000_000), Path(scratch, "firmware.bin")
        path.write_bytes(data)
        item = next(each for each in profile.smi.items if each.kind == "firmware")
        item = item.model_copy(update={"different": item.different.model_copy(update={"file": path})})
        profile = profile.model_copy(update={"smi": profile.smi.model_copy(update={"items": (item,)})})
        with real_bench(profile) as bench:
            mdm = bench.attach(Mdm)
            bench.begin(SCENARIO)
            for step in ("the MDM has connected", "the MDM has requested an asynchronous preload"):
                play_step(bench, "given", "Given", step)
            places = [mdm.connection.space.bound[item.name, name].place for name in ("Open", "Write", "Close")]
            file, methods = places[0].parent, [place.node for place in places]
            # The two take turns, so that a change of load meets both.
            rounds = [
                (ours(bench, item), asyncio.run(bare(profile, file, methods, data))) for _ in range(arguments.rounds)
            ]
            tracemalloc.start()
            ours(bench, item)
            peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
    our_s, bare_s = map(statistics.median, zip(*rounds, strict=True))
    print(f"A preload of {arguments.megabytes} MB, medians of {arguments.rounds}")
    print(f"  bare asyncua  {bare_s:6.2f} s")
    print(f"  our MDM       {our_s:6.2f} s  {our_s / bare_s:.2f} times (target: {TARGET})")
    print(f"  its memory    {peak_mb:6.1f} MB at most (target: {MEMORY_TARGET_MB})")
    return int(our_s > TARGET * bare_s or peak_mb > MEMORY_TARGET_MB)


if __name__ == "__main__":
    sys.exit(main())
