"""Each fault of the signal and its SCI shows from outside. Those of SMI and RaSTA have their own tests."""

import importlib
import json
import re
from functools import cache

import pytest

from eulynx_model.errors import UsageError
from eulynx_reference.deviations import FAULTS, find
from support.reference_bench import Bench
from support.reference_diagrams import DIAGRAMS, diagram_in, run
from support.shared import shared_file

LAYERS = """aspects checking checksum deadlines encoding essential lapses luminosity moments near_misses neighbours
    outputs pdi
    reporting start_up"""
# The suffix of the configuration, and the variations.
MODES = {"at once": ("", ()), "50 ms": ("", ("cyclic",)), "100 ms": ("-lenient", ("cyclic",))}
each_mode = pytest.mark.parametrize("mode", MODES)


def _faults_of(layer):
    values = vars(importlib.import_module(f"eulynx_reference.deviations.{layer}")).values()
    members = [member for value in values for member in (value if isinstance(value, tuple) else [value])]
    return [name for name, fault in FAULTS.items() if any(member is fault for member in members)]


OURS = [name for layer in LAYERS.split() for name in _faults_of(layer) if FAULTS[name].suite != "rasta"]

# The stimuli that show each fault that spoils no diagram, by layer.
SCRIPTS = {
    "connect A1 A2 MR A2 A1 flashing-clear MR": """ignores-second-command ignores-stop-command no-step-up
        only-three-aspects second-report-lost""",
    "connect A1 MR": "halts-on-stop-command proceed-returns-after-stop speed-indicator-out-first",
    "connect A1 sag on wait connect": "relights-after-undervoltage",
    "connect close=7 close version": "deaf-after-checksum-close",
    "connect +red A1": "no-command-without-aspect",
    "connect A1 +green -green A1": "repeat-ignored-after-repair reports-unused-lamp",
    "connect A1 +green -green": "repair-restores-aspect",
    "connect A1 +yellow +speed-6": "stops-for-unused-lamp ignores-shared-lamp",
    "connect A1 +green": "degrades-by-table-order outputs-follow-command",
    "connect flashing-90 +speed-9": "ignores-which-lamp-failed reads-only-basic-aspect",
    "connect flashing-90/1 +green": "ignores-degradation-information forgets-degradation-information",
    "connect A1* +green": "dark-though-not-switchable degradation-ends-darkness old-dark-flag",
    "connect Night A1": "aspect-command-resets-luminosity balise-only-keeps-luminosity balise-only-reports-no-aspect",
    "connect +DAY -DAY": "repair-restores-luminosity",
    "connect A1* close": "stays-dark-after-close reports-after-close",
    "connect A1* reset": "stays-dark-after-reset",
    "connect A1* sag on wait": "stays-dark-after-undervoltage",
    "connect A1 +green -green Night": "luminosity-command-restores-aspect",
    "connect Night flashing-clear +green": "flashing-lamp-unsupervised-at-night",
    "connect flashing-90 flashing-90/1 +green": "keeps-old-degradation-information",
    "connect +green A1>2": "keeps-route-when-degraded",
    "connect A1>1 close connect A1": "keeps-route-after-close",
    "connect A1 close connect A1": "remembers-command-after-close connects-only-once",
    "+red +DAY connect": "status-always-stop status-always-default-luminosity",
    "connect A1>1 A2 close": """indicator-stuck balise-stuck legacy-output-stuck balise-only-stuck ignores-route
        keeps-previous-route outputs-stay-after-close""",
    "connect A1 Night": """does-nothing wrong-national-byte zero-national-bytes wrong-downgrade-byte wrong-route-byte
        wrong-dark-byte report-without-speed short-aspect-report padded-luminosity-report wrong-luminosity-code
        wrong-protocol-type big-endian-type report-typed-as-command technical-id-in-report operational-id-in-version
        wrong-receiver-in-report null-padded-identifier wrong-own-version wrong-checksum-length reversed-checksum
        rejects-own-version no-start-initialisation no-initialisation-completed readiness-lost-with-link""",
    "reset! version": "ignores-reset-while-initialising silent-when-not-ready stays-ready available-unasked",
    "fallback cure version reset": "reset-does-not-end-fallback fallback-ends-by-itself long-pdi-not-available",
    "connect A1 surge": "ignores-overvoltage",
    "off spoil on": "boots-without-basic-data",
    "off on! +DAY wait": "unsupervised-while-booting",
    "off on wait +DAY": "unsupervised-until-first-connection",
    "version request! +DAY": "loses-change-while-establishing",
    "connect A1 A1*": "proceed-stays-lit",
    "connect A1* A1": "proceed-stays-dark",
    "connect A1 +green A2": "shown-proceed-commanded-stops",
    "connect A1 sag": "ignores-undervoltage",
    "connect release! version wait": """no-maintenance-wait maintenance-never-ends never-says-available ignores-release
        release-only-closes long-pdi-available""",
    "hang-up reset dial connect": "readiness-lost-without-link",
    "hang-up fallback dial version": "link-makes-ready stays-ready-without-link",
    "hang-up dial version": "link-makes-unready link-loss-makes-unready",
    "fallback hang-up dial version": "link-loss-makes-ready",
    "connect fallback hang-up dial version": "link-loss-ends-suspension",
    "version=4 request": """accepts-any-version accepts-older-version echoes-offered-version checksum-on-mismatch
        initialises-despite-mismatch""",
    "request": "initialises-without-version-check",
    "connect A1 close=1": "ignores-close-protocol-error",
    "connect A1 close=2": "ignores-close-formal-telegram-error",
    "connect A1 close=3": "ignores-close-content-telegram-error",
    "connect A1 close=5": "ignores-close-other-version-required",
    "connect A1 close=6": "ignores-close-timeout",
    "version close version": "ignores-close-while-establishing",
    "connect A1 hang-up": "ignores-link-loss",
    "connect A1 request connect": """ends-silently-on-error carries-on-after-reset-pdi locks-out-after-reset-pdi
        ignores-wrong-moment wrong-reset-reason""",
    "connect A1~length=62": "accepts-long-telegram",
    "connect A1~length=60": "accepts-short-telegram",
    "connect A1~protocol_type=0x40": "accepts-any-protocol",
    "connect Night~luminosity=3": "accepts-any-luminosity",
    "connect A1~intentionally_dark=2": "accepts-any-dark-flag",
    "connect A1~downgrade=0x80": "accepts-any-downgrade",
    "connect A1~route=0": "accepts-any-route",
    "connect A1~national=ff": "accepts-any-national-byte",
    "connect close~reason=9": "accepts-any-close-reason",
    "connect A1~message_type=0x77": "ignores-unknown-type",
    "connect A1~message_type=3": "ignores-wrong-direction",
    "connect A1~sender=OTHER": "accepts-any-sender",
    "connect A1~receiver=OTHER": "accepts-any-receiver",
    "connect A1~basic_aspect=0x66": "accepts-unknown-aspect",
    "connect A1~direction_announcement=1": "ignores-last-vector-byte takes-nearest-aspect",
    "connect A1~speed=0x86": "masks-speed-code",
    "connect A1~message_type=0x0101": "reads-low-byte-of-type",
    "connect A1~receiver=N1X": "compares-start-of-receiver",
    "connect A1~downgrade=0": "accepts-zero-downgrade",
    "connect A1~national=ff wait": "lights-what-it-refuses",
    "connect A1~length=317": "keeps-length-in-one-byte",
    "connect A1 MR A1~length=50": "completes-from-old-buffer",
    "connect A1~intentionally_dark=0xFF": "refuses-not-applicable dark-at-not-applicable",
    "connect 2:connect 2:A1 Night +green close": """aspect-reaches-neighbour shared-luminosity shared-lamp-supervision
        close-reaches-neighbour reports-as-first-signal checksum-of-first-signal""",
    "connect A2": """wrong-receiver-in-aspect big-endian-type-in-luminosity wrong-sender-in-luminosity
        big-endian-type-in-version wrong-receiver-in-version big-endian-type-in-start wrong-sender-in-start
        wrong-receiver-in-start big-endian-type-in-completion wrong-sender-in-completion wrong-receiver-in-completion
        speed-reported-as-basic-aspect speed-reported-as-extension speed-reported-as-speed-announcement
        speed-reported-as-direction speed-reported-as-direction-announcement reports-lit-as-dark""",
    "connect release wait": "big-endian-type-in-available wrong-sender-in-available wrong-receiver-in-available",
    "connect fallback": """big-endian-type-in-not-available wrong-sender-in-not-available
        wrong-receiver-in-not-available""",
    "connect request": "big-endian-type-in-reset wrong-sender-in-reset wrong-receiver-in-reset",
    "connect 2:connect request": "error-resets-neighbour",
}
SCRIPT_OF = {name: script for script, names in SCRIPTS.items() for name in names.split()}

