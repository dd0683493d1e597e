"""scapy layers for SCI and RaSTA, and a socket to a device. In a shell: `from eulynx_conformance.scapy import *`."""

from eulynx_codecs import layers
from eulynx_codecs.layers import *  # noqa: F403
from eulynx_fixtures.sci_socket import SciSocket

__all__ = ["SciSocket"]
__all__ += layers.__all__
