"""Each SMI and SDI deviation shows from outside, and each variation still does the MDM's work."""

import functools

import pytest

from eulynx_reference.deviations import FAULTS, VARIATIONS
from eulynx_reference.smi.presentation import Presentation
from eulynx_reference.smi.samples import MDM_CONFIGURATION
from support.smi_bench import ITEMS, SmiBench

OURS = {name: each for name, each in {**FAULTS, **VARIATIONS}.items() if name.startswith(("smi-", "sdi-"))}
UPDATE = "register maintain"
SCRIPTS = [
    f"{UPDATE} open.S write.S close.S load.E activate.S 0.3 finish maintain activate.E 0.3 finish connect reset 0.3",
    f"{UPDATE} load.S.wrong activate.S 0.3 load.F.none load.D load.D activate.D 0.3 load.F activate.F 0.2 1 2 connect",
    "connect release session 1 0.6 0.6 1 1 connect release 1 session leave 1 1 1 1",
    "reset 0.3 1 session 1.2 reset 0.3 register 1 read 1.2 1 1 leave connect release",
    f"{UPDATE} open.S 1.5 write.S 1 1 1 1 1 1 1",
    f"{UPDATE} load.S.slow activate.S 1 1 1 load.S.slow activate.S abort open.E abort 1 1 1 1",
    f"{UPDATE} leave 1 2 connect release register open.S leave 6 register maintain",
    f"{UPDATE} open.S leave 6 {UPDATE} load.S.slow activate.S leave 7",
    f"{UPDATE} load.E restart open.S fallback cure maintain restart 0.3 register",
    f"{UPDATE} abort maintain open.S finish",
    "register restart 1 connect A1 Night +green maintain async load.E activate.E 0.3 finish release",
    "register connect 0.3 A1 +green 0.3 maintain 0.1 async load.E activate.E 0.3 finish",  # slow enough for a cycle
    f"{UPDATE} load.S.slow activate.S leave 7",
    f"{UPDATE} load.E activate.E 0.3 finish connect",
    f"{UPDATE} load.E finish activate.E 0.3 leave connect release 6",
    "register version 0.3 release 0.3",
    "register connect 0.3 register 0.3",
]


def outside(bench):
    """What an MDM, an interlocking and a rig can know."""
    machine = bench.machine
    items = [(bench.states(letter), bench.version(letter)) for letter in ITEMS]
    flags = machine.reachable, machine.calling, machine.maintenance, machine.initialised
    return items, flags, bench.sdi(), bench.shown(), bench.pdi_checksum()


@pytest.fixture(scope="module")
def course(smi_profile):
    def run(configuration, script, *deviations):
        with SmiBench(smi_profile(configuration), deviations) as bench:
            return [(bench.mdm(word), outside(bench)) for word in script.split()]

    return functools.cache(run)


def shows_only_in_opc_ua(deviation):
    return not deviation.breaks and issubclass(deviation.parts[0], Presentation)


def test_the_plain_device_takes_the_same_course_each_time(course):
    for script in SCRIPTS:
        assert course.__wrapped__(MDM_CONFIGURATION, script) == course(MDM_CONFIGURATION, script)


@pytest.mark.parametrize("mode", [(), ("cyclic",)], ids=["at once", "cyclic"])
@pytest.mark.parametrize("name", [name for name, each in OURS.items() if not shows_only_in_opc_ua(each)])
def test_it_shows_from_outside(course, name, mode):
    configuration = OURS[name].configuration
    assert any(course(configuration, script, *mode, name) != course(configuration, script, *mode) for script in SCRIPTS)


@pytest.mark.parametrize("name", [name for name in OURS if name in VARIATIONS])
def test_a_variation_takes_good_data_and_no_other(smi_profile, name):
    with SmiBench(smi_profile(), [name]) as bench:
        bench.mdm("register connect")
        bench.mdm("release load.F.wrong activate.F 0.3 load.E activate.E 0.3")
        assert bench.mdm("finish") == "available"
        assert (bench.version("F"), bench.version("E")) == ("1.0", "2.0")


def test_every_sequence_diagram_and_transition_has_a_fault():
    faults = [each for each in OURS.values() if each.breaks]
    diagrams = {diagram.removeprefix("SMI SD ") for fault in faults for diagram in fault.diagrams}
    assert diagrams == {"1.1.2", "1.2.1", "1.2.2", "1.2.3", "1.3.1", "1.4.1", "1.5.1"}
    # Not .122, which has no trigger, nor .77, whose guard is never true.
    rows = [67, 68, 71, 73, 75, 76, 79, 80, 81, 83, 85, 86, 87, 88, 89, 95, 96, 98, 99, 109, 110, 123, 124, 125, 126]
    rows += [157, 159, 160, 164, 165, 166, 167, 182, 183, 184]
    assert {f"Eu.Gen-SMI.{row}" for row in rows} <= {row for fault in faults for row in fault.breaks}