# The stimuli, and the seconds from the last one to the lamps, to the outputs and to the last telegram.
TIMES = {
    "late-aspect-report": ("connect A1", 0.01, 0.01, 0.89),
    "late-luminosity-report": ("connect Night", 0.01, None, 0.89),
    "late-aspect": ("connect A1", 1.1, 1.1, 1.105),
    "late-luminosity": ("connect Night", 1.1, None, 1.105),
    "late-stop": ("connect A1 MR", 0.55, 0.55, 0.555),
    "late-stop-at-night": ("connect A1 MR", 0.55, 0.55, 0.555),
    "late-legacy-output": ("connect A1", 0.01, 0.34, 0.015),
    "late-balise": ("connect A1", 0.01, 0.34, 0.015),
    "late-indicator": ("connect A1", 0.01, 0.34, 0.015),
    "late-every-third-report": ("connect A1 A2 A1", 0.01, 0.01, 0.89),
    "late-fault-detection": ("connect A1 +green", 0.63, 0.63, 0.635),
    "late-stop-after-close": ("connect A1 close", 0.63, 0.63, None),
    "long-maintenance-wait": ("connect release", None, None, 2.4),
    "short-maintenance-wait": ("connect release", None, None, 0.25),
}


@cache
def seen(script, configuration, *deviations):
    """All that a bench can see, without its times."""
    with Bench(configuration, deviations) as bench:
        bench.play(script)
        return [data for _, data in bench.interlocking.received], [(o.signal, o.view) for o in bench.observations]


