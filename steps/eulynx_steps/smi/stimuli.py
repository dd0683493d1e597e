"""Steps in which the MDM acts, or the interlocking does for the sake of maintenance."""

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.mdm import procedures, readiness
from eulynx_fixtures.mdm.procedures import Checksum, Procedure
from eulynx_fixtures.mdm.watching import Watch, expect, record
from eulynx_fixtures.timekeeping import sleep_until
from eulynx_model.errors import BenchError
from eulynx_model.expectations.light_signal import Settles
from eulynx_model.expectations.smi import IsActivating, IsPreloaded, IsPreloading, OffersPdiAtOnce
from eulynx_steps.phrases import phrase
from eulynx_steps.smi.words import ITEM, ITEMS, TIMER, TIMERS, Maintenance, item_of, items_of, mdm_of

_REQUESTS = {
    "a reset": "MDM_Request_Reset",
    "safe maintenance": "MDM_Safe_Maintenance",
    "an asynchronous preload": "Start_Async_Preload",
}
_CHECKSUMS: dict[str, Checksum] = {"": "right", "a wrong": "wrong", "no": "none"}


@phrase(r"the interlocking (?:releases|has released) the signal for maintenance")
def releases(bench: Bench) -> None:
    """Sends the release. The MDM listens for the device's call, but does not take it yet."""
    mdm = mdm_of(bench)
    bench.stimulate(mdm.release())
    bench.memory(Maintenance).release = mdm.stimulus


@phrase(r"the interlocking (?:asks|has asked) whether PDI is available")
def asks(bench: Bench) -> None:
    """Asks by a version check on a new safe connection. A device that is ready is then in WAITING_FOR_PDI."""
    bench.memory(Maintenance).question = bench.stimulate(readiness.ask(bench))


@phrase(r"the MDM (?:connects|has connected)")
def connects(bench: Bench) -> None:
    """Follows SD 1.1.2: the MDM dials, subscribes, reads and reports Registrations_Ready."""
    mdm = mdm_of(bench)
    bench.call(mdm.dialler.stop_listening())
    bench.call(mdm.connect())
    registers(bench)


@phrase(r"the MDM has kept or renewed its connection")
def rejoins(bench: Bench) -> None:
    bench.call(mdm_of(bench).rejoin())


@phrase(r"the SMI connection (?:is|has been) established")
def establishes(bench: Bench) -> None:
    """Connects on the device's call if the profile has `listen` and the call comes, else by dialling."""
    subscribes(bench)
    registers(bench)


@phrase(r"the MDM (?:opens|has opened) a session and subscribe[sd]")
def subscribes(bench: Bench) -> None:
    bench.stimulate(procedures.join(mdm_of(bench)))


@phrase(r"the MDM takes the device's call")
def takes_call(bench: Bench) -> None:
    """Opens a session and subscribes, or waits in vain for as long as the device should."""
    mdm = mdm_of(bench)
    call_by = procedures.last_input(mdm).latest + bench.profile.timers.smi_connection_s
    bench.stimulate(mdm.connect(call_by=call_by, dial=False))


@phrase(r"the MDM (?:reports|has reported) that its registrations are ready")
def registers(bench: Bench) -> None:
    bench.stimulate(mdm_of(bench).register())


@phrase(r"the MDM (?:closes|has closed) the SMI connection")
def disconnects(bench: Bench) -> None:
    bench.stimulate(mdm_of(bench).disconnect())
    _let_it_be_noticed(bench)


@phrase(r"the MDM (?:loses|has lost) the SMI connection")
def loses_connection(bench: Bench) -> None:
    """Resets the TCP connection without closing the session."""
    mdm = mdm_of(bench)
    mdm.stimulus = bench.call(mdm.lose_connection())
    _let_it_be_noticed(bench)


def _let_it_be_noticed(bench: Bench) -> None:
    """Waits after a Given. Nothing confirms the end of the connection, and the next telegram could overtake it."""
    if bench.in_given:
        bench.expect(Settles(connected=False, within_s=bench.profile.limits.answer_s))


@phrase(r"the MDM (?:stays silent|does not connect)")
def stays_silent(bench: Bench) -> None:
    """Sends nothing, not even a read, since that may restart the device's timer (M10)."""
    bench.call(mdm_of(bench).dialler.stop_listening())


@phrase(rf"the MDM (?:waits|has waited) for half of (?P<timer>{TIMER})")
def waits(bench: Bench, timer: str) -> None:
    """Waits, counting from the MDM's last input to the device."""
    timer_s = getattr(bench.profile.timers, TIMERS[timer])
    bench.call(sleep_until(procedures.last_input(mdm_of(bench)).t + timer_s / 2))


