"""F_SMI_EfeS inside the whole device. A number in a test's name is a row of Eu.Doc.120."""

import tracemalloc

import pytest

from eulynx_model.profile.smi import Smi
from eulynx_model.profile.timing import Timers
from eulynx_reference.smi import machine as machine_module
from eulynx_reference.smi.data import Transfer
from eulynx_reference.smi.samples import SMI_CONFIGURATION, with_sample_files
from support.smi_bench import STEP_S, SmiBench

UPDATE = "register maintain"
READY = "WAITING_FOR_PDI_OR_MAINTENANCE"


def test_159_110_it_calls_after_booting_until_the_mdm_has_registered(bench):
    bench.mdm("reset 0.3 session")
    assert bench.machine.calling and not bench.machine.maintenance
    bench.mdm("register")
    assert not bench.machine.calling and bench.machine.maintenance and bench.machine.initialised


def test_an_mdm_that_connects_by_itself_starts_no_update(bench):
    bench.mdm("register")
    assert (bench.machine.state, bench.machine.essential) == ("SMI_CONNECTION_ESTABLISHED", READY)


def test_123_a_release_leads_to_an_update_and_back_at_the_most_restrictive_aspect(bench):
    bench.mdm("register connect A1")
    assert bench.shown() == "A1 day"
    assert bench.mdm("release") == ""
    seen = len(bench.observations)
    assert bench.machine.maintenance and bench.shown() == "MR day"
    assert bench.mdm("load.E activate.E 0.3") == ""
    assert bench.mdm("finish") == "available"
    assert len(bench.observations) == seen


def test_125_it_calls_again_once_the_mdm_has_left(bench):
    bench.mdm("register leave connect release")
    assert bench.machine.calling


def test_157_an_update_starts_with_what_is_preloaded(bench):
    bench.mdm(f"{UPDATE} load.E finish maintain")
    assert bench.states("E") == "ReadyForPreload ReadyForActivation"
    assert bench.states("S") == "ReadyForPreload NotYetActivatable"


@pytest.mark.parametrize(
    ("script", "states", "version"),
    [
        ("open.S", "Preloading NotYetActivatable", "1.0"),  # .96
        ("load.S", "NotYetPreloadable ReadyForActivation", "1.0"),  # .98
        ("open.S write.S abort close.S", "PreloadingAborted NotYetActivatable", "1.0"),  # .99
        ("load.S activate.S", "NotYetPreloadable Activating", "1.0"),  # .86
        ("load.S activate.S 0.3", "NotYetPreloadable NotYetActivatable", "2.0"),  # .88
        ("load.S.slow activate.S abort 7", "NotYetPreloadable ActivationAborted", "1.0"),  # .89
        ("load.S.wrong activate.S 0.3", "PreloadingAborted NotYetActivatable", "1.0"),  # .183
        ("load.S load.S.wrong activate.S 0.3", "PreloadingAborted NotYetActivatable", "1.0"),
        ("load.S.wrong load.S activate.S 0.3", "NotYetPreloadable NotYetActivatable", "2.0"),
        ("load.S.none activate.S 0.3", "NotYetPreloadable NotYetActivatable", "2.0"),  # .184
        ("activate.S 0.3", "ReadyForPreload NotYetActivatable", "1.0"),
        ("open.E load.S", "ReadyForPreload NotYetActivatable", "1.0"),
        ("load.S finish async activate.S 0.3", "ReadyForPreload ReadyForActivation", "1.0"),  # .81
    ],
)
def test_an_item_goes_through_its_states(bench, script, states, version):
    bench.mdm(f"{UPDATE} {script}")
    assert (bench.states("S"), bench.version("S")) == (states, version)


@pytest.mark.parametrize("checksum", ["none", "wrong"])
def test_184_firmware_needs_its_checksum(bench, checksum):
    bench.mdm(f"{UPDATE} load.F.{checksum} activate.F 0.3")
    assert bench.taken is False and bench.version("F") == "1.0"


def test_87_firmware_reboots_into_a_new_update(bench):
    bench.mdm(f"{UPDATE} load.F activate.F 0.2")
    assert bench.machine.essential == "BOOTING" and not bench.machine.reachable
    bench.mdm("0.3")
    assert bench.machine.calling and bench.version("F") == "2.0"


@pytest.mark.parametrize(
    ("script", "timer", "before", "after"),
    [
        ("connect release", "smi_connection_s", "ESTABLISH_SMI_CONNECTION", "NO_SMI_CONNECTION"),  # .109
        (UPDATE, "response_mdm_s", "MDM_INTERACTION_FOR_ITEM_i", "SMI_CONNECTION_ESTABLISHED"),  # .75
        (f"{UPDATE} 1 load.S", "response_mdm_s", "MDM_INTERACTION_FOR_ITEM_i", "SMI_CONNECTION_ESTABLISHED"),
        (f"{UPDATE} 1 open.S", "data_transmission_s", "PRELOADING", "MDM_INTERACTION_FOR_ITEM_i"),  # .95
        (f"{UPDATE} load.S.slow activate.S", "data_installation_s", "ACTIVATING", "MDM_INTERACTION_FOR_ITEM_i"),  # .85
    ],
)
def test_a_timer_is_neither_early_nor_late(bench, script, timer, before, after):
    bench.mdm(f"{script} {getattr(bench.profile.timers, timer) - 2.5 * STEP_S}")
    assert bench.machine.state == before
    bench.wait(2.5 * STEP_S)
    assert bench.machine.state == after