@cache
def conforming(diagram, configuration, variations):
    return run(diagram, configuration, variations)


@each_mode
@pytest.mark.parametrize("name", [name for name in OURS if FAULTS[name].diagrams])
def test_a_fault_spoils_the_diagrams_that_it_names(name, mode):
    fault, (suffix, variations) = FAULTS[name], MODES[mode]
    configuration = fault.configuration + suffix
    for title in fault.diagrams:
        diagram = diagram_in(title.removeprefix("LS SD "), fault.configuration)
        plain, faulty = conforming(diagram, configuration, variations), run(diagram, configuration, [*variations, name])
        assert faulty.before == plain.before, f"{title}: the precondition is out of reach"
        assert faulty != plain, title


@each_mode
@pytest.mark.parametrize("name", [name for name in OURS if not FAULTS[name].diagrams and name not in TIMES])
def test_any_other_fault_changes_what_is_sent_or_shown(name, mode):
    suffix, variations = MODES[mode]
    script, configuration = SCRIPT_OF[name], FAULTS[name].configuration + suffix
    assert seen(script, configuration, *variations, name) != seen(script, configuration, *variations)


@pytest.mark.parametrize("name", TIMES)
def test_a_fault_of_time_is_as_late_as_it_says(name):
    script, *expected = TIMES[name]
    with Bench(FAULTS[name].configuration, [name]) as bench:
        assert bench.delays(script) == pytest.approx(expected, abs=0.004)


@pytest.mark.parametrize("cycle_s", [0.02, 0.037, 0.05])
@pytest.mark.parametrize("name", TIMES)
def test_a_cycle_leaves_a_fault_of_time_a_fault(name, cycle_s):
    script, *expected = TIMES[name]
    with Bench(FAULTS[name].configuration, [name], cycle_s=cycle_s) as bench:
        lamps, outputs, telegram = bench.delays(script)
    if name == "short-maintenance-wait":
        assert telegram < 0.4
        return
    from_the_lamps = zip((lamps, outputs, telegram), expected, strict=True)
    assert all(got >= due - 0.004 for got, due in from_the_lamps if due)
    assert all(got - lamps >= due - expected[0] - 0.004 for got, due in [(outputs, expected[1])] if due)
    assert not (lamps and telegram) or telegram - lamps >= expected[2] - expected[0] - 0.004


def test_no_variation_hides_a_fault():
    with Bench(deviations=["slow-switching", "instant", "late-stop"]) as bench:
        assert bench.delays("connect A1 MR")[0] == pytest.approx(0.55, abs=0.004)


def test_a_late_fault_keeps_its_distance_from_the_limit_behind_a_slow_network():
    with Bench("day-changeable-stepwise-dark-lenient", ["late-stop"]) as bench:
        assert bench.delays("connect A1 MR")[0] > 0.5 + 2 * bench.profile.limits.transport_s


def test_every_diagram_is_spoilt_by_a_fault():
    assert {title for name in OURS for title in FAULTS[name].diagrams} == {f"LS SD {number}" for number in DIAGRAMS}


def test_every_transition_of_the_pdi_machine_is_broken_by_a_fault():
    rows = "247 248 254 257 264 267 271 276 277 278 280 284 285 289 290"
    rows += " 506 507 508 509 510 556 558 560 562 563 565 567 568"
    assert {f"Eu.Gen-SCI.{row}" for row in rows.split()} <= {row for name in OURS for row in FAULTS[name].breaks}


def test_faults_break_only_mandatory_rows():
    catalogue = json.loads(shared_file("spec/catalogue.json").read_text(encoding="utf-8"))
    mandatory = {row["id"] for row in catalogue if row["type"] == "Req"}
    for document in ("119-v1.0-3A", "20-v4.0-7A", "33-v4.3-1A", "92-v4.3-1A", "93-v3.3-1A"):
        text = shared_file(f"standards/eu-doc-{document}.txt").read_text(encoding="utf-8")
        mandatory |= set(re.findall(r"^\s*(Eu\.\S+) +Req\b", text, re.MULTILINE))
    assert {row for name in OURS for row in FAULTS[name].breaks} - mandatory == set()


def test_a_device_that_does_nothing_lights_nothing_and_sends_nothing():
    with Bench(deviations=["does-nothing"]) as bench:
        assert bench.play("off on reset connect") == ""
        assert not bench.interlocking.link.is_up
        assert [observation.view.lamps for observation in bench.observations] == [()]


def test_faults_of_one_part_combine():
    with Bench(deviations=["never-dark", "degrades-directly"]) as bench:
        assert bench.play("connect A1* +green").endswith("A1 MR")


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(UsageError, match="did you mean late-stop"):
        find("late-stopp")
