"""The format, identifiers and order of the device's telegrams in a scenario."""

from collections.abc import Iterator

from eulynx_model.checks import Finding
from eulynx_model.events import Frame, Link, Telegram
from eulynx_oracle.invariants import invariant
from eulynx_oracle.monitors.bench import DEVICE, INTERLOCKING, findings_on_the_device
from eulynx_oracle.monitors.tally import Tally
from eulynx_oracle.monitors.telegram_settings import TelegramSettings
from eulynx_oracle.monitors.telegrams import TelegramMonitor
from eulynx_oracle.trace import Trace


@invariant("telegrams")
def telegrams(trace: Trace) -> Iterator[Finding]:
    tally = Tally()
    monitor = TelegramMonitor(TelegramSettings.of_profile(trace.profile), tally, DEVICE, on_bench=True)
    tampered = False
    for event in trace.events:
        if type(event) is Telegram:
            if tampered or event.purpose:
                monitor.lose_track()  # what the device should make of it is for the scenario's own checks
            if event.direction == "received":
                if not _is_our_doing(trace, event):
                    monitor.telegram(event.index, event.t, DEVICE, event.data)
            elif not event.purpose:
                monitor.telegram(event.index, event.t, INTERLOCKING, event.data)
        elif type(event) is Frame and event.disturbed:
            tampered |= event.disturbed in ("altered", "injected")
            monitor.lose_track()
        elif type(event) is Link and event.up:
            monitor.link_up()
    return findings_on_the_device(tally)


def _is_our_doing(trace: Trace, telegram: Telegram) -> bool:
    frame = trace.events[telegram.frame] if telegram.frame is not None and telegram.frame < len(trace.events) else None
    return isinstance(frame, Frame) and frame.disturbed in ("altered", "injected")
