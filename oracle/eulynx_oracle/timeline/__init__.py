"""The one account of what happened in an attempt. Every check, invariant and monitor reads it.

Ground rules:

- Order comes from the protocol: connection, sequence number, delivery. Time comes from the clocks, and is always a
  pair of bounds.
- A frame belongs to the connection that made it, however late it arrives.
- A frame that we sent may not have arrived. It has, once the device confirms it.
- A silence is proved by a later PDU of the device that was delivered in order.

`pdus` and `pdi_phases` work on a stream in bounded memory, so they serve captures too. The rest is for the bench.
"""

from eulynx_oracle.timeline.timeline import Timeline

__all__ = ["Timeline"]
