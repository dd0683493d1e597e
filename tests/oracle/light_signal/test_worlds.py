"""Sound devices pass where a cycle, a slow reaction or a configuration shifts what they do."""

import pytest

from eulynx_reference.timing import Timing
from eulynx_selftest.worlds import try_world
from eulynx_transport.impairment import ChannelConditions, NetworkConditions
from support.kept_worlds import NAMES, fails_in
from support.playing import DEFAULT, applicable, not_passed


class SlowThroughout(Timing):
    def __init__(self, profile, boot_s):
        super().__init__(profile, boot_s)
        self.aspect_s, self.connection_loss_s = 0.9, 0.7


def test_a_command_that_a_close_overtakes_has_no_deadline():
    lenient = f"{DEFAULT}-lenient"
    assert not not_passed(applicable(lenient, "LS RC 3.1/600", "LS RC 3.2/600"), lenient, parts=[SlowThroughout])


def test_a_dark_signal_that_degrades_directly_may_light_stop_and_report_that_twice():
    direct = "day-changeable-direct-dark"
    assert not not_passed(applicable(direct, "LS AT darkness"), direct, ["fault-lights-stop"])


@pytest.mark.parametrize("seed", [11, 28])
def test_a_sound_device_is_not_failed(seed):
    result = try_world(seed)
    assert result.attempts >= 25
    assert not result.problems


def test_a_link_that_ends_with_one_pdi_connection_may_take_the_next_one_along():
    lenient, slow = f"{DEFAULT}-lenient", NetworkConditions((ChannelConditions(delay_s=(0.02, 0.02)),))
    scenarios = applicable(lenient, "LS RC 3.4/0")
    assert not not_passed(scenarios, lenient, ["ends-link-after-close"], conditions=slow, cycle_s=0.05)


@pytest.mark.parametrize("name", NAMES)
def test_a_rare_coincidence_fails_no_sound_device(name):
    assert not fails_in(name)
