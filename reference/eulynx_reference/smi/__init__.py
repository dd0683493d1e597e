"""The maintenance side of the reference device: F_SMI_EfeS (Eu.Doc.120) and the diagnostic data points.

Only `opcua_front` and the two modules of nodes load asyncua, and only when a device with `[smi]` starts.
"""

from collections.abc import Sequence

from eulynx_model.profile import Profile
from eulynx_reference.maintenance import MaintainedSignal, Maintenance
from eulynx_reference.parts import Parts
from eulynx_reference.smi.controller import MaintenanceController, Unreachable


def make_maintenance(
    profile: Profile, signals: Sequence[MaintainedSignal], parts: Parts, simulated: bool = False
) -> Maintenance:
    return parts.of(Unreachable if simulated else MaintenanceController)(profile, signals, parts)
