"""The faults of RaSTA's parameters once more over TLS, where Eu.Doc.92 sets each parameter in rows of its own."""

from dataclasses import replace

from eulynx_reference.deviation import Deviation
from eulynx_reference.deviations import rasta, rasta_lapses


def _twin(fault: object, number: int, parameter_set: str = "") -> Deviation:
    """Moves a fault to TLS. The original is the one that is also tried in real time."""
    assert isinstance(fault, Deviation)  # `@fault` has replaced the class
    suffix = f"-{parameter_set}" * bool(parameter_set)
    return replace(
        fault,
        name=f"{fault.name}-tls{suffix}",
        summary=f"As {fault.name}, over TLS" + f" with the parameter set `{parameter_set}`" * bool(suffix) + ".",
        breaks=(f"Eu.SCI.{number}", *(name for name in fault.breaks if name == rasta.RASTA)),
        configuration=rasta.OVER_TLS + suffix,
        about_time=False,
    )


TWINS = (
    _twin(rasta.AcceptsStaleCts, 228),
    _twin(rasta.AcceptsStaleCts, 156, "reduced"),
    _twin(rasta.AcceptsStaleCts, 227, "fast"),
    _twin(rasta.SlowHeartbeat, 230),
    _twin(rasta.SlowHeartbeat, 159, "reduced"),
    _twin(rasta.SlowHeartbeat, 229, "fast"),
    _twin(rasta.LongTseq, 232),
    _twin(rasta.LongTseq, 182, "reduced"),
    _twin(rasta.LongTseq, 231, "fast"),
    _twin(rasta.IgnoresSafetyCode, 161),
    _twin(rasta.IgnoresWindow, 164),
    _twin(rasta.LateConfirmation, 167),
    _twin(rasta.PacksTelegrams, 170),
    _twin(rasta.SendsOnOneChannel, 177),
    _twin(rasta_lapses.AddsCheckCode, 179),
    _twin(rasta.ShortDeferQueue, 188),
)
