"""Fuzzing of every parser in the product. `python -m fuzz --help` tells how."""