@pytest.mark.parametrize("script", ["", "open.S", "load.S.slow activate.S"])
def test_an_update_ends_without_its_mdm(bench, script):
    bench.mdm("register connect")
    assert bench.mdm(f"release {script} leave 5.1") == "available"
    assert (bench.machine.state, bench.version("S")) == ("NO_SMI_CONNECTION", "1.0")


def test_68_fallback_stops_an_installation(bench):
    bench.mdm(f"{UPDATE} load.S.slow activate.S fallback 7")
    assert (bench.machine.state, bench.version("S")) == ("SMI_CONNECTION_ESTABLISHED", "1.0")


@pytest.mark.parametrize(
    ("script", "after_restart", "after_maintain"),
    [
        ("", READY, "WAITING_FOR_DATA_UPDATE"),
        ("version", "WAITING_FOR_PDI", "WAITING_FOR_PDI"),
        ("connect", "OPERATIONAL", "OPERATIONAL"),
        ("async", READY, READY),
        ("fallback cure", "BOOTING", "FALLBACK_MODE"),
    ],
)
def test_160_126_each_request_acts_in_one_state(smi_profile, script, after_restart, after_maintain):
    for request, expected in (("restart", after_restart), ("maintain", after_maintain)):
        with SmiBench(smi_profile()) as bench:
            bench.mdm(f"register {script} {request}")
            assert bench.machine.essential == expected


def test_without_an_mdm_in_its_configuration_it_neither_calls_nor_takes_maintenance(smi_profile):
    with SmiBench(smi_profile(SMI_CONFIGURATION)) as bench:
        bench.mdm("reset 0.3")
        assert not bench.machine.calling
        bench.mdm(UPDATE)
        assert bench.machine.essential == READY


def test_124_a_preload_during_operation_does_not_disturb_sci(bench):
    bench.mdm("register connect A1")
    assert bench.mdm("async open.F write.F A2 close.F finish") == "A2"
    assert bench.states("F") == "NotYetPreloadable ReadyForActivation" and not bench.machine.maintenance


@pytest.mark.parametrize("letter", "SDEF")
def test_activated_data_gives_the_profiles_checksum_until_the_baseline_is_back(bench, letter):
    item = bench.slot(letter).item
    for role in ("different", "baseline"):
        bench.mdm(f"close {UPDATE} load.{letter}.{role} activate.{letter} 0.6 off on 6 connect")
        version = getattr(item, role)
        assert (bench.version(letter), bench.pdi_checksum()) == (version.version, version.pdi_checksum)
        assert bench.shown() == f"MR {version.default_luminosity or 'day'}"
    assert item.baseline.pdi_checksum == bench.profile.sci.checksum
    assert (item.different.pdi_checksum != item.baseline.pdi_checksum) == (letter in "SE")  # Eu.LS.755 to 757


def test_a_file_beyond_the_limit_aborts_the_preload(bench, monkeypatch):
    monkeypatch.setattr(machine_module, "MAX_FILE_BYTES", 1000)
    bench.mdm(f"{UPDATE} load.F")
    assert bench.states("F") == "PreloadingAborted NotYetActivatable"


def test_memory_does_not_grow_with_a_file():
    transfer = Transfer()
    tracemalloc.start()
    for _ in range(300):
        transfer.add(bytes(60_000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert transfer.size == 18_000_000 and peak < 500_000


def test_sdi_follows_a_degradation(bench):
    signal = bench.profile.signal
    commanded, shown = signal.aspect(signal.roles.aspect_1), signal.aspect(signal.roles.aspect_2)
    lamp = min(commanded.needs - shown.needs)
    bench.mdm(f"connect A1 Night +{lamp}")
    sdi = bench.sdi()
    assert (bytes(sdi["SignalVectorCommanded"]), bytes(sdi["SignalVectorCurrent"])) == (commanded.vector, shown.vector)
    assert (sdi["OperationStatus"], sdi["Connectionstatus"]) == ("Operational", "ActiveEstablished")
    assert (sdi["LuminosityCurrent"], sdi[lamp]["FilamentStatus"]) == ("Night", "Failure")
    assert {lamp for lamp in signal.lamps if sdi[lamp]["LogicalLightPointStatus"] != "SwitchedOff"} == shown.needs


def test_it_takes_the_claims_and_timers_of_another_profile_and_none_of_its_addresses(smi_profile, tmp_path):
    other = Smi(endpoint="opc.tcp://192.0.2.7:4840", listen="192.0.2.1:4841")
    profile = smi_profile().model_copy(update={"smi": other, "timers": Timers()})
    profile = with_sample_files(profile, tmp_path, endpoint="127.0.0.1:1", listen="127.0.0.1:2")
    assert "192.0.2" not in profile.smi.model_dump_json()
    with SmiBench(profile) as bench:
        bench.mdm("register load.S.slow activate.S 59")
        assert bench.states("S") == "NotYetPreloadable Activating"
        bench.mdm("1 finish async")
        assert bench.states("S") == "NotYetPreloadable ActivationAborted" and bench.taken is False
        bench.mdm("fallback")
        assert not bench.machine.reachable
