"""Steps that drive the PDI connection one telegram at a time, and judge each answer."""

from eulynx_codecs import sci
from eulynx_fixtures.bench import Bench
from eulynx_fixtures.manual_pdi import ManualPdi
from eulynx_fixtures.rasta_faults import RastaFaults
from eulynx_model.events import Switched
from eulynx_model.expectations.light_signal import GivesInitialStatus, KeepsShowing, Settles, Shows
from eulynx_model.expectations.pdi import (
    AnswersNotAvailable,
    AnswersVersionCheck,
    BecomesReadySilently,
    CompletesInitialisation,
    Connects,
    IsStillUnready,
    ReactsSomehow,
    RefusesUnknownPeer,
    SaysAvailable,
    SendsNoPdiTelegram,
    StartsInitialisation,
)
from eulynx_steps.light_signal.states import is_operational
from eulynx_steps.light_signal.stimuli import asks_for_pdi
from eulynx_steps.light_signal.words import AT, SIGNAL, head_of
from eulynx_steps.phrases import phrase

_REASONS = {reason.name.lower().replace("_", " "): reason for reason in sci.CloseReason}


def pdi_of(bench: Bench, signal: str = "the signal") -> ManualPdi:
    return ManualPdi(bench, head_of(bench, signal).name)


# States


@phrase(r"the PDI connection is in (?P<state>READY_FOR_PDI|VERSION_UNEQUAL|READY_FOR_INITIALISATION|ESTABLISHED)")
def is_in(bench: Bench, state: str) -> None:
    """Brings the PDI connection to that state.

    In ESTABLISHED the signal shows aspect 1, so that its end has an effect.
    """
    if state == "ESTABLISHED":
        is_operational(bench, None if bench.profile.is_generic else "aspect 1")
        return
    bench.stimulate(pdi_of(bench).make_ready())
    bench.expect(Settles(connected=False))
    bench.call(pdi_of(bench).renew_if_ended())
    if state != "READY_FOR_PDI":
        match = state == "READY_FOR_INITIALISATION"
        sends_version_check(bench, "" if match else "higher")
        bench.expect(AnswersVersionCheck(match=match))


@phrase(r"the PDI connection is in (?P<state>SUSPENDED|NOT_READY_FOR_PDI_NO_SCP|NOT_READY_FOR_PDI)")
def is_unready(bench: Bench, state: str) -> None:
    """Releases the signal for maintenance, and then ends and renews the safe connection as the state needs.

    The state lasts only a while.
    """
    is_operational(bench)
    bench.stimulate(pdi_of(bench).release_and_pause())
    if state != "SUSPENDED":
        bench.call(_end_link(bench))
    if state == "NOT_READY_FOR_PDI":
        renews_link(bench)
    bench.expect(IsStillUnready())


@phrase(r"both signals are operational")
def both_operational(bench: Bench) -> None:
    is_operational(bench)
    asks_for_pdi(bench, "the neighbour")
    head = head_of(bench, "the neighbour")
    stop, default = head.table.most_restrictive.name, head.table.default_luminosity
    bench.expect(GivesInitialStatus(signal=head.name, aspect=stop, luminosities=(default,)))


@phrase(r"the other element is operational too")
def other_is_operational(bench: Bench) -> None:
    asks_for_pdi(bench, "the other element")
    bench.expect(Connects(signal=head_of(bench, "the other element").name))


# Stimuli


@phrase(rf"the interlocking sends a version check(?: with a (?P<other>higher|lower) version)?{AT}")
def sends_version_check(bench: Bench, other: str = "", signal: str = "the signal") -> None:
    pdi = pdi_of(bench, signal)
    bench.stimulate(pdi.send(pdi.version_check({"": 0, "higher": 1, "lower": -1}[other])))


@phrase(rf"the interlocking sends an initialisation request{AT}")
def sends_initialisation_request(bench: Bench, signal: str = "the signal") -> None:
    pdi = pdi_of(bench, signal)
    bench.stimulate(pdi.send(sci.CdInitialisationRequest(*pdi.names)))


@phrase(rf'the interlocking sends a close with the reason "(?P<reason>{"|".join(_REASONS)})"{AT}')
def sends_close(bench: Bench, reason: str, signal: str = "the signal") -> None:
    pdi = pdi_of(bench, signal)
    bench.stimulate(pdi.send(sci.CdClosePdi(*pdi.names, _REASONS[reason])))


@phrase(rf"the interlocking sends a release for maintenance{AT}")
def sends_release(bench: Bench, signal: str = "the signal") -> None:
    pdi = pdi_of(bench, signal)
    bench.stimulate(pdi.send(sci.CdReleasePdiForMaintenance(*pdi.names)))


