"""What is derived from the state tables: the suite `transitions`, random walks, and proofs about mutants."""
