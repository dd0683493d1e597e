"""Follows a signal through the state tables of `machines`."""
