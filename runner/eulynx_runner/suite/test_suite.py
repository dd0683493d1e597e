"""Where pytest finds the scenarios. `eulynx_runner.collection` puts them here, since they depend on the profile."""
