"""The suite against a server on node-opcua, with other names and numbers, bound by its profile alone."""

import asyncio
import tomllib

import pytest

from eulynx_model.profile.loading import load_profile
from eulynx_runner.bench.real import real_bench
from eulynx_runner.tools.doctor.opcua import propose_binding
from support.node_device import node_device
from support.playing import changed
from support.smi_playing import DIAGRAMS, exchanges, outcome, played


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    with node_device(tmp_path_factory.mktemp("node")) as path:
        yield load_profile(path)


@pytest.fixture(scope="module", params=["forward", "reverse"])
def direction(request):
    return request.param


@pytest.fixture(scope="module")
def bench(profile, direction):
    with real_bench(profile if direction == "reverse" else changed(profile, smi={"listen": None})) as bench:
        yield bench


def test_the_doctor_proposes_nothing_that_differs_from_the_binding(profile):
    proposed = tomllib.loads(asyncio.run(propose_binding(profile)).text)["smi"]["binding"]
    assert (len(proposed["subsystem"]), len(proposed["item"])) == (7, 12)
    for table in ("subsystem", "item"):
        right = getattr(profile.smi.binding, table)
        assert right.model_validate(right.model_dump() | proposed[table]) == right


@pytest.mark.parametrize("scenario", DIAGRAMS)
def test_each_diagram_passes_encrypted(bench, direction, scenario):
    attempt = played(bench, scenario)
    assert outcome(attempt) == ("pass", None)
    first = next(exchange for exchange in exchanges(attempt, "connect") if exchange.status == "Good")
    dialled = "forward" if scenario == "SMI SD 1.1.2" else direction
    assert first.detail == {"direction": dialled, "policy": "Basic256Sha256", "mode": "SignAndEncrypt"}
    assert bench.stopped is None
