"""Steps that say what the signal shows and sends. After Given they are preconditions, which fail no device."""

from typing import Any

from eulynx_fixtures.bench import Bench
from eulynx_model.expectations.light_signal import GivesInitialStatus, KeepsShowing, Reports, SendsNothingElse, Shows
from eulynx_model.expectations.pdi import Connects, EndsConnection, RefusesConnection
from eulynx_steps.light_signal.words import (
    LUMINOSITIES,
    LUMINOSITY,
    SHOWN,
    SIGNAL,
    head_of,
    lamps_named,
    luminosities_of,
    shown_of,
)
from eulynx_steps.phrases import phrase

_SHOWS = r"(?:shows|(?P<keeps>keeps showing))"
_TIMED = r"(?P<timed> within 800 ms(?: of showing it)?)?"
_IF_CHANGED = r"(?P<if_changed> if that is a change)?"


@phrase(rf"{SIGNAL} {_SHOWS} {SHOWN}(?P<dark>, dark)?(?: in {LUMINOSITIES})?")
def shows(bench: Bench, signal: str, aspect: str, keeps: str = "", dark: str = "", luminosity: str = "") -> None:
    """Checks the lamps, and measures a command's deadline. With no luminosity named, it is the one last reported."""
    bench.expect((KeepsShowing if keeps else Shows)(**lamps_named(head_of(bench, signal), aspect, dark, luminosity)))


@phrase(rf"{SIGNAL} {_SHOWS} the national aspect for (?P<state>fallback|no voltage)")
def shows_national_aspect(bench: Bench, signal: str, state: str, keeps: str = "") -> None:
    head = head_of(bench, signal)
    lamps = head.table.fallback_lamps if state == "fallback" else head.table.unpowered_lamps
    national: Any = state
    bench.expect((KeepsShowing if keeps else Shows)(national=national, lamps=lamps, signal=head.name))


@phrase(rf"{SIGNAL} reports {SHOWN}(?P<dark>, dark)?,?{_TIMED}{_IF_CHANGED}")
def reports_aspect(
    bench: Bench, signal: str, aspect: str, dark: str = "", timed: str = "", if_changed: str = ""
) -> None:
    head = head_of(bench, signal)
    name = shown_of(head, aspect)
    bench.expect(
        Reports(aspect=name, dark=bool(dark), timed=bool(timed), if_changed=bool(if_changed), signal=head.name)
    )


@phrase(rf"{SIGNAL} reports {LUMINOSITY}{_TIMED}{_IF_CHANGED}")
def reports_luminosity(bench: Bench, signal: str, luminosity: str, timed: str = "", if_changed: str = "") -> None:
    head = head_of(bench, signal)
    [name] = luminosities_of(head, luminosity)
    bench.expect(Reports(luminosity=name, timed=bool(timed), if_changed=bool(if_changed), signal=head.name))


@phrase(rf"{SIGNAL} sends nothing(?: else)?")
def sends_nothing_else(bench: Bench, signal: str) -> None:
    """Watches for as long as a report could still come, and then for a sign that the safe connection is alive."""
    bench.expect(SendsNothingElse(signal=head_of(bench, signal).name))


@phrase(rf"{SIGNAL} gives an initial status of {SHOWN} and {LUMINOSITIES}")
def gives_initial_status(bench: Bench, signal: str, aspect: str, luminosity: str) -> None:
    head = head_of(bench, signal)
    luminosities = luminosities_of(head, luminosity)
    bench.expect(GivesInitialStatus(aspect=shown_of(head, aspect), luminosities=luminosities, signal=head.name))


@phrase(rf"{SIGNAL} accepts the connection")
def accepts_connection(bench: Bench, signal: str) -> None:
    bench.expect(Connects(signal=head_of(bench, signal).name))


@phrase(rf"{SIGNAL} accepts no connection")
def accepts_no_connection(bench: Bench, signal: str) -> None:
    """Checks that no connection comes about, as in FALLBACK_MODE, even when any other state would long be ready."""
    bench.expect(RefusesConnection(signal=head_of(bench, signal).name))


@phrase(rf"{SIGNAL} ends the PDI connection")
def ends_connection(bench: Bench, signal: str) -> None:
    """Checks that the connection ends: by Msg_PDI_Not_Available, or by letting the safe connection drop."""
    bench.expect(EndsConnection(signal=head_of(bench, signal).name))
