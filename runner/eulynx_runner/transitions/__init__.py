"""Generates the suite `transitions` from the state tables: `python -m eulynx_runner.transitions`."""
