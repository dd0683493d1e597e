"""The layers OPC UA and binding. It browses and reads, and calls no method."""

from eulynx_fixtures.mdm.dialling import Dialler
from eulynx_fixtures.recorder import Recorder
from eulynx_fixtures.timekeeping import now
from eulynx_model.errors import BenchError, UsageError
from eulynx_model.profile import Profile
from eulynx_runner.doctor.findings import Chart, Wrong
from eulynx_transport.opcua.client_nodes import Missing


async def examine_opcua(profile: Profile, chart: Chart) -> None:
    """Raises Wrong."""
    assert profile.smi
    try:
        dialler = Dialler(profile, Recorder())
    except UsageError as error:
        raise Wrong("OPC UA", str(error), "correct smi.endpoint or [smi.security]") from None
    try:
        dialler.listen()
        connection = await dialler.connect(now() + profile.smi.reconnect_s)
    except BenchError as error:
        problem, _, remedy = str(error).rpartition("; ")
        raise Wrong("OPC UA", problem or remedy, remedy) from None
    finally:
        await dialler.stop_listening()
    try:
        security = profile.smi.security
        if security.policy == "None":
            chart.note("OPC UA", "a session is open, but with no security")
        else:
            chart.fine("OPC UA", f"a session is open, with {security.policy} and {security.mode}")
        await connection.bind(profile, None)
    except BenchError as error:
        raise Wrong("binding", str(error), "correct that key, or the names of [[smi.items]]") from None
    finally:
        await connection.session.close()
    bound = connection.space.bound.values()
    missing = {each.key: each.found.problem for each in bound if isinstance(each.found, Missing)}
    chart.fine("binding", f"{sum(not isinstance(each.found, Missing) for each in bound)} nodes are found")
    for key, problem in missing.items():
        chart.note("binding", f"{key}, which only some scenarios need, is not found: {problem}")
    if not profile.smi.allow_activation:
        chart.note("binding", "smi.allow_activation is false, so scenarios that activate data will not be run")
