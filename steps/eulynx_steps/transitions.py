"""Steps that leave the expectation to the state tables, for generated scenarios and random walks."""

from eulynx_fixtures.bench import Bench
from eulynx_model.expectations.light_signal import FollowsTables
from eulynx_model.rig import Action, Capability
from eulynx_steps.phrases import phrase
from eulynx_steps.stimuli import act
from eulynx_steps.words import SIGNAL, head_of


@phrase(rf"{SIGNAL} follows the state tables")
def follows_tables(bench: Bench, signal: str) -> None:
    """Waits until the signal has come to rest. All that it did in this scenario must be legal under some reading."""
    _expect(bench, signal)


@phrase(rf"{SIGNAL} has taken transition (?P<transition>Eu\.LS\.\d+)")
def has_taken(bench: Bench, signal: str, transition: str) -> None:
    """As `follows the state tables`. A signal that a reading has led another way passes too, but without the credit."""
    _expect(bench, signal, transition=transition)


@phrase(r"the cause of the fallback (?:is|has been) removed", needs=[Capability.FALLBACK])
def cause_removed(bench: Bench) -> None:
    """Other faults stay."""
    head = head_of(bench)
    act(head, head.switch(Action.REMOVE_FALLBACK_CAUSE))


def _expect(bench: Bench, signal: str, **arguments: str) -> None:
    head = head_of(bench, signal)
    bench.expect(FollowsTables(signal=head.name, **arguments))
    seen, national = bench.recorder.views.get(head.name), head.table.fallback_lamps
    if seen and national and not head.connected and {*seen.view.lamps, *seen.view.flashing} == set(national):
        bench.switchboard.may_be_in_fallback = True  # spares the next scenario a futile attempt to connect