@phrase(r"the interlocking renews the safe connection, with no PDI request")
def renews_link(bench: Bench) -> None:
    bench.stimulate(pdi_of(bench).link_up())


@phrase(r"the interlocking asks for a PDI connection without ending the safe connection")
def asks_on_same_link(bench: Bench) -> None:
    """Starts the handshake, and dials again only if the device has ended the safe connection."""

    async def ask() -> None:
        bench.interlocking.request_pdi(on_same_link=True)

    bench.stimulate(ask())


@phrase(r"the interlocking asks for a PDI connection under another RaSTA ID")
def asks_under_another_id(bench: Bench) -> None:
    bench.stimulate(pdi_of(bench).ask_under_another_id(bench.attach(RastaFaults)))


@phrase(r"the wait for maintenance runs out")
def maintenance_runs_out(bench: Bench) -> None:
    bench.stimulate(pdi_of(bench).outwait_maintenance())


# Expectations


@phrase(rf"{SIGNAL} answers that the versions (?P<result>match|differ)")
def answers_version(bench: Bench, signal: str, result: str) -> None:
    """Checks for its own version, with its checksum only on a match.

    That shows that the signal was in READY_FOR_PDI.
    """
    bench.expect(AnswersVersionCheck(match=result == "match", signal=head_of(bench, signal).name))


@phrase(rf"{SIGNAL} starts its initialisation")
def starts_initialisation(bench: Bench, signal: str) -> None:
    bench.expect(StartsInitialisation(signal=head_of(bench, signal).name))


@phrase(rf"{SIGNAL} reports its status and completes the initialisation")
def completes_initialisation(bench: Bench, signal: str) -> None:
    bench.expect(CompletesInitialisation(signal=head_of(bench, signal).name))


@phrase(rf"{SIGNAL} sends no (?P<further>further )?PDI telegram(?P<patient> for Con_tmax_PDI_Connection)?")
def sends_no_pdi_telegram(bench: Bench, signal: str, further: str = "", patient: str = "") -> None:
    """Checks that no PDI telegram comes.

    The device may end the safe connection. If the rig has just halted it, it may also fall silent.
    """
    for_s = bench.profile.timers.pdi_connection_s if patient else 0
    halting = isinstance(bench.anchor, Switched)
    bench.expect(
        SendsNoPdiTelegram(further=bool(further), for_s=for_s, halting=halting, signal=head_of(bench, signal).name)
    )


@phrase(r"the signal answers that it is not available")
def answers_not_available(bench: Bench) -> None:
    bench.expect(AnswersNotAvailable())


@phrase(
    rf"{SIGNAL} says that it is available again"
    r"(?:(?P<timed> after Con_tmax_No_Maintenance)|(?P<if_linked>, if the (?:safe connection|link) lasts))?"
)
def says_available(bench: Bench, signal: str, timed: str = "", if_linked: str = "") -> None:
    bench.expect(SaysAvailable(timed=bool(timed), if_linked=bool(if_linked), signal=head_of(bench, signal).name))


@phrase(r"the signal sends no PDI telegram when its wait for maintenance ends")
def becomes_ready_silently(bench: Bench) -> None:
    bench.expect(BecomesReadySilently())


@phrase(r"the signal grants no PDI connection there")
def serves_no_unknown_peer(bench: Bench) -> None:
    bench.expect(RefusesUnknownPeer())


@phrase(r"(?:any reaction of the signal is recorded|whatever the signal makes of it is noted)")
def reacts_somehow(bench: Bench) -> None:
    bench.expect(ReactsSomehow())


@phrase(rf"{SIGNAL} (?:shows|(?P<keeps>keeps showing)) the most restrictive aspect, if a rig sees its lamps")
def is_at_stop(bench: Bench, signal: str, keeps: str = "") -> None:
    """Lets a scenario on telegrams run on any bench. With no lamps to see, it only gives the signal its time."""
    head = head_of(bench, signal)
    if head.table.optics and bench.call(_sees_lamps(bench)):
        stop, default = head.table.most_restrictive.name, head.table.default_luminosity
        bench.expect((KeepsShowing if keeps else Shows)(signal=head.name, aspect=stop, luminosities=(default,)))
    else:
        bench.cite(())
        bench.expect(Settles(connected=False, signal=head.name))


async def _sees_lamps(bench: Bench) -> bool:
    return bench.timeline().sees_lamps


async def _end_link(bench: Bench) -> None:
    bench.interlocking.close_link()
