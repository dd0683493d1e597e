"""Proposes `[smi.binding]` from a device's address space, or from its supplier's NodeSet file."""
