"""Steps that compare the diagnostic data with what earlier steps have established by SCI and by the rig."""

from typing import Any

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.mdm.watching import Watch, expect
from eulynx_model.expectations.smi import SdiAgrees
from eulynx_steps.light_signal.words import ASPECT, LUMINOSITY, SHOWN, aspect_of, head_of, luminosities_of, shown_of
from eulynx_steps.phrases import phrase
from eulynx_steps.smi.words import mdm_of

_STATES = {
    "operational": ("Operational", ["ActiveEstablished"]),
    "waiting for PDI or maintenance": ("InitialisingWaitingForPdiOrMaintenance", ["ReadyForPdi"]),
    "waiting for a data update": ("InitialisingWaitingForDataUpdate", ["Suspended"]),
    "in fallback": ("FallbackMode", ["Suspended", "NotReadyForPdi"]),
}


@phrase(r"the MDM has found the signal's diagnostic data")
def has_found(bench: Bench) -> None:
    bench.call(mdm_of(bench).diagnostics())


@phrase(rf"SDI gives the signal as (?P<state>{'|'.join(_STATES)})")
def gives_state(bench: Bench, state: str) -> None:
    """Checks its essential state and the state of its PDI connection."""
    essential, pdi = _STATES[state]
    _expect(bench, OperationStatus=[essential], Connectionstatus=pdi)


@phrase(rf"SDI gives {SHOWN} as current(?: and {ASPECT.replace('aspect>', 'commanded>', 1)} as commanded)?")
def gives_aspect(bench: Bench, aspect: str, commanded: str = "") -> None:
    head = head_of(bench)
    name = shown_of(head, aspect)
    values: dict[str, Any] = {
        "SignalVectorCurrent": [(head.table.aspect(name).vector if name else head.table.no_aspect_vector).hex()]
    }
    if commanded:
        values["SignalVectorCommanded"] = [aspect_of(head, commanded).vector.hex()]
    _expect(bench, **values)


@phrase(rf"SDI gives {LUMINOSITY} as current")
def gives_luminosity(bench: Bench, luminosity: str) -> None:
    _expect(bench, LuminosityCurrent=[name.capitalize() for name in luminosities_of(head_of(bench), luminosity)])


@phrase(r"SDI gives a light point as lit")
def gives_light(bench: Bench) -> None:
    """Accepts any light point: nothing says which is which of the rig's lamps."""
    _expect(bench, one=True, LogicalLightPointStatus=["SwitchedOn", "Flashing"])


@phrase(r"SDI gives a light point as failed")
def gives_failure(bench: Bench) -> None:
    health = ["Warning", "FailureNonCritical", "FailureCritical"]
    _expect(bench, one=True, FilamentStatus=["Failure"], IsElectronicFailure=[True], StatusTechnical=health)


def _expect(bench: Bench, one: bool = False, **values: Any) -> None:
    expect(bench, Watch(SdiAgrees(values=values, any=one), bench.recorder.events[-1]))
