"""Judges the telegrams of one safe connection as a stream, for the bench and for captures alike."""
