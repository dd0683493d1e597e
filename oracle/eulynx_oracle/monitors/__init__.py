"""Monitors judge traffic as a stream, in constant memory. They serve the bench's traces and captures alike.

Ground rules:

- A monitor fails an end only on what no loss, delay or reordering on the way can explain.
- It passes a row only if the traffic showed it. Where it cannot tell, it says nothing.
- What implementations differ on, and no document of ours settles, is a remark.

The two ends of a connection are numbered 0 and 1. A `ref` names a piece of evidence: an event of a trace, or a packet
of a capture.
"""
