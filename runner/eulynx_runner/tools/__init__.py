"""Helps an engineer at the bench: `init`, `schema`, `doctor`, `console`, `explore` and `check`."""
