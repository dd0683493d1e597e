"""Holds the device's frames in a scenario to RaSTA's rules on sequence and time."""

from collections.abc import Iterator
from dataclasses import replace

from eulynx_model.checks import Finding
from eulynx_model.events import Frame
from eulynx_oracle.invariants import invariant
from eulynx_oracle.rasta.monitor.monitor import RastaMonitor
from eulynx_oracle.rasta.settings import RastaSettings
from eulynx_oracle.tally import Tally, findings_on_the_device
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.safe_connections import TAMPERED


@invariant("rasta")
def rasta(timeline: Timeline) -> Iterator[Finding]:
    tally, wire = Tally(), timeline.wire
    settings = replace(RastaSettings.of_profile(timeline.profile), codes_checked=wire.codes_checked)
    monitor = RastaMonitor(settings, tally, on_bench=True)
    disturbed = [frame for frame in timeline.all(Frame) if frame.disturbed]
    hindered_from = min((frame.index for frame in disturbed), default=len(timeline.events))
    tampered_from = min(
        (frame.index for frame in disturbed if frame.disturbed in TAMPERED), default=len(timeline.events)
    )
    for frame in wire.sorted_frames:
        monitor.context.hindered, monitor.context.tampered = frame.ref >= hindered_from, frame.ref >= tampered_from
        monitor.take(frame)
    monitor.finish()
    return findings_on_the_device(tally)
