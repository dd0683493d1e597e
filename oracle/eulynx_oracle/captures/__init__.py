"""Judges a capture: finds its RaSTA connections, works out their parameters, and runs the monitors over each."""

from eulynx_oracle.captures.judging import Examination, examine
from eulynx_oracle.captures.replay import examine_again

__all__ = ["Examination", "examine", "examine_again"]
