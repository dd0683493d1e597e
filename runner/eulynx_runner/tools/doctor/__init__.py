"""Goes up the layers between tester and device, and stops at the first that is wrong.

It gives no verdict, commands no aspect and switches nothing. It contacts only the addresses of the profile.
"""

from eulynx_model.profile import Profile
from eulynx_runner.tools.doctor.bench import examine_lamp_table, examine_rigs
from eulynx_runner.tools.doctor.findings import Checklist, SetupError
from eulynx_runner.tools.doctor.interlocking import examine_handshake, examine_operating_rigs, in_its_terms
from eulynx_runner.tools.doctor.pdi import examine_pdi
from eulynx_runner.tools.doctor.rasta import connected


async def examine(profile: Profile, checklist: Checklist) -> bool:
    """Checks each layer in turn, and says whether all is ready for a run."""
    try:
        await (_examine_interlocking if profile.is_interlocking else _examine_field_element)(profile, checklist)
    except SetupError as wrong:
        checklist.wrong(wrong)
        return False
    return True


async def _examine_field_element(profile: Profile, checklist: Checklist) -> None:
    async with connected(profile.rasta, checklist) as line:
        status = await examine_pdi(profile, line, checklist)
    await examine_rigs(profile, status, checklist)
    examine_lamp_table(profile.signal, checklist)
    if profile.smi is None:
        checklist.note("OPC UA", "the profile has no [smi], so the SMI scenarios will not be run")
    else:
        from eulynx_runner.tools.doctor.opcua import examine_opcua  # loads asyncua

        await examine_opcua(profile, checklist)


async def _examine_interlocking(profile: Profile, checklist: Checklist) -> None:
    try:
        async with connected(profile.bench_rasta, checklist) as line:
            await examine_handshake(profile, line, checklist)
    except SetupError as wrong:
        wrong.remedy = in_its_terms(wrong.remedy)
        raise
    await examine_operating_rigs(profile, checklist)
