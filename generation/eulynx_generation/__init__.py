"""Writes the scenarios that depend on a profile, as plain Gherkin. It touches no device and plays nothing."""
