"""Carries out a run: plans it, shares it out among lanes, and leaves the evidence."""
