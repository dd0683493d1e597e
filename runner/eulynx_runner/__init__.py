"""Commands, lanes and the self-test: wires the other packages together."""
