"""The `check` command: from a capture file to an evidence bundle."""
