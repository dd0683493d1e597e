"""Keeps the record on disk, seals it and signs it."""
