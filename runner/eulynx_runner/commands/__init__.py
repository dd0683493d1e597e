"""One module for each command: a one-line docstring, `add_arguments(parser)` and `main(arguments)`."""
