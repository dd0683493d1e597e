"""Judges a RaSTA connection. `monitor` takes each frame and hands it to the rules in the other modules."""
