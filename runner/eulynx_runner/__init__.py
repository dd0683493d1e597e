"""Wires the other packages together: the commands, the lanes of a run, and the bench tools."""

from eulynx_model import moved

moved.install()
