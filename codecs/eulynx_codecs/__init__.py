"""Bytes to values and back: signal vector, SCI telegrams, RaSTA PDUs and captures."""
