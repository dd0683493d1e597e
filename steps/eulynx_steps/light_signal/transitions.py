"""Steps that leave the expectation to the state tables, for generated scenarios and random walks."""

from eulynx_fixtures.bench import Bench
from eulynx_model.expectations.light_signal import FollowsTables
from eulynx_model.rig import Action, Capability
from eulynx_steps.light_signal.stimuli import act
from eulynx_steps.light_signal.words import SIGNAL, head_of
from eulynx_steps.phrases import phrase


@phrase(rf"{SIGNAL} follows the state tables")
def follows_tables(bench: Bench, signal: str) -> None:
    """Waits until the signal has come to rest. All that it did in this scenario must be legal under some reading."""
    _expect(bench, signal)


@phrase(rf"{SIGNAL} has taken transition (?P<transition>Eu\.LS\.\d+)")
def has_taken(bench: Bench, signal: str, transition: str) -> None:
    """Checks as `follows the state tables` does.

    A signal that took another permitted way passes too, but the transition is then not counted as tested.
    """
    _expect(bench, signal, transition=transition)


@phrase(r"the cause of the fallback (?:is|has been) removed", needs=[Capability.FALLBACK])
def cause_removed(bench: Bench) -> None:
    """Removes the cause of fallback. Other faults stay."""
    head = head_of(bench)
    act(head, head.switch(Action.REMOVE_FALLBACK_CAUSE))


def _expect(bench: Bench, signal: str, **arguments: str) -> None:
    head = head_of(bench, signal)
    bench.expect(FollowsTables(signal=head.name, **arguments))
    seen, national = bench.recorder.views.get(head.name), head.table.fallback_lamps
    telling = national and set(national) != head.table.most_restrictive.needs  # many fall back to the red of stop
    shown = seen and telling and {*seen.view.lamps, *seen.view.flashing} == set(national or ())
    if not head.connected and (shown or bench.switchboard.has_no_luminosity):
        bench.switchboard.note_fallback()  # spares the next scenario a futile attempt to connect
