"""Judges a capture: finds its RaSTA connections, works out their parameters, and runs the monitors over each."""

from eulynx_oracle.captures.judging import Examination, examine

__all__ = ["Examination", "examine"]
