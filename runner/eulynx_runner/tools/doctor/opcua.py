"""The layers OPC UA and binding. It browses and reads, and neither writes nor calls a method."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from eulynx_fixtures.mdm.address_space import INTEGERS, ITEM_ID, SAFETY_RELEVANT, BindingError
from eulynx_fixtures.mdm.connection import SmiConnection
from eulynx_fixtures.mdm.dialling import Dialler
from eulynx_fixtures.mdm.files import encoded
from eulynx_fixtures.recorder import Recorder
from eulynx_fixtures.timekeeping import now
from eulynx_model.errors import BenchError, UsageError
from eulynx_model.profile import Profile
from eulynx_oracle.smi import terms as t
from eulynx_runner.tools.doctor.binding.proposal import Proposal
from eulynx_runner.tools.doctor.binding.tree import WRITABLE, browse_tree
from eulynx_runner.tools.doctor.findings import Checklist, SetupError
from eulynx_transport.opcua.client_nodes import Found, Missing

_PLAIN_TYPES = ("Boolean", "String", "ByteString", *INTEGERS)
_OUTPUTS = (*t.STATES, t.INITIALISATION_DONE, t.CURRENT_VERSION, t.PRELOADED_VERSION)


async def examine_opcua(profile: Profile, checklist: Checklist) -> None:
    """Checks the OPC UA session and the binding. Raises SetupError."""
    assert profile.smi
    async with _connected(profile) as connection:
        security = profile.smi.security
        if security.policy == "None":
            checklist.note("OPC UA", "a session is open, but with no security")
        else:
            checklist.fine("OPC UA", f"a session is open, with {security.policy} and {security.mode}")
        try:
            await connection.bind(profile, None)
            await connection.read([variable for variable in connection.space.bound if variable[1] in _OUTPUTS])
            read_only = await connection.asking(_examine_inputs(profile, connection))
        except BenchError as error:
            remedy, proposal = "correct that key, or the names of [[smi.items]]", None
            with suppress(BenchError):
                proposal = await _proposal(profile, connection)
            if proposal:
                remedy += ". The device's nodes suggest this binding:"
            raise SetupError("binding", str(error), remedy, proposal.text if proposal else "") from None
    bound = connection.space.bound.values()
    missing = {node.key: node.found.problem for node in bound if isinstance(node.found, Missing)}
    checklist.fine("binding", f"{sum(not isinstance(node.found, Missing) for node in bound)} nodes are found")
    for key, problem in missing.items():
        checklist.note("binding", f"{key}, which only some scenarios need, is not found: {problem}")
    for key in read_only:
        checklist.note("binding", f"the MDM may not write {key} now; unless it may during a preload, none will work")
    if not profile.smi.allow_activation:
        checklist.note("binding", "smi.allow_activation is false, so scenarios that activate data will not be run")


async def propose_binding(profile: Profile) -> Proposal | None:
    """Browses the device, and needs no other layer for that. Raises SetupError."""
    async with _connected(profile) as connection:
        try:
            return await _proposal(profile, connection)
        except BenchError as error:
            raise SetupError("OPC UA", str(error), "give the supplier's NodeSet file with --nodeset") from None


async def _proposal(profile: Profile, connection: SmiConnection) -> Proposal | None:
    return Proposal.of(profile, await connection.asking(browse_tree(connection.browser)))


@asynccontextmanager
async def _connected(profile: Profile) -> AsyncIterator[SmiConnection]:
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
        yield connection
    finally:
        await connection.session.close()


async def _examine_inputs(profile: Profile, connection: SmiConnection) -> list[str]:
    """Checks the types of the variables that a preload writes, and returns the keys of those that are read-only.

    Raises BindingError.
    """
    assert profile.smi
    checksum, _ = encoded(b"", profile.smi.binding.checksum_encoding)
    written = {ITEM_ID: "String", SAFETY_RELEVANT: "Boolean", t.CHECKSUM_VALUE: checksum}
    inputs = [
        (bound, written[name])
        for (_, name), bound in connection.space.bound.items()
        if name in written and isinstance(bound.found, Found)
    ]
    nodes = [bound.place.node for bound, _ in inputs]
    for (bound, ours), theirs in zip(inputs, await connection.browser.data_types(nodes), strict=True):
        if theirs in _PLAIN_TYPES and theirs != ours:
            why = ", by smi.binding.checksum_encoding" if bound.key.endswith("checksum_value") else ""
            raise BindingError(f"{bound.key} is a {theirs}, but the MDM would write a {ours} to it{why}")
    levels = zip(inputs, await connection.session.read(nodes, "UserAccessLevel"), strict=True)
    return sorted({bound.key for (bound, _), level in levels if level.value is not None and not level.value & WRITABLE})
