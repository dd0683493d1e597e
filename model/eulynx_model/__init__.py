"""The nouns that all parts share: profile, rig messages, trace events, checks and verdicts."""
