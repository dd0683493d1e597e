"""Steps that say what an interlocking sends and believes."""

from typing import Any

from eulynx_fixtures.bench import Bench
from eulynx_model.expectations.interlocking import Believes, Commands, GivesUpEstablishing, IsInState, SendsInTurn
from eulynx_model.expectations.rasta import AnswerGetsThrough
from eulynx_model.rig import Capability, PrimaryState
from eulynx_steps.interlocking.words import PLAYED, TELEGRAMS, luminosity_named, played
from eulynx_steps.light_signal.words import ASPECT, AT, LUMINOSITY, aspect_named
from eulynx_steps.phrases import phrase

_ONE = f"(?:{'|'.join(TELEGRAMS)})"
_BY_WAY_OF = r"(?: by way of (?P<passing>OTHER_VERSION_REQUIRED))?"
_INDICATION = rf"(?:{ASPECT}(?P<dark>, dark)?|{LUMINOSITY}|no aspect)"


@phrase(rf"the interlocking sends (?P<telegrams>{_ONE}(?:, then {_ONE})*){AT}(?P<or_nothing>, or drops the telegram)?")
def sends(bench: Bench, telegrams: str, signal: str = "the signal", or_nothing: str = "") -> None:
    """Checks its next generic telegrams. For an error, any of the three reasons will do."""
    names = tuple(TELEGRAMS[words] for words in telegrams.split(", then "))
    bench.expect(SendsInTurn(telegrams=names, or_nothing=bool(or_nothing), signal=played(bench, signal).name))


@phrase(rf"the interlocking sends no (?P<pdi>PDI )?telegram{AT}(?P<long> for longer than Con_tmax_PDI_Connection)?")
def sends_nothing(bench: Bench, pdi: str = "", signal: str = "the signal", long: str = "") -> None:
    """With `PDI`, it may still command an aspect or a luminosity."""
    timer_s = bench.profile.timers.pdi_connection_s + bench.profile.limits.timer_tolerance_s
    within: dict[str, Any] = {"within_s": timer_s} if long else {}
    bench.expect(SendsInTurn(no_command=not pdi, signal=played(bench, signal).name, **within))


@phrase(r"the interlocking closes for a timeout when Con_tmax_PDI_Connection has run out, and starts again")
def gives_up(bench: Bench) -> None:
    bench.expect(GivesUpEstablishing())


@phrase(rf"the interlocking is in (?P<state>{'|'.join(PrimaryState)}){AT}{_BY_WAY_OF}")
def is_in_state(bench: Bench, state: str, signal: str = "the signal", passing: str = "") -> None:
    """Checks the state where a rig sees it. Otherwise it only gives the interlocking its time."""
    by_way_of = PrimaryState(passing) if passing else None
    bench.expect(IsInState(state=PrimaryState(state), by_way_of=by_way_of, signal=played(bench, signal).name))


@phrase(r"the interlocking comes up in DISCONNECTED_NO_SCP", needs=[Capability.SEE_STATE])
def comes_up(bench: Bench) -> None:
    bench.expect(IsInState(state=PrimaryState.DISCONNECTED_NO_SCP, lasting=True, within_s=bench.profile.limits.boot_s))


@phrase(rf"a command for {_INDICATION} follows{AT}")
def commands(bench: Bench, signal: str = "the signal", **indication: str) -> None:
    bench.expect(Commands(signal=played(bench, signal).name, **_meant(bench, **indication)))


@phrase(rf"the interlocking takes {PLAYED} to show {_INDICATION}", needs=[Capability.SEE_REPORTS])
def believes(bench: Bench, signal: str, **indication: str) -> None:
    bench.expect(Believes(signal=played(bench, signal).name, **_meant(bench, **indication)))


@phrase(rf"the interlocking does not take {PLAYED} to show {_INDICATION}")
def never_believes(bench: Bench, signal: str, **indication: str) -> None:
    """Checks that where a rig sees what the interlocking believes."""
    bench.expect(Believes(never=True, signal=played(bench, signal).name, **_meant(bench, **indication)))


@phrase(r"its answer gets through")
def answer_gets_through(bench: Bench) -> None:
    bench.expect(AnswerGetsThrough(aspect=""))


def _meant(bench: Bench, aspect: str = "", dark: str = "", luminosity: str = "") -> dict[str, Any]:
    if luminosity:
        return {"luminosity": luminosity_named(bench, luminosity)}
    return {"aspect": aspect_named(bench.profile.signal, aspect).name if aspect else None, "dark": bool(dark)}
