"""Steps that bring the device to a state of F_SMI_EfeS."""

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.initial_state import reach_initial_state
from eulynx_fixtures.mdm import procedures
from eulynx_fixtures.mdm.watching import expect, watch
from eulynx_model.expectations.pdi import EndsConnection
from eulynx_model.rig import Action, Capability
from eulynx_steps.light_signal.stimuli import all_repaired
from eulynx_steps.light_signal.words import head_of
from eulynx_steps.phrases import phrase
from eulynx_steps.smi import stimuli
from eulynx_steps.smi.words import mdm_of


@phrase(r"a data update is in progress")
def update_in_progress(bench: Bench) -> None:
    """Releases the operational signal for maintenance, so that it waits for the MDM's first action."""
    bench.call(reach_initial_state(bench))
    stimuli.releases(bench)
    stimuli.establishes(bench)
    expect(bench, procedures.update_begins(mdm_of(bench)))


@phrase(r"the signal is operational with an SMI connection")
def operational_with_smi(bench: Bench) -> None:
    """Establishes PDI and SMI.

    A device that calls the MDM does so only for an update, which is then ended with nothing done.
    """
    mdm = mdm_of(bench)
    bench.call(reach_initial_state(bench))
    if mdm.smi.listen and bench.profile.mdm_used:
        stimuli.releases(bench)
        stimuli.establishes(bench)
        bench.call(watch(mdm, procedures.update_begins(mdm)))  # a pause: the scenario judges an update of its own
        stimuli.has_finished(bench)
        bench.call(reach_initial_state(bench))
    else:
        stimuli.connects(bench)


@phrase(r"the device is in fallback, with the cause removed", needs=[Capability.FALLBACK], restarts=True)
def in_fallback(bench: Bench) -> None:
    """Forces fallback from OPERATIONAL. If the SMI connection does not outlast that, the MDM connects again."""
    bench.stimulate(head_of(bench).switch(Action.FORCE_FALLBACK))
    bench.expect(EndsConnection())
    all_repaired(bench)
    stimuli.rejoins(bench)
