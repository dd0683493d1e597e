"""The layers OPC UA and binding. It browses and reads, and calls no method."""

from eulynx_fixtures.mdm.dialling import Dialler
from eulynx_fixtures.recorder import Recorder
from eulynx_fixtures.timekeeping import now
from eulynx_model.errors import BenchError, UsageError
from eulynx_model.profile import Profile
from eulynx_runner.tools.doctor.findings import Checklist, SetupError
from eulynx_transport.opcua.client_nodes import Missing


async def examine_opcua(profile: Profile, checklist: Checklist) -> None:
    """Checks the OPC UA session and the binding. Raises SetupError."""
    assert profile.smi
    try:
        dialler = Dialler(profile, Recorder())
    except UsageError as error:
        raise SetupError("OPC UA", str(error), "correct smi.endpoint or [smi.security]") from None
    try:
        dialler.listen()
        connection = await dialler.connect(now() + profile.smi.reconnect_s)
    except BenchError as error:
        problem, _, remedy = str(error).rpartition("; ")
        raise SetupError("OPC UA", problem or remedy, remedy) from None
    finally:
        await dialler.stop_listening()
    try:
        security = profile.smi.security
        if security.policy == "None":
            checklist.note("OPC UA", "a session is open, but with no security")
        else:
            checklist.fine("OPC UA", f"a session is open, with {security.policy} and {security.mode}")
        await connection.bind(profile, None)
    except BenchError as error:
        raise SetupError("binding", str(error), "correct that key, or the names of [[smi.items]]") from None
    finally:
        await connection.session.close()
    bound = connection.space.bound.values()
    missing = {node.key: node.found.problem for node in bound if isinstance(node.found, Missing)}
    checklist.fine("binding", f"{sum(not isinstance(node.found, Missing) for node in bound)} nodes are found")
    for key, problem in missing.items():
        checklist.note("binding", f"{key}, which only some scenarios need, is not found: {problem}")
    if not profile.smi.allow_activation:
        checklist.note("binding", "smi.allow_activation is false, so scenarios that activate data will not be run")
