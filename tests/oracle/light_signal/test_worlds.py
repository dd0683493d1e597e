"""Sound devices pass where a cycle or the network shifts what they do."""

import pytest

from eulynx_selftest.worlds import try_world

WORLDS = {
    "two commands in one cycle are reported flag first": 11,
    "TCP holds up a command to a device that obeys just in time": 28,
}


@pytest.mark.parametrize("seed", WORLDS.values(), ids=WORLDS)
def test_a_sound_device_is_not_failed(seed):
    result = try_world(seed)
    assert result.attempts >= 25
    assert not result.problems
