"""Steps with times of the user's own. Each also checks what the standard asks of the same reaction."""

from typing import Any

from eulynx_fixtures.bench import Bench
from eulynx_model.events import Event
from eulynx_model.expectations.light_signal import KeepsShowing, Reports, SendsNothingElse, Shows
from eulynx_model.expectations.national import ReportsInTime, ShowsInTime
from eulynx_steps.light_signal.words import (
    DURATION,
    LUMINOSITIES,
    LUMINOSITY,
    SHOWN,
    SIGNAL,
    head_of,
    lamps_named,
    luminosities_of,
    seconds_of,
    shown_of,
)
from eulynx_steps.phrases import phrase

_LAMPS = rf"{SHOWN}(?P<dark>, dark)?(?: in {LUMINOSITIES})?,?"
_SOON = rf"within (?!800 ms$){DURATION}(?: of the stimulus)?"
"""A bare `within 800 ms` is Eu.LS.734, which counts from the change of state."""


@phrase(rf"{SIGNAL} shows {_LAMPS} within {DURATION}(?: of the stimulus)?")
def shows_within(bench: Bench, signal: str, aspect: str, duration: str, dark: str = "", luminosity: str = "") -> None:
    """Times the lamps from the device's receipt of the stimulus, against your own limit."""
    wanted = lamps_named(head_of(bench, signal), aspect, dark, luminosity)
    bench.expect(Shows(**wanted))
    bench.expect(ShowsInTime(limit_s=seconds_of(duration), **wanted))


@phrase(rf"{SIGNAL} reports {SHOWN}(?P<dark>, dark)?,? {_SOON}")
def reports_aspect_within(bench: Bench, signal: str, aspect: str, duration: str, dark: str = "") -> None:
    """Times the report from the device's receipt of the stimulus. For 800 ms, add `of the stimulus`."""
    head = head_of(bench, signal)
    _reported(bench, duration, aspect=shown_of(head, aspect), dark=bool(dark), signal=head.name)


@phrase(rf"{SIGNAL} reports {LUMINOSITY} {_SOON}")
def reports_luminosity_within(bench: Bench, signal: str, luminosity: str, duration: str) -> None:
    head = head_of(bench, signal)
    _reported(bench, duration, luminosity=luminosities_of(head, luminosity)[0], signal=head.name)


@phrase(rf"{SIGNAL} keeps showing {_LAMPS} for {DURATION}")
def keeps_showing_for(
    bench: Bench, signal: str, aspect: str, duration: str, dark: str = "", luminosity: str = ""
) -> None:
    """Watches the lamps for that long: from the stimulus, or from now if a Then has gone before."""
    wanted = lamps_named(head_of(bench, signal), aspect, dark, luminosity)
    bench.expect_since(_from_now(bench), KeepsShowing(within_s=seconds_of(duration), **wanted))


@phrase(rf"{SIGNAL} sends nothing for {DURATION}")
def sends_nothing_for(bench: Bench, signal: str, duration: str) -> None:
    """Listens for that long: from the stimulus, or from now if a Then has gone before."""
    check = SendsNothingElse(for_s=seconds_of(duration), signal=head_of(bench, signal).name)
    bench.expect_since(_from_now(bench), check)


def _reported(bench: Bench, duration: str, **wanted: Any) -> None:
    bench.expect(Reports(**wanted))
    bench.expect(ReportsInTime(limit_s=seconds_of(duration), **wanted))


def _from_now(bench: Bench) -> Event | None:
    anchor = bench.anchor
    answered = anchor is None or any(check.anchor == anchor.index for check in bench.script.checks)
    return bench.script.step if answered else anchor
