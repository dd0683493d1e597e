"""The suite under plain pytest: `pytest --pyargs eulynx_runner.suite [--eulynx-profile FILE]`."""
