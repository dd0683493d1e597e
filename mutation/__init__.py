"""Tries the suite on faults that nobody chose: mutants of the source of the reference device's behaviour."""
