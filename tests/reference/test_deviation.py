"""What a deviation says about itself."""

import pytest

from eulynx_reference.deviations import FAULTS, VARIATIONS, find
from eulynx_reference.profiles import reference_profile

ALL = {**FAULTS, **VARIATIONS}


def named(*prefixes):
    return {name for name in ALL if name.startswith(prefixes)}


@pytest.mark.parametrize(
    ("suite", "prefixes"), [("smi", ("smi-", "sdi-")), ("rasta", ("rasta-",)), ("interlocking", ("il-",))]
)
def test_the_suite_agrees_with_the_name(suite, prefixes):
    assert {name for name, each in ALL.items() if each.suite == suite} == named(*prefixes)


def test_the_signal_and_its_connection_have_a_suite_each():
    names = ("never-dark", "late-stop", "break-noticed-when-energised", "ignores-release", "long-maintenance-wait")
    assert [find(name).suite for name in names] == ["ls", "ls", "ls", "pdi", "pdi"]


def test_what_is_late_or_slow_is_about_time():
    assert named("late-", "slow-", "short-maintenance", "long-maintenance") < {
        name for name, each in ALL.items() if each.about_time
    }
    assert not find("never-dark").about_time


def test_one_device_is_absent():
    assert [name for name, each in ALL.items() if each.absent] == ["does-nothing"]


def test_each_variation_suits_its_own_configuration():
    assert [name for name, each in VARIATIONS.items() if not each.suits(reference_profile(each.configuration))] == []


@pytest.mark.parametrize(
    ("name", "suffix"),
    [("rasta-listens-again-late", "dials-patient"), ("lamps-pause", "energised"), ("sdi-lags", "two")],
)
def test_a_variation_does_not_suit_a_profile_that_lacks_what_it_needs(name, suffix):
    assert not find(name).suits(reference_profile(f"day-changeable-stepwise-dark-{suffix}"))


def test_variations_go_together_unless_they_decide_the_same_point():
    assert find("slow-switching").goes_with(find("slow-reports"))
    assert not find("slow-switching").goes_with(find("instant"))
    assert not find("lamps-pause").goes_with(find("lamps-overlap"))