@phrase(rf"the MDM (?:requests|has requested) (?P<request>{'|'.join(_REQUESTS)})")
def requests(bench: Bench, request: str) -> None:
    mdm = mdm_of(bench)
    bench.call(mdm.connection.read(mdm.states))
    bench.stimulate(mdm.call(_REQUESTS[request]))


@phrase(rf"the MDM (?:preloads|has preloaded) {ITEMS}(?: with (?P<checksum>a wrong|no) checksum)?")
def preloads(bench: Bench, item: str, checksum: str = "") -> None:
    """Sends the item's other version."""
    procedure = Procedure(mdm_of(bench))
    for named, version in items_of(bench, item):
        bench.call(procedure.preload(named, version, _CHECKSUMS[checksum]))
    _leave_checks(bench, procedure, precondition=bool(checksum))


@phrase(rf"the MDM (?:activates|has activated) {ITEMS}")
def activates(bench: Bench, item: str) -> None:
    procedure = Procedure(mdm_of(bench))
    for named, version in items_of(bench, item):
        bench.call(procedure.activate(named, version))
    _leave_checks(bench, procedure)


@phrase(rf"the MDM (?:preloads and activates|has preloaded and activated) {ITEMS}")
def preloads_and_activates(bench: Bench, item: str) -> None:
    procedure = Procedure(mdm_of(bench))
    for named, version in items_of(bench, item):
        bench.call(procedure.preload(named, version))
        bench.call(procedure.activate(named, version))
    _leave_checks(bench, procedure)


@phrase(rf"the MDM (?:starts|has started) to preload {ITEM}")
def starts_preload(bench: Bench, item: str) -> None:
    mdm, (named, version) = mdm_of(bench), item_of(bench, item)
    bench.stimulate(mdm.start_preload(named, version))
    if bench.in_given:
        expect(bench, procedures.of_item(mdm, IsPreloading(item=named.name)))


@phrase(r"the MDM (?:is sending|keeps sending) the file(?P<slowly> too slowly ever to finish)?")
def sends(bench: Bench, slowly: str = "") -> None:
    """Sends the file in the background, while the next steps go on."""
    mdm = mdm_of(bench)

    async def begin() -> None:
        if mdm.preload is None:
            raise BenchError("this step needs an earlier one that starts a preload")
        await mdm.preload.describe()
        pause_s = bench.profile.timers.response_mdm_s / 4
        mdm.send_in_background(mdm.preload.trickle(pause_s) if slowly else mdm.preload.send())

    bench.call(begin())


@phrase(r"the MDM finishes the preload")
def finishes_preload(bench: Bench) -> None:
    mdm, (item, version) = mdm_of(bench), item_of(bench, "that item")
    bench.stimulate(mdm.finish_preload())
    bench.memory(Maintenance).owed = [
        ("preload", procedures.of_item(mdm, IsPreloaded(item=item.name, version=version.version)))
    ]


@phrase(rf"the MDM (?:starts|has started) to activate {ITEM}")
def starts_activation(bench: Bench, item: str) -> None:
    mdm, (named, version) = mdm_of(bench), item_of(bench, item)
    bench.stimulate(mdm.activate(named))
    if bench.in_given:
        expect(bench, procedures.of_item(mdm, IsActivating(item=named.name, slow=version is named.slow)))


@phrase(rf"the MDM tries to activate {ITEM}")
def tries_activation(bench: Bench, item: str) -> None:
    """Calls the activation, and waits for as long as an installation may take."""
    record(bench, bench.call(procedures.try_to_activate(mdm_of(bench), *item_of(bench, item))))


@phrase(r"the MDM aborts")
def aborts(bench: Bench) -> None:
    mdm = mdm_of(bench)
    bench.call(mdm.stop_sending())
    bench.stimulate(mdm.call("Update_process_aborted"))


@phrase(r"the MDM finishes maintaining")
def finishes(bench: Bench) -> None:
    bench.stimulate(mdm_of(bench).call("Maintaining_finished"))


@phrase(r"the MDM has finished maintaining")
def has_finished(bench: Bench) -> None:
    """Finishes maintaining, and confirms that the device offers PDI again."""
    finishes(bench)
    record(bench, Watch(OffersPdiAtOnce(), procedures.last_input(mdm_of(bench))))


@phrase(r"the MDM (?:leaves|has left) the update")
def leaves(bench: Bench) -> None:
    """Finishes maintaining if the update still goes on. Nothing is expected of the device."""
    bench.stimulate(procedures.leave_update(mdm_of(bench)))


def _leave_checks(bench: Bench, procedure: Procedure, *, precondition: bool = False) -> None:
    """Keeps a procedure's checks.

    What a Given does is a precondition at once. What a When does is judged by the Then that follows.
    """
    bench.memory(Maintenance).owed = procedure.owed
    if bench.in_given or precondition:
        for _, expectation in procedure.owed:
            record(bench, expectation)
