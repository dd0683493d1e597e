"""Checks on the PDI connection. `exchange` holds what they share."""
