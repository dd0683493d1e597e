"""Runs scenarios as pytest-bdd tests, both in a lane and under plain pytest."""
