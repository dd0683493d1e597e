"""The device on node-opcua by itself, so that a failure against it can be laid at the right door."""

import asyncio

import pytest

from eulynx_model.profile.binding import Binding
from eulynx_model.profile.loading import load_profile
from support import smi_sequences as sequences
from support.node_device import node_device


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    with node_device(tmp_path_factory.mktemp("node")) as path:
        yield load_profile(path)


def test_its_binding_shares_no_path_with_the_default(profile):
    for part in ("subsystem", "item"):
        ours, default = getattr(profile.smi.binding, part), getattr(Binding(), part)
        assert [key for key, value in ours if value == getattr(default, key)] == []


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
