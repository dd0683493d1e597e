"""Goes up the layers between tester and device, and stops at the first that is wrong.

It gives no verdict, commands no aspect and switches nothing. It contacts only the addresses of the profile.
"""

from eulynx_model.profile import Profile
from eulynx_runner.doctor.bench import examine_lamp_table, examine_rigs
from eulynx_runner.doctor.findings import Chart, Wrong
from eulynx_runner.doctor.pdi import examine_pdi
from eulynx_runner.doctor.rasta import connected


async def examine(profile: Profile, chart: Chart) -> bool:
    """Whether all is ready for a run."""
    try:
        async with connected(profile.rasta, chart) as line:
            status = await examine_pdi(profile, line, chart)
        await examine_rigs(profile, status, chart)
        examine_lamp_table(profile.signal, chart)
        if profile.smi is None:
            chart.note("OPC UA", "the profile has no [smi], so the SMI scenarios will not be run")
        else:
            from eulynx_runner.doctor.opcua import examine_opcua  # loads asyncua

            await examine_opcua(profile, chart)
    except Wrong as wrong:
        chart.wrong(wrong)
        return False
    return True
