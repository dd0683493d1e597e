"""Steps for an interlocking under test: the bench plays its signals, and a rig its operator and its logic."""
