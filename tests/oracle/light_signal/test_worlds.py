"""Sound devices pass where a cycle or the network shifts what they do."""

from eulynx_reference.profiles import reference_profile
from eulynx_selftest.worlds import try_world
from support.playing import DEFAULT, PASSED, outcome_of


def test_two_commands_in_one_cycle_may_be_reported_flag_first():
    lenient = reference_profile(f"{DEFAULT}-lenient")
    assert outcome_of("LS RC 1.7/0", "flag-reported-first", configuration=lenient, cycle_s=0.08) == PASSED


def test_a_command_that_tcp_sends_again_is_no_late_reaction():
    """In this world a device that obeys just in time meets a loss on its only TCP channel."""
    result = try_world(28)
    assert result.attempts >= 25
    assert not result.problems
