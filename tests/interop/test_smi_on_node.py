"""The suite against a server on node-opcua, with other names and numbers, bound by its profile alone."""

import pytest

from eulynx_model.profile.loading import load_profile
from eulynx_runner.bench.real import real_bench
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


@pytest.mark.parametrize("scenario", DIAGRAMS)
def test_each_diagram_passes_encrypted(bench, direction, scenario):
    attempt = played(bench, scenario)
    assert outcome(attempt) == ("pass", None)
    first = next(exchange for exchange in exchanges(attempt, "connect") if exchange.status == "Good")
    dialled = "forward" if scenario == "SMI SD 1.1.2" else direction
    assert first.detail == {"direction": dialled, "policy": "Basic256Sha256", "mode": "SignAndEncrypt"}
    assert bench.stopped is None
