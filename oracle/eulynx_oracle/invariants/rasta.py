"""RaSTA's sequence and time rules, over the frames of a scenario."""

from collections.abc import Iterator
from dataclasses import replace

from eulynx_model.checks import Finding
from eulynx_model.events import Frame, Stall
from eulynx_oracle.invariants import invariant
from eulynx_oracle.monitors.bench import DEVICE, INTERLOCKING, findings_on_the_device
from eulynx_oracle.monitors.rasta.monitor import RastaMonitor
from eulynx_oracle.monitors.rasta.settings import RastaSettings
from eulynx_oracle.monitors.tally import Tally
from eulynx_oracle.trace import Trace


@invariant("rasta")
def rasta(trace: Trace) -> Iterator[Finding]:
    tally, frames, settings = Tally(), trace.all(Frame), RastaSettings.of_profile(trace.profile)
    received = [frame for frame in frames if frame.direction == "received"]
    if settings.seals is None and all(frame.sealed is not None for frame in received):
        # The key is withheld from the evidence, so the bench noted for each frame what it made of the code.
        settings = replace(settings, seals={frame.data for frame in received if frame.sealed}.__contains__)
    monitor = RastaMonitor(settings, tally, on_bench=True)
    context = monitor.context
    context.hindered = bool(trace.all(Stall))  # a stall is recorded only once it is over
    for frame in frames:
        sent = frame.direction == "sent"
        if frame.disturbed:
            context.hindered = True
            context.tampered |= frame.disturbed not in ("withheld", "delayed", "duplicated")
            # The device's own frame is in the trace too, as it came: untouched, or withheld from our stack.
            if frame.disturbed != "withheld" and not (sent and frame.disturbed == "delayed"):
                continue
        end = INTERLOCKING if sent else DEVICE
        monitor.frame(frame.index, frame.t * 1000, frame.u * 1000, end, frame.channel, frame.data)
    monitor.finish()
    return findings_on_the_device(tally)
