"""Where pytest finds the scenarios. The plugin puts them here, since they depend on the profile."""
