"""Names the machine to blame when the lamps or the reports are wrong.

A stimulus passes a chain of machines on its way to the lamps, and a black box shows only the two ends. After a plain
command or a lamp fault the chain is short, and the machine is known. After anything else it is only the likeliest, and
gives way to what the scenario's step names.
"""

from typing import NamedTuple

from eulynx_codecs import sci
from eulynx_model.events import Frame
from eulynx_model.rig import View
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.faults import FaultHistory
from eulynx_oracle.rasta.settings import RASTA
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.lamps import lit
from eulynx_oracle.timeline.stimuli import Stimulus, StimulusKind


class Suspect(NamedTuple):
    requirement: str
    certain: bool


def suspect_of(
    timeline: Timeline,
    signal: str | None,
    cause: Stimulus | None,
    time: float,
    view: View | None,
    *,
    control: str = ids.CONTROL_ASPECT,
    national: bool = False,
) -> Suspect:
    """Names the state machine to blame.

    `control` drives what was wrong at that time. With `national`, a national aspect was expected.
    """
    if cause and cause.telegram and (cause.is_command or cause.error_handling):
        replies = (traced.telegram for traced in timeline.from_device(signal) if traced.event.index > cause.event.index)
        refused = isinstance(next(replies, None), sci.MsgResetPdi)
        if cause.error_handling and not refused:
            return Suspect(cause.error_handling, certain=True)
        if refused and not cause.error_handling:
            return Suspect(ids.RECEIVE, certain=True)
    if cause is None and any(frame.disturbed == "altered" and frame.t <= time for frame in timeline.all(Frame)):
        return Suspect(RASTA[0], certain=False)  # it has obeyed a PDU that it should have refused
    table, faults = timeline.profile.signal, FaultHistory(timeline, signal)
    failed = faults.luminosities(since=time, until=time)
    fallback = {*(table.fallback_lamps or ())}
    if national or (view and fallback and lit(view) == fallback != table.most_restrictive.needs):
        entering = failed and not (cause and cause.kind is StimulusKind.STOP)
        return Suspect(ids.CONTROL_LUMINOSITY if entering else ids.ESSENTIAL_STATES, certain=False)
    if failed and view and not lit(view) and not faults.no_luminosity_left(time):
        return Suspect(ids.CONTROL_LUMINOSITY, certain=False)  # it should have gone on in the other one
    short_chain = cause is None or cause.kind in (StimulusKind.COMMAND, StimulusKind.FAULT)
    only_luminosity = control == ids.CONTROL_LUMINOSITY and view is not None and timeline.activation is None
    return Suspect(control, certain=short_chain or only_luminosity)
