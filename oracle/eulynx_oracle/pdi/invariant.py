"""Holds the device's telegrams in a scenario to their format, identifiers and order."""

from collections.abc import Iterator

from eulynx_model.checks import Finding
from eulynx_model.events import Frame, Link
from eulynx_oracle.invariants import invariant
from eulynx_oracle.pdi.monitor.settings import TelegramSettings
from eulynx_oracle.pdi.monitor.telegrams import TelegramMonitor
from eulynx_oracle.tally import Tally, findings_on_the_device
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.safe_connections import BENCH, DEVICE, TAMPERED


@invariant("telegrams")
def telegrams(timeline: Timeline) -> Iterator[Finding]:
    tally = Tally()
    field_element = BENCH if timeline.profile.is_interlocking else DEVICE
    monitor = TelegramMonitor(TelegramSettings.of_profile(timeline.profile), tally, field_element, on_bench=True)
    tampered = False
    for event in timeline.events:
        if traced := timeline.telegram_of(event):
            telegram, carrier = traced.event, timeline.carrier_of(traced.event)
            if tampered or telegram.purpose:
                monitor.lose_track()  # what the device should make of it is for the scenario's own checks
            if not telegram.from_device and not telegram.purpose:
                monitor.telegram(telegram.index, traced.latest, BENCH, telegram.data)
            elif telegram.from_device and not (carrier and carrier.disturbed in TAMPERED):
                monitor.telegram(telegram.index, traced.earliest, DEVICE, telegram.data)
        elif type(event) is Frame and event.disturbed:
            tampered |= event.disturbed in TAMPERED
            monitor.lose_track()
        elif type(event) is Link and event.up:
            monitor.safe_connection_up()
    return findings_on_the_device(tally)
