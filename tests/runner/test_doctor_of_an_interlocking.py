"""`init` and `doctor` for an interlocking, against the reference interlocking on real sockets."""

import asyncio

import pytest

from eulynx_model.profile import Profile
from eulynx_model.profile.loading import load_profile
from eulynx_reference.device import make_device
from eulynx_reference.free_ports import PortBlock
from eulynx_reference.profiles import reference_profile
from eulynx_runner.tools.doctor import examine
from eulynx_runner.tools.doctor.findings import Checklist
from support.program import run_program

# What our profile has otherwise, the interlocking's faults, and what the doctor says.
CASES = {
    "ready": ({}, [], "ok checksum", "ok status", "a whole run also needs"),
    "checksum": ({"sci": {"checksum": "00"}}, [], "sends Cd_Release_PDI_for_Maintenance", "set sci.checksum"),
    "our RaSTA ID": ({"rasta": {"device_id": 7}}, [], "WRONG", "rasta.device_id"),
    "its RaSTA ID": ({"rasta": {"interlocking_id": 0x7777}}, [], "WRONG", "rasta.interlocking_id"),
    "name": ({"sci": {"interlocking_id": "OTHER"}}, [], "WRONG identifiers", "set sci.interlocking_id"),
    "operational name": ({"sci": {"operational_id": "W7"}}, [], "WRONG status", "compare sci.operational_id"),
    "byte order": ({}, ["il-version-check-big-endian"], "WRONG dialect", "big-endian message type"),
}


def changed(profile, **sections):
    document = profile.model_dump(mode="json")
    return Profile.model_validate(document | {name: document[name] | keys for name, keys in sections.items()})


async def diagnosis(ours, faults, configuration="interlocking-lenient", edit=lambda profile: profile):
    lines = []
    with PortBlock() as ports:
        channels = [{"local": ports.address(), "remote": ports.address()} for _ in range(2)]
        common = changed(reference_profile(configuration), rasta={"channels": channels})
        common = common.model_copy(update={"rigs": ()})
        device = make_device(common, faults, mark_interval_s=60, boot_s=0)
        await device.start()
        try:
            ready = await examine(edit(changed(common, **ours)), Checklist(lines.append))
        finally:
            await device.stop()
    return ready, " ".join(" ".join(lines).split())


@pytest.fixture(scope="module")
def diagnoses():
    async def side_by_side():
        return await asyncio.gather(*(diagnosis(*case[:2]) for case in CASES.values()))

    return dict(zip(CASES, asyncio.run(side_by_side()), strict=True))


@pytest.mark.parametrize("name", CASES)
def test_diagnosis(diagnoses, name):
    ready, said = diagnoses[name]
    assert ready == (name == "ready"), said
    assert all(words in said for words in CASES[name][2:]), said


@pytest.mark.parametrize(
    ("change", "words"), [({}, "no objection to 'stop' from 'N2'"), ({"checksum": b"1"}, "set neighbours[0].checksum")]
)
def test_each_neighbour_is_tried(change, words):
    def edit(profile):
        return profile.model_copy(update={"neighbours": (profile.neighbours[0].model_copy(update=change),)})

    ready, said = asyncio.run(diagnosis({}, [], "interlocking-lenient-two", edit))
    assert (ready, words in said) == (not change, True), said


def test_the_template_loads(tmp_path):
    assert run_program("init", "--kind", "interlocking", cwd=tmp_path).returncode == 0
    assert load_profile(tmp_path / "profile.toml").kind == "interlocking"
