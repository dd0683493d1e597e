"""A requirement passes only on evidence about itself."""

import pytest

from eulynx_model.record import Entry
from eulynx_oracle.roll_up import conclude
from eulynx_reference.profiles import reference_profile, with_checksums
from eulynx_runner.identity import new_manifest
from support.playing import DEFAULT, attempt_of, changed, failed_rows, named


def rows(scenario, *faults, suffixes=("",), profile=None):
    profiles = [profile] if profile else [reference_profile(DEFAULT + suffix) for suffix in suffixes]
    entries = [Entry(scenario=named(scenario), configuration=used.configuration, selected=True) for used in profiles]
    manifest = new_manifest([], profiles={used.configuration: used for used in profiles}, entries=entries)
    attempts = [attempt_of(scenario, *faults, configuration=used) for used in profiles]
    return {row.id: row for row in conclude(manifest, attempts).requirements}


def is_unshown(row):
    return (row.verdict, row.testable) == ("not-run", False) and "Evidence that would serve" in row.reason


def test_a_value_or_a_byte_that_never_occurred_neither_passes_nor_blocks():
    found = rows("LS SD 2.1.1")
    assert all(is_unshown(found[f"Eu.SCI-LS.PDI.{n}"]) for n in (287, 289, 290, 291, 336, 339, 341, 352, 357, 374))
    assert {found[f"Eu.SCI-LS.PDI.{n}"].verdict for n in (286, 288, 354, 373, 376, 377)} == {"pass"}


def test_a_byte_that_an_aspect_uses_passes():
    profile = reference_profile(DEFAULT)
    aspects = tuple(
        changed(aspect, vector=aspect.vector[:1] + bytes([1, 6, 2, 3, 4])) if aspect.name == "proceed-60" else aspect
        for aspect in profile.signal.aspects
    )
    found = rows("LS SD 2.1.1", profile=with_checksums(changed(profile, signal={"aspects": aspects})))
    assert {found[f"Eu.SCI-LS.PDI.{n}"].verdict for n in range(286, 292)} == {"pass"}


@pytest.mark.parametrize(("faults", "verdict"), [((), "not-run"), (("rasta-slow-heartbeat",), "fail")])
def test_the_umbrella_over_the_protocol_stack_fails_with_a_parameter_and_never_passes(faults, verdict):
    assert rows("RASTA 1.1", *faults)["Eu.LS.641"].verdict == verdict


@pytest.mark.parametrize(("faults", "verdict"), [((), "pass"), (("accepts-any-sender",), "fail")])
def test_one_interlocking_is_shown_by_another(faults, verdict):
    assert rows("PDI ER 13", *faults)["Eu.LS.8082"].verdict == verdict


def test_only_a_device_that_dials_shows_when_it_tries_again():
    assert is_unshown(rows("RASTA 1.5")["Eu.SCI.44"])
    assert rows("RASTA 1.5", suffixes=["-dials"])["Eu.SCI.44"].verdict == "pass"
    assert rows("RASTA 1.5", "rasta-hangs-after-discreq")["Eu.SCI.44"].verdict == "fail"


def test_one_value_of_a_timer_does_not_show_its_range():
    found = rows("PDI CF 1/established")
    assert is_unshown(found["Eu.Gen.4261"]) and found["Eu.LS.732"].verdict == "pass"


def test_both_versions_of_ip_must_be_seen():
    alone = rows("RASTA 1.5")["Eu.PoS.1005"]
    assert (alone.verdict, alone.testable, alone.reason.endswith("IPv6")) == ("not-run", True, True)
    assert rows("RASTA 1.5", suffixes=["", "-ipv6"])["Eu.PoS.1107"].verdict == "pass"


def test_a_repeated_telegram_fails_the_ban_on_repeats():
    assert "Eu.SCI-XX.PDI.130" in failed_rows(attempt_of("PDI ER 1/long", "resets-pdi-twice"))
