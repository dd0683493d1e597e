"""The self-test: it shows that the suite catches faults and accepts legal behaviour."""
