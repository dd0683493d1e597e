"""Steps that bring the signal to a state. Each starts from the initial state, whatever went before."""

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.initial_state import reach_initial_state
from eulynx_fixtures.manual_pdi import ManualPdi
from eulynx_model.expectations.light_signal import Reports, Settles, Shows
from eulynx_model.rig import Action, Capability
from eulynx_steps.light_signal.words import ASPECT, LUMINOSITY, SIGNAL, aspect_of, head_of, luminosities_of
from eulynx_steps.phrases import phrase


@phrase(rf"the signal is operational(?: and shows {ASPECT})?")
def is_operational(bench: Bench, aspect: str | None = None) -> None:
    """Establishes PDI, with no fault. A light signal is then at its most restrictive aspect and default luminosity."""
    bench.call(reach_initial_state(bench))
    head = head_of(bench)
    if aspect and aspect_of(head, aspect) != head.table.most_restrictive:
        has_been_set(bench, "the signal", aspect)


@phrase(r"the signal is initialising")
def is_initialising(bench: Bench) -> None:
    """Makes the signal operational, and closes PDI again. The safe connection stays up."""
    bench.call(reach_initial_state(bench, trust_status=False))
    bench.stimulate(bench.interlocking.end_pdi())
    bench.expect(Settles(connected=False))
    bench.call(ManualPdi(bench).renew_if_ended())


@phrase(r"the device is without power", needs=[Capability.POWER], restarts=True)
def is_without_power(bench: Bench) -> None:
    """Switches the supply off, once the device has been seen to work."""
    bench.call(reach_initial_state(bench, trust_status=False))
    bench.call(bench.interlocking.end_pdi())
    bench.stimulate(head_of(bench).switch(Action.POWER_OFF))
    bench.expect(Settles(connected=False))


@phrase(rf"{SIGNAL} has been set to {ASPECT}(?P<dark>, dark)?")
def has_been_set(bench: Bench, signal: str, aspect: str, dark: str = "") -> None:
    """Commands the aspect, and confirms it by lamps and report."""
    head = head_of(bench, signal)
    wanted = aspect_of(head, aspect)
    bench.stimulate(head.command(head.aspect_command(wanted, dark=bool(dark))))
    if head.table.optics:
        bench.expect(Shows(aspect=wanted.name, dark=bool(dark), signal=head.name))
    bench.expect(Reports(aspect=wanted.name, dark=bool(dark), signal=head.name))


@phrase(rf"{SIGNAL} has been switched to {LUMINOSITY}")
def has_been_switched(bench: Bench, signal: str, luminosity: str) -> None:
    """Commands the luminosity, and confirms it by lamps and report."""
    head = head_of(bench, signal)
    [wanted] = luminosities_of(head, luminosity)
    lit = head.reported_lit()
    bench.stimulate(head.command(head.luminosity_command(wanted)))
    if lit and head.table.optics:
        bench.expect(Shows(aspect=lit.name, luminosities=(wanted,), signal=head.name))
    bench.expect(Reports(luminosity=wanted, signal=head.name))
