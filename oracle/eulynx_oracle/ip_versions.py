"""Tells over which versions of IP the device has been seen to work (Eu.PoS.1005)."""

from ipaddress import IPv6Address, ip_address

from eulynx_model.events import Frame
from eulynx_model.profile.values import split_address
from eulynx_model.record import Attempt
from eulynx_model.verdicts import Verdict

BOTH_IP_VERSIONS = "Eu.PoS.1005"


def ip_versions_shown(attempt: Attempt) -> set[str]:
    """Returns "IPv4", "IPv6" or both, by the device's frames with which it set up a safe connection."""
    cited = (
        attempt.events[index]
        for finding in (attempt.judgement.findings if attempt.judgement else ())
        if finding.verdict is Verdict.PASS and BOTH_IP_VERSIONS in finding.requirements
        for index in finding.events
    )
    versions = (_version_of(frame.source) for frame in cited if isinstance(frame, Frame) and frame.from_device)
    return {version for version in versions if version}


def _version_of(address: str) -> str | None:
    try:
        host = ip_address(split_address(address)[0])
    except ValueError:
        return None
    return "IPv6" if isinstance(host, IPv6Address) and not host.ipv4_mapped else "IPv4"
