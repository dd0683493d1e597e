"""The parameters that a RaSTA connection is judged by, and the requirement of Eu.Doc.92 that sets each."""

from dataclasses import dataclass, field
from functools import cached_property

from eulynx_codecs.rasta import Coding
from eulynx_model.profile import Profile
from eulynx_model.profile.rasta import WITHHELD
from eulynx_oracle.ip_versions import BOTH_IP_VERSIONS
from eulynx_oracle.tally import RequirementIds

RASTA = ("Eu.SCI.38",)
RECONNECTION = ("Eu.SCI.44",)
RECONNECTION_SPAN = 1.2
"""In Tmax (Eu.SCI.44)."""
_NATIONAL_VALUES = ("Eu.SCI.46",)

# Parameter: the value in Eu.Doc.92, the requirement for UDP, the requirement for TLS.
_PARAMETERS: dict[str, tuple[object, int, int]] = {
    "t_max": (1800, 50, 228),
    "t_h": (300, 53, 230),
    "t_seq": (100, 78, 232),
    "safety_code": ("half", 56, 161),
    "n_send_max": (20, 59, 164),
    "mwa": (10, 62, 167),
    "n_defer": (4, 84, 188),
    "n_max_packet": (1, 65, 170),
    "channels": (2, 72, 177),
    "check_code": ("A", 75, 179),
}
# The requirements of the timers in the optional TLS parameter sets, by Tmax and Th.
_OPTIONAL_SETS = {
    (1800, 600): {"t_max": 156, "t_h": 159, "t_seq": 182},
    (1000, 300): {"t_max": 227, "t_h": 229, "t_seq": 231},
}


def requirements_of(parameter: str) -> RequirementIds:
    """Returns the requirements that set a parameter, for UDP and for TLS."""
    return tuple(f"Eu.SCI.{number}" for number in _PARAMETERS[parameter][1:])


@dataclass(frozen=True)
class RastaSettings:
    """The parameters of one connection. Times are in ms, and the defaults are those of Eu.Doc.92."""

    transport: str = "udp"
    coding: Coding = field(default_factory=Coding)
    codes_checked: bool = False
    """Whether the frames were sorted with the key at hand."""
    declared: bool = False
    """Whether a profile gives the values. National rules may set others (Eu.SCI.46), so only then do they bind."""
    t_max: int = 1800
    t_h: int = 300
    t_seq: int = 100
    n_send_max: int = 20
    mwa: int = 10
    n_max_packet: int = 1
    n_defer: int = 4
    tolerance: float = 500
    """How late the effect of an expired timer may show."""
    transport_delay: float = 50

    @classmethod
    def of_profile(cls, profile: Profile) -> "RastaSettings":
        rasta, limits = profile.rasta, profile.limits
        return cls(
            transport=rasta.transport,
            coding=rasta.coding,
            codes_checked=rasta.md4_key != WITHHELD,
            declared=True,
            t_max=rasta.t_max_ms,
            t_h=rasta.t_h_ms,
            t_seq=rasta.t_seq_ms,
            n_send_max=rasta.n_send_max,
            mwa=rasta.mwa,
            n_defer=rasta.n_defer,
            n_max_packet=rasta.n_max_packet,
            tolerance=limits.timer_tolerance_s * 1000,
            transport_delay=limits.transport_s * 1000,
        )

    @cached_property
    def shows(self) -> dict[str, RequirementIds]:
        """By parameter, the requirement that passes when an end keeps to it.

        Another value than the standard's shows nothing.
        """
        return {name: self._requirement(name) for name in _PARAMETERS}

    def breaks(self, parameter: str) -> RequirementIds:
        return self.shows[parameter] or _NATIONAL_VALUES

    @property
    def transport_requirements(self) -> RequirementIds:
        return (*{"udp": ("Eu.SCI.147",), "tls": ("Eu.SCI.148",)}.get(self.transport, ()), BOTH_IP_VERSIONS)

    def _requirement(self, name: str) -> RequirementIds:
        standard, udp, tls = _PARAMETERS[name]
        if self.transport == "tls" and name in (optional := _OPTIONAL_SETS.get((self.t_max, self.t_h), {})):
            return (f"Eu.SCI.{optional[name]}",)
        value = standard if name == "channels" else getattr(self.coding if name.endswith("_code") else self, name)
        if value != standard or self.transport not in ("udp", "tls"):
            return ()
        return (f"Eu.SCI.{udp if self.transport == 'udp' else tls}",)
